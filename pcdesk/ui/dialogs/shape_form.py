"""The form for the combined radius, or for the primary's shape and attitude."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QFormLayout, QHBoxLayout, QLineEdit, QWidget

from pcdesk.desk.ingest.ephemeris_pairs import ShapeChoice, choose_shape
from pcdesk.desk.policy.settings import check_radius
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.ui.widgets.controls import NO_MARGINS, button, row
from pcdesk.ui.widgets.forms import NumberEdit

_SHAPES = ("sphere", "box", "convex hull of a model")
_SPHERE, _BOX, _HULL = range(len(_SHAPES))
_ATTITUDES = ("orbit-fixed", "inertial", "from an AEM")
_FROM_FILE = len(_ATTITUDES) - 1


class ShapeForm(QWidget):
    def __init__(self, default_hbr_m: float) -> None:
        super().__init__()
        self.shape, self.attitude = QComboBox(), QComboBox()
        self.shape.addItems(_SHAPES)
        self.attitude.addItems(_ATTITUDES)
        hint = f"the objects' own, or else the default of {default_hbr_m:g} m"
        self.radius = NumberEdit("Combined radius", hint)
        self.sides = [NumberEdit("A side of the box", axis) for axis in "xyz"]
        self.other_radius = NumberEdit("Other object's radius")
        self.model, self.aem = QLineEdit(), QLineEdit()
        self._form = form = QFormLayout(self)
        form.setContentsMargins(*NO_MARGINS)
        form.addRow("Satellite's shape", self.shape)
        form.addRow("Combined radius (m)", self.radius)
        form.addRow("Sides (m)", row(*self.sides))
        form.addRow("Model, in metres", self._file_row(self.model, "Models (*.stl *.obj)"))
        form.addRow("Attitude", self.attitude)
        form.addRow("Attitude file", self._file_row(self.aem, "AEM (*)"))
        form.addRow("Other object's radius (m)", self.other_radius)
        for choice in (self.shape, self.attitude):
            choice.currentIndexChanged.connect(self._show)
        self._show()

    @property
    def is_sphere(self) -> bool:
        return self.shape.currentIndex() == _SPHERE

    def hbr_m(self) -> float | None:
        check_radius(metres := self.radius.optional() if self.is_sphere else None)
        return metres

    def shape_reader(self, primary: StoredEphemeris) -> Callable[[], ShapeChoice | None]:
        """Takes what was typed. The function that it returns reads files, so a job calls it."""
        if self.is_sphere:
            return lambda: None
        is_box, model = self.shape.currentIndex() == _BOX, Path(self.model.text())
        body = [side.number() for side in self.sides] if is_box else model
        from_file = self.attitude.currentIndex() == _FROM_FILE
        attitude = self.aem.text() if from_file else self.attitude.currentText()
        return partial(choose_shape, body, attitude, self.other_radius.number(), primary)

    def _file_row(self, edit: QLineEdit, kinds: str) -> QHBoxLayout:
        def browse() -> None:
            edit.setText(QFileDialog.getOpenFileName(self, "Open", "", kinds)[0] or edit.text())

        return row(edit, button("Browse…", browse))

    def _show(self) -> None:
        kind, from_file = self.shape.currentIndex(), self.attitude.currentIndex() == _FROM_FILE
        turns = kind != _SPHERE
        shown = (kind == _SPHERE, kind == _BOX, kind == _HULL, turns, turns and from_file, turns)
        for line, visible in enumerate(shown, 1):  # the form's rows under the choice of shape
            self._form.setRowVisible(line, visible)
