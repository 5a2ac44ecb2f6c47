import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcdesk.cli import options
from pcdesk.cli.databases import existing_database
from pcdesk.cli.output import say, tell
from pcdesk.cli.selection import add_selection, check_output, selected
from pcdesk.desk.detail.loading import load_report_data
from pcdesk.desk.detail.report_data import MOST_SHEETS, ReportData, ReportScope, keep_report
from pcdesk.desk.policy.settings import PAPERS
from pcdesk.engine.progress import Progress
from pcdesk.formats.output import strict_json, write_file
from pcdesk.plots.application import application
from pcdesk.store import records
from pcdesk.store.database import Database


class _InFull(argparse.Action):
    """Tells a number that was given from the default, which only limits the sheets."""

    def __call__(self, _: Any, args: argparse.Namespace, count: Any, flag: Any = None) -> None:
        args.in_full = count


def arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    options.add_masses(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="F.pdf")
    length = parser.add_mutually_exclusive_group()
    length.add_argument(
        "--brief",
        action="store_true",
        help="one event's decision sheet alone, or a list's handover alone",
    )
    length.add_argument(
        "--details",
        action=_InFull,
        type=options.whole(0),
        default=MOST_SHEETS,
        metavar="N",
        help="give the N most urgent events in full, each with its sheet and annex; without it, "
        "up to %(default)s events that need a decision get their sheets",
    )
    parser.set_defaults(in_full=None)
    parser.add_argument(
        "--paper",
        type=str.capitalize,
        choices=PAPERS,
        help="by default that of the settings, which is A4 at first",
    )
    parser.add_argument(
        "--past", type=options.whole(1), metavar="N", help="a report of `pcdesk log`, as it was"
    )
    options.add_catalogue(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    check_output(args, args.out)
    if args.past is not None:
        with existing_database(args.db) as database:
            write_file(args.out, records.past_report(database, args.past))
        status = 0
    else:
        application(headless=True)
        with selected(args) as selection:
            if not selection.events:
                tell("pcdesk: there are no events to report")
                return 1
            scope = ReportScope(
                handover=len(selection.events) > 1 or args.in_full == 0,
                whole_desk=args.event is None,
                brief=args.brief,
                in_full=args.in_full,
            )
            settings = selection.conditions.settings
            settings = replace(settings, paper=args.paper or settings.paper)
            report_data = load_report_data(
                selection.database,
                selection.events,
                replace(selection.conditions, settings=settings),
                selection.progress,
                fleet=selection.fleet,
                problems=selection.problems,
                scope=scope,
            )
            export(selection.database, report_data, args.out, selection.progress)
        status = selection.status
    say(strict_json({"file": str(args.out)}) if args.json else f"Wrote {args.out}")
    return status


def export(database: Database, report_data: ReportData, path: Path, progress: Progress) -> None:
    from pcdesk.report.document import write_report  # only once Qt is known to start

    for step in write_report(report_data):
        if isinstance(step, bytes):
            write_file(path, step)
            keep_report(database, report_data, step)
        else:
            progress.report(*step)
