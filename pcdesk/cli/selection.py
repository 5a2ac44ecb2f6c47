"""The events that a command works on: those of some paths, or those of the database."""

import argparse
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from pcdesk.cli import options
from pcdesk.cli.databases import database_to_fill, existing_database, settings_of
from pcdesk.cli.output import NOTHING_FOUND, WrongCall, progress_line, tell, tell_problems
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.fleet import find_events
from pcdesk.desk.assess.ranking import urgency
from pcdesk.desk.assess.triage import TriageRun, triage
from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.event import load_events
from pcdesk.desk.ingest.close_pairs import compare_close_pairs
from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs
from pcdesk.desk.ingest.importing import Imported, import_paths
from pcdesk.desk.parallel.processes import processes
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings, load_settings
from pcdesk.engine.progress import Progress, Runner
from pcdesk.formats.output import check_target
from pcdesk.formats.recognise import Kind
from pcdesk.store import changes
from pcdesk.store import problems as stored_problems
from pcdesk.store.database import Database, default_path
from pcdesk.store.problems import FileProblem


class Desk(NamedTuple):
    """A database that is ready to be assessed."""

    triage: TriageRun
    runner: Runner
    problems: list[FileProblem]
    status: int
    named: list[Anchor] | None  # the paths' events, where they have joined a database's


@dataclass(frozen=True, slots=True, kw_only=True)
class Selection:
    database: Database
    conditions: Conditions
    events: list[Assessment]  # those that --event names, the most urgent first
    fleet: list[Assessment]  # every event
    problems: list[FileProblem]
    progress: Progress
    runner: Runner
    status: int

    def assessed_again(self, event: Assessment) -> Assessment:
        """The event as it stands now, after something has been stored."""
        present, anchors = replace(self.conditions, as_of=None), [event.event.anchor]
        return triage(self.database, present, anchors=anchors, runner=self.runner)[0]


def add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", type=Path, metavar="PATH", help="without any, the database's events"
    )
    options.add_database(parser, "the database file; with paths, only its settings are used")
    options.add_hbr(parser)
    parser.add_argument(
        "--as-of", type=options.utc, metavar="UTC", help="replay the desk as it stood then"
    )
    parser.add_argument(
        "--event", metavar="ID", help="an event's id, or an object's number or name"
    )
    parser.add_argument("--archived", action="store_true", help="include archived events")
    parser.add_argument(
        "--primary",
        type=Path,
        metavar="OEM",
        help="compare this with all the paths' ephemerides, in place of the pairs that come close",
    )


def check_output(args: argparse.Namespace, path: Path | None, kind: Kind | None = None) -> None:
    """Refuse to write over a database, or over what `selected` is about to read."""
    if path is not None:
        inputs, databases = [*args.paths, args.primary], [args.db, default_path()]
        check_target(
            path, inputs=filter(None, inputs), databases=list(filter(None, databases)), kind=kind
        )


@contextmanager
def opened(args: argparse.Namespace, store: bool = False) -> Iterator[Desk]:
    """With `store`, the paths go into the database, whose other events then join the fleet."""
    with ExitStack() as stack:
        progress, named = stack.enter_context(progress_line()), None
        if args.paths or args.primary:
            database, settings = stack.enter_context(Database.temporary()), settings_of(args.db)
            problems = _import(database, args, settings, progress)
            status = tell_problems(problems)
            if store:
                named = [
                    event.anchor for event in load_events(database, Conditions(settings=settings))
                ]
                database = stack.enter_context(closing(database_to_fill(args.db)))
                _import(database, args, settings, progress)
        else:
            database = stack.enter_context(existing_database(args.db))
            settings, problems = load_settings(database), stored_problems.listed(database)
            status = 0
            if database.durable and not any(changes.mark(database)):
                why = "no message was imported into it, and no ephemerides were compared"
                tell(f"warning: {database.path} holds no events: {why}")
            for problem in problems:
                if not problem.skipped:
                    tell(f"warning: not in the database: {problem}")
        if getattr(args, "catalogue", None):
            settings = replace(settings, catalogue=tuple(args.catalogue))
        conditions = Conditions(
            settings=settings,
            as_of=args.as_of,
            hbr_m=args.hbr,
            given_masses=options.given_masses(args),
            archived=args.archived or args.event is not None,
        )
        runner = stack.enter_context(options.runner_for(args))
        sharing = (
            runner if getattr(args, "cluster", None) else stack.enter_context(processes(runner))
        )
        run = TriageRun(database, conditions, sharing, progress)
        yield Desk(run, runner, problems, status, named)


@contextmanager
def selected(args: argparse.Namespace, store: bool = False) -> Iterator[Selection]:
    with opened(args, store) as desk:
        fleet = sorted(desk.triage.assessments(), key=urgency)
        events = fleet if args.event is None else named_events(fleet, args.event)
        if desk.named is not None:
            events = [each for each in events if any(map(each.event.anchor.meets, desk.named))]
        if args.event is not None and not events:
            raise WrongCall(f"there is no event {args.event} among the paths")
        yield Selection(
            database=desk.triage.database,
            conditions=desk.triage.conditions,
            events=events,
            fleet=fleet,
            problems=desk.problems,
            progress=desk.triage.progress,
            runner=desk.runner,
            status=desk.status or int(any(event.results.failed for event in events)),
        )


def named_events(fleet: Iterable[Assessment], name: str) -> list[Assessment]:
    if events := find_events(fleet, name):
        return events
    raise WrongCall(f"there is no event {name}; `pcdesk assess` lists them")


def _import(
    database: Database, args: argparse.Namespace, settings: Settings, progress: Progress
) -> list[FileProblem]:
    imported = import_paths(database, args.paths, progress, in_processes=True)
    primary = import_paths(database, [args.primary]) if args.primary else Imported()
    if len(primary.ephemerides) == 1:
        others = (row.sha256 for row in imported.ephemerides)
        add_ephemeris_pairs(database, primary.ephemerides[0].sha256, others)
    elif args.primary and not primary.problems:
        raise WrongCall("--primary names one ephemeris file")
    elif imported.ephemerides and not args.primary:
        conditions = Conditions(settings=settings, as_of=args.as_of, hbr_m=args.hbr)
        offer = compare_close_pairs(database, conditions, progress)
        tell(offer.summary())
        imported.problems += offer.problems
    if not (imported.added or imported.ephemerides or imported.failed):
        tell(NOTHING_FOUND)
    return imported.problems + primary.problems
