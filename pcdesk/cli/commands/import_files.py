import argparse
from contextlib import closing
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.databases import database_to_fill
from pcdesk.cli.output import failure_record, progress_line, say, tell_problems
from pcdesk.desk.ingest.ephemeris_pairs import renew_ephemeris_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.formats.output import strict_json
from pcdesk.store.database import default_path


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files or folders")
    options.add_database(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    with (
        closing(database_to_fill(args.db or default_path())) as database,
        progress_line() as progress,
    ):
        imported = import_paths(database, args.paths, progress, in_processes=True)
        renew_ephemeris_pairs(database, imported.ephemerides)
    status = tell_problems(imported.problems)
    record = {
        "files": imported.files,
        "added": imported.added,
        "duplicates": imported.duplicates,
        "ephemerides": len(imported.ephemerides),
        "errors": [failure_record(problem) for problem in imported.problems if not problem.skipped],
    }
    say(strict_json(record) if args.json else imported.summary())
    return status
