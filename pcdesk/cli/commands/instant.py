import argparse
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import print_table, progress_line, say, warn
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.pc.single_message import single_message
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import iso_time, pc_text
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.formats.output import strict_json


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="CDM")
    parser.add_argument(
        "--span", type=options.positive, metavar="S", help="from TCA − S to TCA + S seconds"
    )
    parser.add_argument(
        "--steps",
        type=options.whole(2, 10**6),
        metavar="N",
        help="this many even times; by default they crowd around the peak",
    )
    options.add_hbr(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    with progress_line() as progress:
        single = single_message(args.path, args.hbr, Settings())
        given = single.conjunction, single.radius.metres
        curve = instant_curve(*given, span_s=args.span, steps=args.steps, progress=progress)
    caveats = [*curve.caveats, *single.caveats]
    warn(str(args.path), caveats)
    if args.json:
        record = {
            "tca": iso_time(single.message.tca),
            "hbr_m": single.radius.metres,
            "hbr_source": single.radius.source,
            "method": curve.method,
            "peak": curve.peak,
            "peak_t_s": curve.peak_t_s,
            **caveat_keys(caveats),
            "t_s": curve.t_s,
            "p": curve.p,
        }
        say(strict_json(record))
    elif curve.peak is None:
        say("The instantaneous Pc could not be computed.")
    else:
        rows = ((f"{t:+.6f}", pc_text(p, 4)) for t, p in zip(curve.t_s, curve.p, strict=True))
        print_table(("From TCA (s)", "Instantaneous Pc"), rows)
        say(f"\nPeak {pc_text(curve.peak, 4)} at {curve.peak_t_s:+.6f} s ({curve.method}).")
        say("It is the chance of overlap at one moment: only a lower bound on Pc.")
    return 0
