"""The window's database: opening it, importing into it, its settings, and watching for change."""

import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from pcdesk.desk.assess.logbook import operator_name
from pcdesk.desk.events.history_cut import history_cut
from pcdesk.desk.ingest.importing import Imported, import_paths
from pcdesk.desk.ingest.watching import Watcher
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.policy_log import change_policy
from pcdesk.desk.policy.settings import Settings, save_settings, stored_settings
from pcdesk.engine.orbit.time import now
from pcdesk.engine.progress import Progress
from pcdesk.formats.output import check_target
from pcdesk.formats.recognise import Kind
from pcdesk.store import changes, problems
from pcdesk.store.database import Database, StoreError, is_first_start
from pcdesk.store.problems import FileProblem
from pcdesk.ui.jobs import Jobs
from pcdesk.ui.state.assessed_events import AssessedEvents
from pcdesk.ui.state.memory import Memory, Remembered, load_remembered, save_remembered

POLL_MS = 1500
_CLOCK_MS = 60_000
_RECENT_FOLDERS = 8

Opened = tuple[Database, Settings | None, changes.Mark, Remembered, float | None]


class Session(QObject):
    opened = Signal()
    unopenable = Signal(object)  # the StoreError
    conditions_changed = Signal()
    imported = Signal(object)  # what the operator's own import brought
    brought = Signal(object)  # the pairs of objects that it has given news of
    arrived = Signal(object)  # what a watched folder brought
    problems_changed = Signal()

    def __init__(self, parent: QObject, path: Path, hbr_m: float | None = None) -> None:
        super().__init__(parent)
        self.path = path
        self.jobs = Jobs(self)
        self.assessed = AssessedEvents(self, self.jobs, Conditions(hbr_m=hbr_m))
        self.memory = Memory(self)
        self.memory.unsaved.connect(self._save_memory)
        self.problems: list[FileProblem] = []
        self.watch_trouble = ""  # why the watched folders are not being read
        self.settings_damaged = False  # until the operator accepts those that stand in for them
        self._opened_paths: set[Path] = set()
        self._database: Database | None = None
        self._mark: changes.Mark = ()
        self._history_is_open = False
        self.imports_running = 0
        self._poll = QTimer(self, singleShot=True)
        self._poll.timeout.connect(self._watch)
        self._clock = QTimer(self, interval=_CLOCK_MS)
        self._clock.timeout.connect(self._tick)

    @property
    def is_open(self) -> bool:
        return self._database is not None

    @property
    def replaying(self) -> bool:
        return self.conditions.as_of is not None

    @property
    def database(self) -> Database:
        if self._database is None:
            raise StoreError(f"{self.path} is not open.")
        return self._database

    @property
    def conditions(self) -> Conditions:
        return self.assessed.conditions

    @property
    def settings(self) -> Settings:
        return self.assessed.conditions.settings

    def open(self, first: Callable[[], object] | None = None) -> None:
        """Open the database, or open it again after `first` has restored it."""

        def work(_: Progress) -> Opened | StoreError:
            if first is not None:
                with self._database.released() if self._database else nullcontext():
                    first()
            try:
                database = self._database or Database(self.path, create=is_first_start(self.path))
                settings, mark = stored_settings(database), changes.mark(database)
                cut = history_cut(database, now())
                return database, settings, mark, load_remembered(database), cut
            except StoreError as error:
                return error

        self.jobs.start(work, self._on_opened, write=True)

    def close(self, wait_ms: int = -1) -> bool:
        self._poll.stop()
        self._clock.stop()
        self.memory.flush()
        idle = self.jobs.close(wait_ms)
        if self._database is not None:
            self._database.close()
        return idle

    def import_paths(self, paths: Sequence[Path]) -> None:
        def work(progress: Progress) -> tuple[Imported, list[str]]:
            folders = [str(path.absolute()) for path in paths if path.is_dir()]
            return import_paths(self.database, paths, progress, in_processes=True), folders

        def receive(result: tuple[Imported, list[str]]) -> None:
            recent = dict.fromkeys((*result[1], *self.settings.recent_folders))
            self.change_settings(recent_folders=tuple(recent)[:_RECENT_FOLDERS])
            self.imported.emit(result[0])

        self._opened_paths.update(paths)
        self.run_import(work, receive)

    def if_safe_to_write(
        self, path: Path, then: Callable[[], object], kind: Kind | None = None
    ) -> None:
        """Go on with an export, unless it would replace a database or a file that was opened.

        It waits for the writes before it, so what was just entered is in the export.
        """
        inputs = [*self._opened_paths, *map(Path, self.settings.watched_folders)]
        self.jobs.start(
            lambda _: check_target(path, inputs=inputs, databases=[self.path], kind=kind),
            lambda _: then(),
            write=True,
        )

    def run_import(
        self, work: Callable[[Progress], Any], then: Callable[[Any], object] | None
    ) -> None:
        """Run something that imports. The list is left alone until it ends, however it ends."""

        def end(_finished: bool) -> None:
            self.imports_running -= 1
            # The import may have brought years of history.
            self.jobs.start(
                lambda _: history_cut(self.database, now()), self._cut_history, write=True
            )
            self.catch_up(then=self.brought.emit)
            # A file that is imported again mends its damaged row, and adds no new one.
            failed = {each.event.anchor.pair for each in self.assessed.all() if each.results.failed}
            if failed:
                self.assessed.refresh(self.database, failed)

        self.imports_running += 1
        self.jobs.start(work, then, on_end=end)

    def write(
        self, work: Callable[[Database], object], then: Callable[[Any], object] | None = None
    ) -> None:
        """Make a short change to the database, after which the list catches up."""
        self.jobs.start(
            lambda _: work(self.database), then, on_end=lambda _: self.catch_up(), write=True
        )

    def change_settings(self, *, signed: tuple[str, str] | None = None, **changes: Any) -> None:
        """A change of policy is logged, with who made it and why if that is `signed`."""
        before, settings = self.settings, replace(self.settings, **changes)
        if settings == before:
            return
        who, reason = signed or (operator_name(settings), "")
        if not self.settings_damaged:  # saving would pass the defaults off as the operator's
            self.jobs.start(
                lambda _: change_policy(self.database, before, settings, who, reason), write=True
            )
        self.change_conditions(settings=settings)

    def try_settings(self, **what_if: Any) -> None:
        """Show the events as these settings would have them. Without any, the what-if ends."""
        replace(self.settings, **what_if)  # this refuses values that do not go together
        tried = {name: v for name, v in what_if.items() if v != getattr(self.settings, name)}
        if tried != self.assessed.what_if:
            self.assessed.what_if = tried
            self.assessed.reassess()
            self.conditions_changed.emit()

    def accept_settings(self) -> None:
        """Store the settings in use in place of the damaged ones."""
        settings = self.settings

        def stored(_: object) -> None:
            self.settings_damaged = False
            self.conditions_changed.emit()
            self.refresh()

        self.write(lambda database: save_settings(database, settings), stored)

    def change_conditions(self, **changes: Any) -> None:
        before = self.conditions
        if replace(before, **changes).assessment_inputs() != before.assessment_inputs():
            self.assessed.what_if = {}  # it was a departure from the policy that has just ended
        self.assessed.conditions = conditions = replace(before, **changes)
        if self.is_open and conditions.result_inputs() != before.result_inputs():
            # Messages that came in during a replay raise their alerts when it ends.
            self.assessed.refresh(self.database, notify=before.as_of is not None)
        elif conditions.assessment_inputs() != before.assessment_inputs():
            self.assessed.reassess()
        self.conditions_changed.emit()

    def open_history(self) -> None:
        """Load the past events that were left in the database."""
        self._history_is_open = True
        if self.conditions.history_cut is not None:
            self.change_conditions(history_cut=None)

    def refresh(self) -> None:
        self.assessed.refresh(self.database)

    def catch_up(
        self, *, notify: bool = False, then: Callable[[set[str]], object] | None = None
    ) -> None:
        """Assess the events that have something new, whichever program stored it."""

        def work(_: Progress) -> tuple[set[str] | None, list[FileProblem]]:
            self._mark, pairs = changes.since(self.database, self._mark)
            return pairs, problems.listed(self.database)

        def receive(result: tuple[set[str] | None, list[FileProblem]]) -> None:
            pairs, listed = result
            if pairs and then is not None:
                then(pairs)
            if pairs is None or pairs:
                self.assessed.refresh(self.database, pairs, notify=notify)
            if listed != self.problems:
                self.problems = listed
                self.problems_changed.emit()

        if self.is_open:
            self.jobs.start(work, receive, write=True)

    def _on_opened(self, result: Opened | StoreError) -> None:
        if isinstance(result, StoreError):
            self.unopenable.emit(result)
            return
        self._database, settings, self._mark, self.memory.kept, cut = result
        self._watcher = Watcher(self._database)
        self.assessed.conditions = replace(self.conditions, settings=settings or Settings())
        self._cut_history(cut)
        self.settings_damaged = settings is None
        self.conditions_changed.emit()
        self.refresh()
        self.catch_up()
        self._poll.start(POLL_MS)
        self._clock.start()
        self.opened.emit()

    def _cut_history(self, cut: float | None) -> None:
        if not self._history_is_open:
            self.assessed.conditions = replace(self.conditions, history_cut=cut)

    def _save_memory(self, remembered: Remembered) -> None:
        def work(_: Progress) -> None:
            with suppress(StoreError):  # a full disk is told when something of value is written
                save_remembered(self.database, remembered)

        self.jobs.start(work, write=True)

    def _tick(self) -> None:
        if not self.replaying:
            self.assessed.reassess(notify=True)

    def _watch(self) -> None:
        if self.imports_running:
            self._poll.start(POLL_MS)
            return
        watcher, folders, started = self._watcher, self.settings.watched_folders, time.monotonic()

        def work(progress: Progress) -> str:
            try:
                if (arrived := watcher.poll(folders, progress)) is not None:
                    self.jobs.post(lambda: self.arrived.emit(arrived))
            except StoreError as error:  # a banner says it, since a dialog would recur every poll
                return f"New files cannot be stored. {error}"
            return " ".join(f"The watched folder {name} is not there." for name in watcher.missing)

        def receive(trouble: str) -> None:
            if trouble != self.watch_trouble:
                self.watch_trouble = trouble
                self.problems_changed.emit()

        def end(_finished: bool) -> None:
            if not self.imports_running:
                self.catch_up(notify=True)
            # A large folder is looked at less often.
            self._poll.start(min(max(POLL_MS, round(5e3 * (time.monotonic() - started))), 20_000))

        self.jobs.start(work, receive, name="watch", on_end=end)
