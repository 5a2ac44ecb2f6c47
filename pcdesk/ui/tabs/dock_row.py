"""The docks of one tab, side by side until the operator moves them."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from pcdesk.ui.widgets.controls import tooltip
from pcdesk.ui.widgets.glossary import definition

TERMS = {
    "Impact plane": ["Impact plane"],
    "Collision rate": ["Collision rate"],
    "Instantaneous Pc": ["Instantaneous Pc"],
    "Pl / Bel": ["Pl", "Bel"],
    "Scaled Pc over time": ["Scaled Pc"],
    "Weights and class": ["Class"],
    "Three practices": ["Class", "T₁ and T₂", "Focal element"],
    "Doubts": ["Doubt"],
}


def as_text(state: QByteArray) -> str:
    return bytes(state.toBase64().data()).decode("ascii")


def as_state(text: str) -> QByteArray:
    return QByteArray.fromBase64(text.encode())


class DockRow(QMainWindow):
    def __init__(self, columns: Sequence[Mapping[str, QWidget]], layout: str | None) -> None:
        """The views of one column lie behind each other, each under its title."""
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockNestingEnabled(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._columns = [[_dock(*entry) for entry in views.items()] for views in columns]
        self.was_shown = False  # until then its docks have no sizes worth keeping
        self._to_share_out = True
        self.arrange(layout)

    def arrange(self, layout: str | None) -> None:
        fronts = [docks[0] for docks in self._columns]
        for dock in (dock for docks in self._columns for dock in docks):
            dock.setFloating(False)
            self.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, dock)
        for left, right in pairwise(fronts):
            self.splitDockWidget(left, right, Qt.Orientation.Horizontal)
        for front, *behind in self._columns:
            for dock in behind:
                self.tabifyDockWidget(front, dock)
            front.raise_()
        self._to_share_out = not (layout and self.restoreState(as_state(layout)))
        if self.isVisible():
            self._share_out()

    def showEvent(self, event: QShowEvent) -> None:
        self.was_shown = True
        self._share_out()

    def _share_out(self) -> None:
        if self._to_share_out:
            self._to_share_out, fronts = False, [docks[0] for docks in self._columns]
            self.resizeDocks(fronts, [1000] * len(fronts), Qt.Orientation.Horizontal)


def _dock(title: str, view: QWidget) -> QDockWidget:
    dock, features = QDockWidget(title), QDockWidget.DockWidgetFeature
    dock.setObjectName(title)
    dock.setFeatures(features.DockWidgetMovable | features.DockWidgetFloatable)
    dock.setToolTip(tooltip("\n".join(map(definition, TERMS.get(title, ())))))
    dock.setWidget(view)
    return dock
