"""The list of events, which keeps its selection and its place while the events change."""

from collections.abc import Iterable

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.ui.event_list.model import COLUMNS, LEVEL_COLUMNS, EventModel, Index
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance


class _KeepsItsColour(QStyledItemDelegate):
    """A level stays red or green in the selected row too."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        palette = option.palette
        palette.setBrush(QPalette.ColorRole.HighlightedText, palette.text())


class EventTable(QTableView):
    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self._selected, assessed = selected, selected.session.assessed
        self._keep_selection = False  # while the list first fills, the most urgent is selected
        self._restoring = False
        self.events = EventModel(appearance, lambda: assessed.conditions.clock())
        self.filter = QLineEdit(placeholderText="Filter by name, number, level or status (Ctrl+F)")
        self.filter.setClearButtonEnabled(True)
        self.filter.textChanged.connect(self.events.set_filter)
        self.filter.returnPressed.connect(self.setFocus)
        self._set_up_table()
        self._arrange_soon = QTimer(self, singleShot=True, interval=400)
        self._arrange_soon.timeout.connect(self.events.arrange)
        self._countdown = QTimer(self, interval=1000)
        self._countdown.timeout.connect(self.viewport().update)
        self._countdown.start()
        assessed.updated.connect(self._on_updated)
        assessed.removed.connect(self.events.discard)
        assessed.settled.connect(self._on_settled)
        self.events.modelAboutToBeReset.connect(self._remember)
        self.events.modelReset.connect(self._restore)
        self.selectionModel().currentRowChanged.connect(self._on_current)

    def listed(self) -> list[Assessment]:
        return list(self.events.shown)

    def filtered(self) -> list[Assessment] | None:
        """The events that pass the filter, or None if there is no filter."""
        return self.listed() if self.filter.text().strip() else None

    def select_event(self, event_id: str) -> None:
        self.filter.clear()
        self.events.arrange()
        self._keep_selection = True
        for row, event in enumerate(self.events.shown):
            if event.id == event_id:
                self.selectRow(row)

    def follow_the_most_urgent(self) -> None:
        self._keep_selection = False

    def _set_up_table(self) -> None:
        self.setModel(self.events)
        self.setAccessibleName("Events")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsMovable(True)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        scale = self.fontMetrics().horizontalAdvance("0" * 10) / 76
        for number, column in enumerate(COLUMNS):
            self.setColumnWidth(number, round(column.width * scale))
        for number in LEVEL_COLUMNS:
            self.setItemDelegateForColumn(number, _KeepsItsColour(self))
        self.setSortingEnabled(True)

    def _on_updated(self, events: Iterable[Assessment]) -> None:
        self.events.put(events)
        if not self._arrange_soon.isActive():
            self._arrange_soon.start()

    def _on_settled(self) -> None:
        self.events.arrange()
        # From here on, news must not pull the selection from under the operator.
        self._keep_selection = bool(self.events.shown)

    def _remember(self) -> None:
        self._arrange_soon.stop()
        self._scrolled_to = self.horizontalScrollBar().value(), self.verticalScrollBar().value()

    def _restore(self) -> None:
        shown, row = self.events.shown, self._row_to_select()
        self._restoring = True
        if row is not None:
            self.selectRow(row)
        self._restoring = False
        self.horizontalScrollBar().setValue(self._scrolled_to[0])
        self.verticalScrollBar().setValue(self._scrolled_to[1])
        self._selected.select(None if row is None else self._latest(shown[row]))

    def _row_to_select(self) -> int | None:
        shown, was = self.events.shown, self._selected.assessment
        if was is not None and self._keep_selection:
            # An earlier message changes an event's id, so fall back on its pair and TCA.
            pair, window_s = was.event.anchor.pair, self._selected.session.settings.window_s
            alike = [
                (other.id != was.id, abs(other.tca - was.tca), row)
                for row, other in enumerate(shown)
                if other.event.anchor.pair == pair
                and (other.id == was.id or abs(other.tca - was.tca) <= window_s)
            ]
            if alike:
                return min(alike)[2]
        return 0 if shown else None

    def _latest(self, event: Assessment) -> Assessment:
        return self._selected.session.assessed.events.get(event.id, event)

    def _on_current(self, index: QModelIndex) -> None:
        if index.isValid() and not self._restoring:
            self._keep_selection = True
            self._selected.select(self._latest(self.events.shown[index.row()]))
