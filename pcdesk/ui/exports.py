"""What leaves the window: the PDF, the list as CSV, and backups."""

from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from pcdesk.desk.assessment import Assessment
from pcdesk.desk.briefing import Briefing, brief
from pcdesk.desk.cases import Outlook
from pcdesk.desk.export import events_csv, write_file
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.progress import Progress
from pcdesk.report.document import write_report
from pcdesk.store import backup, records
from pcdesk.store.database import Database
from pcdesk.ui.session import Session


class Exports(QObject):
    done = Signal(str)  # a sentence for the status bar

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session

    def pdf(self, events: Sequence[Assessment] | None, path: Path) -> None:
        """Of these events, or of all, as they stand in the database now."""
        session = self._session
        outlook, problems, listed = session.outlook, session.problems, dict(session.board.events)

        def work(progress: Progress) -> Briefing:
            chosen = self._afresh(events, outlook, progress)
            every = list((listed | {event.id: event for event in chosen}).values())
            return brief(
                session.database,
                chosen,
                outlook,
                others=every,
                problems=problems,
                progress=progress,
            )

        self._after_writes(work, lambda briefing: self._draw(briefing, path))

    def csv(self, events: Sequence[Assessment] | None, path: Path) -> None:
        outlook = self._session.outlook

        def work(progress: Progress) -> None:
            write_file(path, events_csv(self._afresh(events, outlook, progress)))

        self._after_writes(work, lambda _: self.done.emit(f"Wrote {path}"))

    def back_up(self, path: Path) -> None:
        def work(progress: Progress) -> None:
            progress.report("Backing up")
            backup.back_up(self._session.database, path)

        self._session.jobs.start(work, lambda _: self.done.emit(f"Backed up to {path}"))

    def restore(self, path: Path) -> None:
        session = self._session

        def work() -> None:
            kept = backup.restore(path, session.path)
            text = f"Restored {path}." + (
                f" The previous database is kept as {kept}." if kept else ""
            )
            session.jobs.post(lambda: self.done.emit(text))

        session.open(first=work)

    def _after_writes(self, work: Callable[[Progress], Any], then: Callable[[Any], object]) -> None:
        """A radius or a decision that was just entered belongs in the export."""
        jobs = self._session.jobs
        jobs.start(lambda _: None, lambda _: jobs.start(work, then), write=True)

    def _afresh(
        self, events: Sequence[Assessment] | None, outlook: Outlook, progress: Progress
    ) -> list[Assessment]:
        """The same events, or all. A message may have come while the file dialog was open."""
        from pcdesk.desk.triage import assess

        anchors = defaultdict(list)
        for event in events or ():
            anchors[event.case.anchor.pair].append(event.case.anchor)
        database, runner = self._session.database, self._session.jobs.runner
        pairs = None if events is None else set(anchors)
        found = assess(database, outlook, pairs=pairs, runner=runner, progress=progress)
        if events is not None:
            found = [e for e in found if any(map(e.case.anchor.meets, anchors[e.case.anchor.pair]))]
        if not found:
            raise UnusableValue("There is no event to export.")
        return found

    def _draw(self, briefing: Briefing, path: Path) -> None:
        def store(pdf: bytes, database: Database) -> None:
            write_file(path, pdf)
            records.keep_report(database, briefing.at, briefing.title, pdf)

        def steps(progress: Progress) -> Generator[None, None, None]:
            with closing(write_report(briefing)) as report:
                for step in report:
                    if isinstance(step, bytes):
                        self._session.write(
                            partial(store, step), lambda _: self.done.emit(f"Wrote {path}")
                        )
                    else:
                        progress.report("Drawing the report", step, len(briefing.dossiers))
                        yield

        self._session.jobs.start_stepwise(steps)
