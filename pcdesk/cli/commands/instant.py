import argparse
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import print_table, progress_line, say, tell
from pcdesk.desk.api.instant import instant_record
from pcdesk.desk.policy.texts import pc_text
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
        record = instant_record(args.path, args.hbr, args.span, args.steps, progress)
    for warning in record["warnings"]:
        tell(f"warning: {args.path}: {warning}")
    if args.json:
        say(strict_json(record))
    elif record["peak"] is None:
        say("The instantaneous Pc could not be computed.")
    else:
        curve = zip(record["t_s"], record["p"], strict=True)
        rows = ((f"{t:+.6f}", pc_text(p, 4)) for t, p in curve)
        print_table(("From TCA (s)", "Instantaneous Pc"), rows)
        peak, peak_t_s = pc_text(record["peak"], 4), record["peak_t_s"]
        say(f"\nPeak {peak} at {peak_t_s:+.6f} s ({record['method']}).")
        say("It is the chance of overlap at one moment: only a lower bound on Pc.")
    return 0
