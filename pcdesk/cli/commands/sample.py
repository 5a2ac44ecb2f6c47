import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import WrongCall, checking_arguments, print_table, progress_line, say, warn
from pcdesk.cli.selection import settings_of
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.pc.sampling_problem import (
    ProblemFromFiles,
    message_problem,
    orbits_problem,
    settled_caveats,
)
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import DYNAMICS, ESTIMATORS, SamplingOptions
from pcdesk.formats.output import strict_json
from pcdesk.report.sections.sampling import estimate_rows

_ROUGH_ERROR = 0.1  # enough for the bound on an assumed radius
_JSON_KEYS = (
    "pc ci95 rel_error samples hits effective_samples newton_failures converged degenerate "
    "estimator dynamics seed depth predictability"
)


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="FILE", help="a CDM, or two OPMs or OEMs"
    )
    parser.add_argument(
        "--dynamics",
        choices=DYNAMICS,
        help="two-body for a CDM and full for two orbits, by default",
    )
    parser.add_argument("--estimator", choices=ESTIMATORS, default="default")
    parser.add_argument(
        "--rel-error",
        type=options.probability,
        default=0.02,
        metavar="E",
        help="stop at this relative standard error (%(default)s)",
    )
    parser.add_argument("--seed", type=options.whole(0), default=0, metavar="N")
    parser.add_argument("--max-samples", type=options.whole(1), metavar="N")
    parser.add_argument(
        "--gravity", type=options.whole(0), nargs=2, metavar=("DEGREE", "ORDER"), help="if full"
    )
    orbits = parser.add_argument_group("for two orbits")
    orbits.add_argument("--epoch", type=options.utc, metavar="UTC", help="the line of each OEM")
    orbits.add_argument(
        "--window", type=options.utc, nargs=2, metavar=("START", "STOP"), help="when contact counts"
    )
    options.add_hbr(parser)
    options.add_database(parser, "take the force model from this database's settings")
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    settings = settings_of(args.db)
    chosen = _options(args, settings)
    with progress_line() as progress:
        given = _problem(args, settings)
        with options.runner_for(args) as runner:
            sample = partial(estimate_pc, progress=progress, runner=runner)
            estimate = sample(given.problem, chosen)
            rough = replace(chosen, rel_error=max(chosen.rel_error, _ROUGH_ERROR))
            caveats = settled_caveats(
                given, estimate, settings.thresholds(), partial(sample, options=rough)
            )
    radius = given.radius
    warn(str(args.paths[0]), caveats)
    if args.json:
        record = {key: getattr(estimate, key) for key in _JSON_KEYS.split()}
        record |= {"hbr_m": radius.metres, "hbr_source": radius.source, **caveat_keys(caveats)}
        say(strict_json(record))
    else:
        print_table((), [*estimate_rows(estimate), ("Radius", f"{radius.metres:g} m")])
    return 0


def _options(args: argparse.Namespace, settings: Settings) -> SamplingOptions:
    with checking_arguments():
        forces = settings.forces
        if args.gravity:
            forces = replace(forces, degree=args.gravity[0], order=args.gravity[1])
        return SamplingOptions(
            dynamics=args.dynamics or ("two-body" if len(args.paths) == 1 else "full"),
            estimator=args.estimator,
            rel_error=args.rel_error,
            seed=args.seed,
            max_samples=args.max_samples,
            forces=forces,
        )


def _problem(args: argparse.Namespace, settings: Settings) -> ProblemFromFiles:
    if len(args.paths) == 1 and not (args.epoch or args.window):
        return message_problem(args.paths[0], args.hbr, settings)
    if len(args.paths) != 2:
        raise WrongCall("give one CDM, or two orbits; --epoch and --window go with two orbits")
    window = (args.window[0], args.window[1]) if args.window else None
    return orbits_problem(args.paths, args.hbr, settings, args.epoch, window)
