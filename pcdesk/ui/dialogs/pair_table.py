"""The table of the pairs of ephemerides that share time, each of which can be ticked."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from pcdesk.desk.ingest.offered_pairs import OfferedPair
from pcdesk.desk.policy.texts import length_text, time_text
from pcdesk.plots.lettering import legible
from pcdesk.ui.widgets.controls import tooltip

_HEADINGS = ("Satellite", "Other object", "Shared span (UTC)", "Closest approach", "Remark")
_SATELLITE, _OTHER, _SPAN, _CLOSEST, _REMARK = range(len(_HEADINGS))
_ROWS_MEASURED = 50
_ROOT = QModelIndex()

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole


class PairModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.pairs: list[OfferedPair] = []
        self._ticks: list[bool] = []

    def offer(self, pairs: Sequence[OfferedPair]) -> None:
        self.beginResetModel()
        self.pairs, self._ticks = list(pairs), [pair.proposed for pair in pairs]
        self.endResetModel()

    def ticked(self) -> list[OfferedPair]:
        return [pair for pair, tick in zip(self.pairs, self._ticks, strict=True) if tick]

    def toggle(self, rows: Sequence[int]) -> None:
        """Tick these rows, or untick them if they all are ticked."""
        tick = not all(self._ticks[row] for row in rows)
        for row in rows:
            self._ticks[row] = tick
        self._changed()

    def swap(self, rows: Iterable[int]) -> None:
        for row in rows:
            self.pairs[row] = self.pairs[row].swapped()
        self._changed()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.pairs)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADINGS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        shown = role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _HEADINGS[section] if shown else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == _SATELLITE else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        pair, column = self.pairs[index.row()], index.column()
        if role == Role.DisplayRole:
            return legible(_cell(pair, column))
        if role == Role.ToolTipRole:
            return tooltip(_particulars(pair))
        if role == Role.CheckStateRole and column == _SATELLITE:
            return Qt.CheckState.Checked if self._ticks[index.row()] else Qt.CheckState.Unchecked
        if role == Role.TextAlignmentRole and column == _CLOSEST:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.CheckStateRole:
            return False
        self._ticks[index.row()] = Qt.CheckState(value) == Qt.CheckState.Checked
        self.dataChanged.emit(index, index)
        return True

    def _changed(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.pairs) - 1, _REMARK))


class PairTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.rows = PairModel(self)
        self.setModel(self.rows)
        self.setAccessibleName("Pairs that share time")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setResizeContentsPrecision(_ROWS_MEASURED)
        for column in (_SATELLITE, _OTHER):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self.rows.modelReset.connect(self.resizeColumnsToContents)

    def selected_rows(self) -> list[int]:
        return [index.row() for index in self.selectionModel().selectedRows()]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and (rows := self.selected_rows()):
            self.rows.toggle(rows)
        else:
            super().keyPressEvent(event)


def _cell(pair: OfferedPair, column: int) -> str:
    if column in (_SATELLITE, _OTHER):
        row = pair.primary if column == _SATELLITE else pair.secondary
        return row.name if row.designator in row.name else f"{row.name} ({row.designator})"
    if column == _SPAN:
        start, stop = time_text(pair.start, False), time_text(pair.stop, False)
        return f"{start} to {stop.removeprefix(start[:11])}"
    return length_text(pair.miss_distance_m) if column == _CLOSEST else _remark(pair)


def _remark(pair: OfferedPair) -> str:
    verdict = "comes close" if pair.close else "stays apart"
    words = ["could not be searched" if pair.tca is None else verdict]
    if pair.trial:
        words.append("trial burn")
    if pair.compared or pair.removed:
        words.append("already compared" if pair.compared else "removed earlier")
    return ", ".join(words)


def _particulars(pair: OfferedPair) -> str:
    lines = [f"{row.name}: {Path(row.file).name}" for row in (pair.primary, pair.secondary)]
    if pair.tca is not None:
        lines.append(f"They are closest at {time_text(pair.tca, False)} UTC.")
    return "\n".join(lines)
