"""Pick a primary among the stored ephemerides, and the secondaries to compare it with."""

from collections.abc import Collection, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs, choose_shape
from pcdesk.desk.policy.settings import check_radius
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.errors import UnusableValue
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import button, row
from pcdesk.ui.widgets.forms import NumberEdit

_SHAPES = ("sphere", "box", "convex hull of a model")
_SPHERE, _BOX, _HULL = range(len(_SHAPES))
_ATTITUDES = ("orbit-fixed", "inertial", "from an AEM")
_FROM_FILE = len(_ATTITUDES) - 1


class CompareDialog(CheckedDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        stored: Sequence[StoredEphemeris],
        fresh: Collection[str] = (),
    ) -> None:
        """The ephemerides in `fresh` were just opened, and start out ticked."""
        super().__init__(parent, session, "Compare ephemerides")
        self._stored = sorted(stored, key=lambda ephemeris: ephemeris.sha256 not in fresh)
        self.primary, self.secondaries = QComboBox(), QListWidget()
        for ephemeris in self._stored:
            span = f"{time_text(ephemeris.start, False)} to {time_text(ephemeris.stop, False)} UTC"
            text = f"{ephemeris.name} · {span} · {Path(ephemeris.file).name}"
            self.primary.addItem(text)
            ticked = not fresh or ephemeris.sha256 in fresh
            state = Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
            QListWidgetItem(text, self.secondaries).setCheckState(state)
        self.shape, self.attitude = QComboBox(), QComboBox()
        self.shape.addItems(_SHAPES)
        self.attitude.addItems(_ATTITUDES)
        self.radius = NumberEdit("Combined radius", "the objects' own, or else the default")
        self.sides = [NumberEdit("A side of the box", axis) for axis in "xyz"]
        self.other_radius = NumberEdit("Secondary's radius")
        self.model, self.aem = QLineEdit(), QLineEdit()
        self._lay_out()
        for choice in (self.primary, self.shape, self.attitude):
            choice.currentIndexChanged.connect(self._show)
        self._show()

    def apply(self) -> None:
        primary = self._stored[self.primary.currentIndex()]
        others = [
            ephemeris.sha256
            for i, ephemeris in enumerate(self._stored)
            if ephemeris.sha256 != primary.sha256
            and self.secondaries.item(i).checkState() == Qt.CheckState.Checked
        ]
        if not others:
            raise UnusableValue("Tick at least one secondary.")
        kind, hbr_m, described = self.shape.currentIndex(), None, None
        if kind == _SPHERE:
            check_radius(hbr_m := self.radius.optional())
        else:
            model = Path(self.model.text())
            body = [side.number() for side in self.sides] if kind == _BOX else model
            from_file = self.attitude.currentIndex() == _FROM_FILE
            attitude = self.aem.text() if from_file else self.attitude.currentText()
            described = (body, attitude, self.other_radius.number(), primary)

        def work(database: Database) -> None:
            add_ephemeris_pairs(
                database, primary.sha256, others, described and choose_shape(*described), hbr_m
            )

        self._session.write(work)

    def _lay_out(self) -> None:
        self._form = form = QFormLayout()
        form.addRow("Primary", self.primary)
        form.addRow("Against", self.secondaries)
        form.addRow("Primary's shape", self.shape)
        form.addRow("Combined radius (m)", self.radius)
        form.addRow("Sides (m)", row(*self.sides))
        form.addRow("Model, in metres", self._file_row(self.model, "Models (*.stl *.obj)"))
        form.addRow("Attitude", self.attitude)
        form.addRow("Attitude file", self._file_row(self.aem, "AEM (*)"))
        form.addRow("Secondary's radius (m)", self.other_radius)
        self.body.addLayout(form)
        self.setMinimumWidth(760)

    def _file_row(self, edit: QLineEdit, kinds: str) -> QHBoxLayout:
        def browse() -> None:
            edit.setText(QFileDialog.getOpenFileName(self, "Open", "", kinds)[0] or edit.text())

        return row(edit, button("Browse…", browse))

    def _show(self) -> None:
        for i in range(self.secondaries.count()):
            self.secondaries.item(i).setHidden(i == self.primary.currentIndex())
        kind, from_file = self.shape.currentIndex(), self.attitude.currentIndex() == _FROM_FILE
        turns = kind != _SPHERE
        shown = (kind == _SPHERE, kind == _BOX, kind == _HULL, turns, turns and from_file, turns)
        for line, visible in enumerate(shown, 3):  # the form's rows under the choice of shape
            self._form.setRowVisible(line, visible)
