import argparse
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.databases import settings_of
from pcdesk.cli.output import checking_arguments, print_table, progress_line, say, warn
from pcdesk.desk.api.sample import SamplingRequest
from pcdesk.engine.sampling.options import DYNAMICS, ESTIMATORS, SamplingOptions
from pcdesk.formats.output import strict_json
from pcdesk.report.sections.sampling import estimate_rows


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
    with checking_arguments():
        request = SamplingRequest(
            paths=tuple(args.paths),
            hbr_m=args.hbr,
            epoch=args.epoch,
            window=args.window and tuple(args.window),
            settings=settings,
        )
        limits = SamplingOptions(
            estimator=args.estimator,
            rel_error=args.rel_error,
            seed=args.seed,
            max_samples=args.max_samples,
        )
        chosen = request.options(limits, args.dynamics, args.gravity)
    with progress_line() as progress, options.runner_for(args) as runner:
        sampled = request.run(chosen, progress, runner)
    warn(str(args.paths[0]), sampled.caveats)
    if args.json:
        say(strict_json(sampled.record()))
    else:
        radius = f"{sampled.radius.metres:g} m"
        print_table((), [*estimate_rows(sampled.estimate), ("Radius", radius)])
    return 0
