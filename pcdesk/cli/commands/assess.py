import argparse
from collections.abc import Sequence
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import print_consequences, print_table, say, warn_once
from pcdesk.cli.selection import add_selection, check_output, selected
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import event_caveats, is_uncertain
from pcdesk.desk.assess.json_and_csv import event_record, events_csv
from pcdesk.formats.output import strict_json, write_file
from pcdesk.report.sections import fleet


def arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    options.add_masses(parser)
    options.add_cluster(parser)
    options.add_json(parser)
    parser.add_argument("--csv", type=Path, metavar="F", help="also write the table to this file")


def run(args: argparse.Namespace) -> int:
    check_output(args, args.csv)
    with selected(args) as selection:
        events = selection.events
    print_triage(events, args.json)
    print_consequences(((event.id, event.collision) for event in events), args.json)
    if args.csv:
        write_file(args.csv, events_csv(events))
    return selection.status


def print_triage(events: Sequence[Assessment], as_json: bool) -> None:
    warn_once((event.id, event_caveats(event)) for event in events)
    if as_json:
        say(strict_json([event_record(event) for event in events]))
        return
    table = fleet.triage_table(events)
    rows = ([*row, e.level, e.id] for row, e in zip(table.rows, events, strict=True))
    print_table([*table.header, "Level", "Event"], rows)
    say(f"\n{fleet.tally(events)}.")
    if any(map(is_uncertain, events)):
        say(fleet.UNCERTAIN)
