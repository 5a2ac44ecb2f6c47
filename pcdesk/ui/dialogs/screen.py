"""Screens a satellite against the operator's files, and shows what comes close."""

from collections.abc import Callable, Collection
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QTreeWidgetItem,
    QWidget,
)

from pcdesk.desk.screening.results import DEFAULT_DAYS, Screening, ScreeningRequest
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress
from pcdesk.engine.screening.volume import DEFAULT_DISTANCE_M, volume_of
from pcdesk.plots.lettering import legible
from pcdesk.report.sections.screening import APPROACH_HEADER, approach_rows
from pcdesk.ui.jobs import PLAIN_ERRORS
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import (
    attempt,
    button,
    column,
    plain_label,
    plain_table,
    row,
    tooltip,
)
from pcdesk.ui.widgets.forms import NumberEdit

_JOB = "screening"
_SEPARATOR = "; "


class ScreenDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        satellite: str,
        follow: Callable[[Collection[str]], None],
    ) -> None:
        """`follow` selects the events that were made."""
        super().__init__(parent)
        self._session, self._follow = session, follow
        self._found: tuple[str, list[Path], Screening] | None = None
        self.setWindowTitle("Screen a satellite")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.satellite = QLineEdit(satellite, placeholderText="Its number, or its ephemeris file")
        self.paths = QLineEdit(_SEPARATOR.join(session.settings.catalogue))
        self.paths.setPlaceholderText("Catalogues of element sets, and folders of ephemerides")
        self.start = QLineEdit(placeholderText="now, or like 2026-01-31T12:00")
        self.days, self.distance = NumberEdit("Days", width=50), NumberEdit("Distance", width=60)
        self.days.show_number(DEFAULT_DAYS)
        self.distance.show_number(DEFAULT_DISTANCE_M / 1e3)
        self.volume = QComboBox()
        self.volume.addItems(["a sphere, of radius (km)", "19 SDS's box for this orbit"])
        self.volume.currentIndexChanged.connect(lambda index: self.distance.setEnabled(not index))
        self.keep = QCheckBox("&Pre-screen burns against the element sets in these files")
        self.keep.setChecked(bool(session.settings.catalogue))
        self.keep.clicked.connect(self._keep_catalogue)
        self.error, self.summary = plain_label(), plain_label()
        self.table = plain_table(APPROACH_HEADER, "Close approaches")
        self.notes = QPlainTextEdit(readOnly=True)
        self.run = button("&Screen", lambda: attempt(self._screen, self.error))
        self.stop = button("Stop", lambda: session.jobs.cancel(_JOB))
        tip = "Put each pair of ephemerides that has a Pc on the list of events."
        self.store = button("&Make events", self._store, tip)
        self._lay_out()
        self._show(None)

    def done(self, result: int) -> None:
        self._session.jobs.drop(_JOB)
        super().done(result)

    def _lay_out(self) -> None:
        form = QFormLayout()
        choose = button("Ephemeris…", self._choose_satellite)
        adders = button("Add files…", self._add_files), button("Add a folder…", self._add_folder)
        form.addRow("Satellite", row(self.satellite, choose))
        form.addRow("Against", row(self.paths, *adders))
        span = self.start, "Days", self.days, "Within", self.volume, self.distance
        form.addRow("From (UTC)", row(*span))
        self.notes.setMaximumHeight(90)
        self.notes.setAccessibleName("Caveats, and the objects that were left out")
        self.run.setDefault(True)
        parts = form, row(self.keep, None, self.stop, self.run), self.error, self.summary
        foot = row(self.store, None, button("Close", self.reject))
        self.setLayout(column(*parts, self.table, self.notes, foot, grows=self.table))
        self.error.hide()
        self.resize(900, 560)

    def _choose_satellite(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "The satellite's ephemeris")[0]:
            self.satellite.setText(name)

    def _add_files(self) -> None:
        self._add(QFileDialog.getOpenFileNames(self, "Element sets or ephemerides")[0])

    def _add_folder(self) -> None:
        self._add([QFileDialog.getExistingDirectory(self, "Element sets or ephemerides")])

    def _add(self, names: list[str]) -> None:
        self.paths.setText(_SEPARATOR.join(filter(None, dict.fromkeys([*self._paths(), *names]))))

    def _paths(self) -> list[str]:
        return list(filter(None, map(str.strip, self.paths.text().split(_SEPARATOR))))

    def _keep_catalogue(self) -> None:
        paths = (str(Path(path).absolute()) for path in self._paths() if self.keep.isChecked())
        if (catalogue := tuple(paths)) != self._session.settings.catalogue:
            self._session.change_settings(catalogue=catalogue)

    def _screen(self) -> None:
        session, start = self._session, self.start.text().strip()
        satellite, paths = self.satellite.text().strip(), list(map(Path, self._paths()))
        require(
            bool(satellite and paths), "Name the satellite, and the files to screen it against."
        )
        is_box = bool(self.volume.currentIndex())
        request = ScreeningRequest(
            start=parse_time(start) if start else None,
            days=self.days.number(),
            volume=volume_of(
                *((None, "usual") if is_box else (1e3 * self.distance.number(), None))
            ),
            settings=session.settings,
        )

        def work(progress: Progress) -> Screening | Exception:
            progress.report("Screening")
            from pcdesk.desk.screening.screen import screen_paths

            try:
                return screen_paths(satellite, paths, request, progress, session.jobs.runner)
            except PLAIN_ERRORS as error:
                return error

        def receive(result: Screening | Exception) -> None:
            self._show(None if isinstance(result, Exception) else (satellite, paths, result))
            if isinstance(result, Exception):
                self.error.setText(f"⚠ {result}")
                self.error.show()

        def end(finished: bool) -> None:
            self.stop.setEnabled(False)
            if not finished:
                self.summary.setText("The screening was stopped, so it has no result.")

        self._keep_catalogue()
        self._show(None)
        self.summary.setText("Screening…")
        self.stop.setEnabled(True)
        session.jobs.start(work, receive, name=_JOB, on_end=end)

    def _show(self, found: tuple[str, list[Path], Screening] | None) -> None:
        self._found = found
        for widget in (self.table, self.notes, self.summary):
            widget.clear()
        self.stop.setEnabled(False)
        self.store.setEnabled(bool(found and any(a.pc is not None for a in found[2].approaches)))
        if found is None:
            return
        screening = found[2]
        self.summary.setText(screening.summary())
        for approach, cells in approach_rows(screening.approaches):
            item = QTreeWidgetItem(self.table, list(map(legible, cells)))
            for number in range(len(cells)):
                item.setToolTip(number, tooltip("\n".join(map(str, approach.caveats))))
        notes = (*screening.caveats, *screening.incomplete_lines(), *screening.problems)
        self.notes.setPlainText(legible("\n".join(map(str, notes))))

    def _store(self) -> None:
        session, found = self._session, self._found

        def work(_: Progress) -> set[str]:
            from pcdesk.desk.screening.screen import store_as_events

            assert found is not None
            return store_as_events(session.database, *found, None)

        session.jobs.start(work, self._follow, on_end=lambda _: session.catch_up())
        self.store.setEnabled(False)
