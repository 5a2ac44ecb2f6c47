"""The table of events, which keeps its selection and its place while the events change."""

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QTableView

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.ui.event_list.cells import TREND_WIDTH_PX, Cells
from pcdesk.ui.event_list.columns import ACTION, COLUMNS, DECIDE_IN, TREND, UPDATED
from pcdesk.ui.event_list.model import EventModel
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance

_FIRST_MEASURED, _SPREAD = 60, 16  # rows
_PADDING_PX = 14


class EventTable(QTableView):
    looked_at = Signal(object)  # the assessments that the operator has just left and picked

    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self.events = EventModel(selected.session, appearance)
        self.wanted: Assessment | None = None  # to select at the next arrangement
        self.if_empty = ""
        self._selected = selected
        self._restoring = False
        self._natural_px = [0] * len(COLUMNS)
        # The texts of the rows last measured. Those that follow the clock are soon renewed, since
        # every event is assessed again each minute.
        self._measured: dict[Assessment, list[str]] = {}
        self._set_up()
        self.setItemDelegate(Cells(self, self.events, appearance))
        self._countdown = QTimer(self, interval=1000)
        self._countdown.timeout.connect(self.viewport().update)
        self._countdown.start()
        self.events.modelAboutToBeReset.connect(self._remember)
        self.events.modelReset.connect(self._restore)
        self.selectionModel().currentRowChanged.connect(self._on_picked)
        self.clicked.connect(self._on_picked)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def updateGeometries(self) -> None:
        """Room that would show only a part of a row is left blank."""
        super().updateGeometries()
        rows = self.viewport().rect()
        part = rows.height() % self.verticalHeader().defaultSectionSize()
        self.viewport().setMask(rows.adjusted(0, 0, 0, -part))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.events.shown:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
                painter.drawText(
                    self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.if_empty
                )

    def _set_up(self) -> None:
        self.setModel(self.events)
        self.setAccessibleName("Events")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def _measure_columns(self) -> None:
        """Of a long list, the first rows and some evenly spread ones stand for all."""
        shown, now = self.events.shown, self._selected.session.conditions.clock()
        sample = shown[:_FIRST_MEASURED] + shown[_FIRST_MEASURED :: len(shown) // _SPREAD + 1]
        self._measured = {
            event: self._measured.get(event) or [column.text(event, now) for column in COLUMNS]
            for event in sample
        }
        font = self.font()
        font.setBold(True)
        for number, column in enumerate(COLUMNS):
            metrics = QFontMetrics(font) if column in (ACTION, DECIDE_IN) else self.fontMetrics()
            texts = {cells[number] for cells in self._measured.values()}
            if column is UPDATED and not all(event.past for event in sample):
                texts = {f"● changed, {text}" for text in texts}
            width = (
                max(map(metrics.horizontalAdvance, texts | {f"{column.title}   "})) + _PADDING_PX
            )
            self._natural_px[number] = TREND_WIDTH_PX if column is TREND else width

    def _fit_columns(self) -> None:
        """Spare room is shared out. If there is too little, the widest columns give way."""
        widths, room = self._natural_px, self.viewport().width()
        limit = max(widths)
        while limit > 0 and sum(min(width, limit) for width in widths) > room:
            limit -= 2
        spare = max(room - sum(widths), 0) // len(widths)
        for number, width in enumerate(widths):
            self.setColumnWidth(number, min(width, limit) + spare)

    def _remember(self) -> None:
        self._scrolled_to = self.verticalScrollBar().value()

    def _restore(self) -> None:
        wanted, self.wanted = self.wanted, None
        shown, row = self.events.shown, self._row_of(wanted or self._selected.assessment)
        self._measure_columns()
        self._fit_columns()
        self._restoring = True
        if shown:
            self.selectRow(row or 0)
        self._restoring = False
        self.verticalScrollBar().setValue(self._scrolled_to)
        if shown and (wanted is not None or row is None):
            self.scrollTo(self.events.index(row or 0, 0))
        self._selected.select(self._latest(shown[row or 0]) if shown else None)

    def _row_of(self, was: Assessment | None) -> int | None:
        """An earlier message changes an event's id, so this falls back on its pair and TCA."""
        if was is None:
            return None
        pair, window_s = was.event.anchor.pair, self._selected.session.settings.window_s
        alike = [
            (other.id != was.id, abs(other.tca - was.tca), row)
            for row, other in self.events.shown_of(pair).items()
            if other.id == was.id or abs(other.tca - was.tca) <= window_s
        ]
        return min(alike)[2] if alike else None

    def _latest(self, event: Assessment) -> Assessment:
        return self._selected.session.assessed.events.get(event.id, event)

    def _on_picked(self, index: QModelIndex) -> None:
        if index.isValid() and not self._restoring:
            left, picked = self._selected.assessment, self._latest(self.events.shown[index.row()])
            self._selected.select(picked)
            self.looked_at.emit([picked] if left is None else [left, picked])
