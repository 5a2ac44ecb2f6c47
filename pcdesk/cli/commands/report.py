import argparse
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import say, tell
from pcdesk.cli.selection import add_selection, check_output, existing_database, selected
from pcdesk.desk.detail.loading import load_report_data
from pcdesk.desk.detail.report_data import MOST_IN_DETAIL, ReportData
from pcdesk.engine.progress import Progress
from pcdesk.formats.output import strict_json, write_file
from pcdesk.plots.application import application
from pcdesk.store import records
from pcdesk.store.database import Database


def arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="F.pdf")
    parser.add_argument(
        "--details",
        type=options.whole(0),
        default=MOST_IN_DETAIL,
        metavar="N",
        help="how many of the most urgent events get their own pages (%(default)s)",
    )
    parser.add_argument(
        "--past", type=options.whole(1), metavar="N", help="a report of `pcdesk log`, as it was"
    )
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
            report_data = load_report_data(
                selection.database,
                selection.events,
                selection.conditions,
                selection.progress,
                fleet=selection.fleet,
                problems=selection.problems,
                most_in_detail=args.details,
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
            records.keep_report(database, report_data.at, report_data.title, step)
        else:
            progress.report("Drawing the report", step, len(report_data.details))
