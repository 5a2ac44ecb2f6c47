import argparse
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.databases import existing_database
from pcdesk.cli.output import WrongCall, say, warn_of_damaged_decisions
from pcdesk.desk.events.decisions import damaged_decisions
from pcdesk.desk.events.event import check_records
from pcdesk.formats.output import strict_json
from pcdesk.store.backup import back_up, check_backup, restore
from pcdesk.store.database import default_path


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="F", help="write a backup here")
    parser.add_argument("--restore", type=Path, metavar="F", help="go back to this backup")
    options.add_database(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    if (args.out is None) == (args.restore is None):
        raise WrongCall("give --out or --restore")
    if args.out:
        source = args.db or default_path()
        check_backup(source, args.out)  # first, so that swapped names leave both files untouched
        with existing_database(source) as database:
            back_up(database, args.out, check_records)
            warn_of_damaged_decisions(damaged_decisions(database))
        kept, text = None, f"Backed up to {args.out}."
    else:
        kept = restore(args.restore, args.db or default_path())
        text = f"Restored {args.restore}."
        if kept:
            text += f" The previous database is kept as {kept}."
    record = {"file": str(args.out or args.restore), "kept": kept and str(kept)}
    say(strict_json(record) if args.json else text)
    return 0
