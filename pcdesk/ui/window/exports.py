"""The menu items that write a PDF, the list as CSV or a backup, and that restore a backup."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.json_and_csv import events_csv
from pcdesk.desk.detail.handover import back_to_last_handover
from pcdesk.desk.detail.report_data import ReportData, ReportScope, keep_report
from pcdesk.desk.events.event import check_records
from pcdesk.desk.events.history_cut import left_out_text
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.errors import require
from pcdesk.engine.progress import Progress
from pcdesk.formats.file_names import proposed_name
from pcdesk.formats.output import write_file
from pcdesk.report.document import write_report
from pcdesk.store import backup
from pcdesk.store.database import Database
from pcdesk.ui.state.session import Session

_DATABASES = "Databases (*.sqlite);;All files (*)"


class Exports:
    def __init__(self, window: QWidget, session: Session, tell: Callable[[str], None]) -> None:
        self._window, self._session, self._tell = window, session, tell

    def sheet(self, event: Assessment, *, brief: bool = False) -> None:
        self._pdf([event], event.id, ReportScope(handover=False, whole_desk=False, brief=brief))

    def handover(
        self,
        events: Sequence[Assessment] | None,
        *,
        brief: bool = False,
        in_full: int | None = None,
    ) -> None:
        """Of these events, or of all."""
        scope = ReportScope(whole_desk=events is None, brief=brief, in_full=in_full)
        self._pdf(events, "handover", scope)

    def _pdf(self, events: Sequence[Assessment] | None, stem: str, scope: ReportScope) -> None:
        """The events are reported as they stand in the database, and by the stored policy."""
        session, name = self._session, proposed_name(stem, ".pdf")
        if not (session.assessed.events and (path := self._ask_path(name, "PDF (*.pdf)"))):
            return
        conditions, problems = session.conditions, session.problems
        listed = session.assessed.all_by_policy()

        def work(progress: Progress) -> ReportData:
            from pcdesk.desk.detail.loading import load_report_data

            reaching = back_to_last_handover(session.database, conditions)
            chosen = self._reassess(events, reaching, progress)
            fleet = list({each.id: each for each in (*listed, *chosen)}.values())
            return load_report_data(
                session.database,
                chosen,
                conditions,
                progress,
                fleet=fleet,
                problems=problems,
                scope=scope,
            )

        self._export(path, work, lambda report_data: self._draw(report_data, path))

    def csv(self, events: Sequence[Assessment] | None) -> None:
        session = self._session
        if session.assessed.events and (path := self._ask_path("conjunctions.csv", "CSV (*.csv)")):
            reassess = partial(self._reassess, events, session.conditions)
            left_out = left_out_text(session.conditions)
            self._export(
                path,
                lambda progress: write_file(path, events_csv(reassess(progress))),
                lambda _: self._tell(f"Wrote {path}.{left_out}" if left_out else f"Wrote {path}"),
            )

    def back_up(self) -> None:
        if not (path := self._ask_path("pcdesk-backup.sqlite", _DATABASES)):
            return

        def work(progress: Progress) -> None:
            progress.report("Backing up")
            backup.back_up(self._session.database, path, check_records)

        self._session.jobs.start(work, lambda _: self._tell(f"Backed up to {path}"))

    def restore(self) -> None:
        session, title = self._session, "Restore a backup (the present database is kept beside it)"
        name = QFileDialog.getOpenFileName(self._window, title, "", _DATABASES)[0]

        def work() -> None:
            kept = backup.restore(Path(name), session.path)
            previous = f" The previous database is kept as {kept}." if kept else ""
            session.jobs.post(lambda: self._tell(f"Restored {Path(name)}.{previous}"))

        if name:
            session.open(first=work)

    def _ask_path(self, name: str, kinds: str) -> Path | None:
        chosen = QFileDialog.getSaveFileName(self._window, "Save", name, kinds)[0]
        if not chosen:
            return None
        return Path(chosen) if Path(chosen).suffix else Path(chosen + Path(name).suffix)

    def _export(
        self, path: Path, work: Callable[[Progress], Any], then: Callable[[Any], object]
    ) -> None:
        self._session.if_safe_to_write(path, lambda: self._session.jobs.start(work, then))

    def _reassess(
        self, events: Sequence[Assessment] | None, conditions: Conditions, progress: Progress
    ) -> list[Assessment]:
        """Assess the events again, since a message may have come while the file dialog was open."""
        from pcdesk.desk.assess.triage import triage

        database, runner = self._session.database, self._session.jobs.runner
        anchors = None if events is None else [assessment.event.anchor for assessment in events]
        fresh = triage(database, conditions, anchors=anchors, runner=runner, progress=progress)
        require(bool(fresh), "There is no event to export.")
        return fresh

    def _draw(self, report_data: ReportData, path: Path) -> None:
        def store(pdf: bytes, database: Database) -> str:
            write_file(path, pdf)
            keep_report(database, report_data, pdf)
            return f"Wrote {path}"

        def steps(progress: Progress) -> Generator[None, None, None]:
            with closing(write_report(report_data)) as report:
                for step in report:
                    if isinstance(step, bytes):
                        self._session.write(partial(store, step), self._tell)
                    else:
                        progress.report(*step)
                        yield

        self._session.jobs.start_stepwise(steps)
