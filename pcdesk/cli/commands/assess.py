import argparse
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.selection import add_selection, check_output, named_events, opened
from pcdesk.cli.triage_output import TriageOutput


def arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    options.add_masses(parser)
    options.add_cluster(parser)
    options.add_json(parser)
    parser.add_argument("--csv", type=Path, metavar="F", help="also write the table to this file")


def run(args: argparse.Namespace) -> int:
    check_output(args, args.csv)
    with opened(args) as desk:
        events = desk.triage.assessments()
        chosen = events if args.event is None else named_events(events, args.event)
        output = TriageOutput(chosen, args.json, args.csv)
    output.print()
    return desk.status or int(output.any_failed)
