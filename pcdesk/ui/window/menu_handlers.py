"""What the menus do: ask for a file or a choice, then hand the work to the session."""

import sys
from collections.abc import Callable, Collection
from pathlib import Path

from PySide6.QtCore import QProcess
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.events.event import set_archived
from pcdesk.desk.ingest.ephemeris_pairs import remove_ephemeris_pair
from pcdesk.desk.policy.texts import counted
from pcdesk.engine.orbit.time import now
from pcdesk.store import backup, ephemerides, iers_files, records
from pcdesk.store.database import DamagedError, MissingError, StoreError
from pcdesk.ui.dialogs.compare import CompareDialog
from pcdesk.ui.dialogs.glossary import GlossaryDialog
from pcdesk.ui.dialogs.past_reports import PastReportsDialog
from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.screen import ScreenDialog
from pcdesk.ui.dialogs.settings import SettingsDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import message_box
from pcdesk.ui.widgets.figure_view import FigureView
from pcdesk.ui.window.exports import Exports


class MenuHandlers:
    def __init__(
        self,
        window: QWidget,
        selected: SelectedEvent,
        tell: Callable[[str], None],
        follow: Callable[[Collection[str]], None],
    ) -> None:
        self._window, self._selected, self.session = window, selected, selected.session
        self._tell = tell  # puts a sentence in the status bar
        self._follow = follow  # selects the most urgent event of some pairs
        self.exports = Exports(window, selected.session, tell)

    def open_folder(self) -> None:
        if folder := self._ask_folder("Open a folder"):
            self.session.import_paths([Path(folder)])

    def open_files(self) -> None:
        if names := QFileDialog.getOpenFileNames(self._window, "Open files", self._recent())[0]:
            self.session.import_paths([Path(name) for name in names])

    def watch_folder(self) -> None:
        if folder := self._ask_folder("Watch a folder"):
            watched = tuple(dict.fromkeys((*self.session.settings.watched_folders, folder)))
            self.session.change_settings(watched_folders=watched)

    def load_iers_file(self) -> None:
        def load(_: object) -> iers_files.Coverage:
            iers_files.load(Path(name))
            return iers_files.coverage()

        def show(coverage: iers_files.Coverage) -> None:
            self.session.refresh()
            self.inform("\n\n".join((*coverage.sentences(), *coverage.problems)), "IERS tables")

        title = "Load an IERS file: finals2000A, C04 or Leap_Second.dat"
        if name := QFileDialog.getOpenFileName(self._window, title, self._recent())[0]:
            self.session.jobs.start(load, show, write=True)

    def start_demo(self) -> None:
        """The demo gets its own process and database, so nothing simulated joins real events."""
        module = [] if getattr(sys, "frozen", False) else ["-m", "pcdesk"]
        QProcess.startDetached(sys.executable, [*module, "demo"])

    def compare_ephemerides(self, fresh: Collection[str] = ()) -> None:
        def show(stored: list[ephemerides.StoredEphemeris]) -> None:
            if len(stored) >= 2:
                CompareDialog(self._window, self.session, stored, fresh, self._follow).open()
            elif not fresh:
                self.inform("Open at least two ephemerides first.")

        self.session.jobs.start(lambda _: ephemerides.listed(self.session.database), show)

    def screen_satellite(self) -> None:
        event = self._selected.assessment
        ScreenDialog(
            self._window, self.session, event.satellite if event else "", self._follow
        ).show()

    def remove_comparison(self) -> None:
        if (assessment := self._selected.assessment) is None:
            return
        text = (
            f"Remove the comparison {assessment.title}? Its two files and its log entries stay, "
            "and you can compare the files again."
        )
        box = message_box(self._window, "Remove this comparison", text)
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.addButton("Remove", QMessageBox.ButtonRole.DestructiveRole).clicked.connect(
            lambda: self.session.write(lambda db: remove_ephemeris_pair(db, assessment.event))
        )
        box.open()

    def toggle_replay(self) -> None:
        self.session.change_conditions(as_of=None if self.session.replaying else now())

    def show_glossary(self, term: str = "") -> None:
        glossary = self._window.findChild(GlossaryDialog) or GlossaryDialog(self._window)
        glossary.show_term(term)
        glossary.show()
        glossary.activateWindow()

    def export_event(self, *, brief: bool = False) -> None:
        if (assessment := self._selected.assessment) is not None:
            self.exports.sheet(assessment, brief=brief)

    def export_plot(self) -> None:
        views = self._window.findChildren(FigureView)
        shown = {view.title: view for view in views if view.isVisible() and view.canvas}
        if not shown:
            self.inform("There is no plot on this tab.")
            return
        title, chosen = next(iter(shown)), True
        if len(shown) > 1:
            title, chosen = QInputDialog.getItem(
                self._window, "Save a plot", "Plot", list(shown), editable=False
            )
        if chosen:
            shown[title].ask_to_save()

    def past_reports(self) -> None:
        def show(reports: list[records.PastReport]) -> None:
            if reports:
                PastReportsDialog(self._window, self.session, reports).open()
            else:
                self.inform("No report has been exported from this database yet.")

        self.session.jobs.start(lambda _: records.past_reports(self.session.database), show)

    def offer_recovery(self, error: StoreError) -> None:
        box = message_box(self._window, "The database cannot be opened", str(error))
        box.addButton(QMessageBox.StandardButton.Close)
        if isinstance(error, DamagedError):
            role, session = QMessageBox.ButtonRole.AcceptRole, self.session
            box.addButton("Restore a backup…", role).clicked.connect(self.exports.restore)
            gone = isinstance(error, MissingError)
            afresh = box.addButton(
                "Start afresh" if gone else "Keep it aside and start afresh", role
            )
            afresh.clicked.connect(lambda: session.open(lambda: backup.set_aside(session.path)))
        box.open()

    def edit_settings(self) -> None:
        SettingsDialog(self._window, self.session).open()

    def edit_object(self, which: int) -> None:
        if (assessment := self._selected.assessment) is not None:
            named = (assessment.results.primary, assessment.results.secondary)[which]
            SatelliteDialog(self._window, self.session, named).open()

    def toggle_archived(self) -> None:
        if (assessment := self._selected.by_policy) is not None and is_open(assessment):
            self.inform("This event still lies ahead. Close it in the log before you archive it.")
        elif assessment is not None:
            self.session.write(
                lambda db: set_archived(db, [assessment.event], not assessment.event.archived)
            )

    def archive_past(self) -> None:
        listed = self.session.assessed.all()
        past = [each.event for each in listed if each.past and not each.event.archived]
        text = f"Archived {counted(len(past), 'past event')}. View ▸ Archived events shows them."
        self.session.write(lambda db: set_archived(db, past), lambda _: self._tell(text))

    def _ask_folder(self, title: str) -> str:
        return QFileDialog.getExistingDirectory(self._window, title, self._recent())

    def _recent(self) -> str:
        return next(iter(self.session.settings.recent_folders), "")

    def inform(self, text: str, title: str = "pcdesk") -> None:
        message_box(self._window, title, text, warning=False).open()
