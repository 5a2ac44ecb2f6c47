"""The table of events. It sorts and filters by itself: a proxy would call Python for each row."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from pcdesk.desk.assessment import CLASS_ORDER, Assessment
from pcdesk.desk.verdict import grounds, headline, uncertain
from pcdesk.desk.words import ABSENT, duration_text, pc_text, time_text
from pcdesk.engine.progress import right_of_way
from pcdesk.report.sections.fleet import advice
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# Looking up a Qt enum costs more than all the rest of `data`, which is called for every cell.
_DISPLAY, _COLOUR, _TIP, _SPOKEN = (
    Qt.ItemDataRole.DisplayRole.value,
    Qt.ItemDataRole.ForegroundRole.value,
    Qt.ItemDataRole.ToolTipRole.value,
    Qt.ItemDataRole.AccessibleTextRole.value,
)


class Column(NamedTuple):
    title: str
    width: int
    text: Callable[[Assessment, float], str]  # takes the event and the present time
    sort_key: Callable[[Assessment], Any] | None = None  # without one, the column sorts by text


class Row(NamedTuple):
    urgency: tuple[Any, ...]
    words: str  # what the filter looks in
    event: Assessment


def _symbol(event: Assessment, _now: float) -> str:
    return event.level.symbol + ("*" if uncertain(event) else "")


def _to_tca(event: Assessment, now: float) -> str:
    if event.past:
        return f"past, {duration_text(event.time_to_tca_s, brief=True)}"
    return duration_text(event.tca - now) if event.tca > now else "past"


def _to_deadline(event: Assessment, now: float) -> str:
    if not event.needs_decision:
        return ABSENT
    return duration_text(event.deadline - now) if event.deadline > now else "overdue"


def _class_rank(event: Assessment) -> int:
    return len(CLASS_ORDER) if event.dst_class is None else CLASS_ORDER.index(event.dst_class)


def _status(event: Assessment) -> str:
    return "archived" if event.case.archived else event.status.value


def _what_next(event: Assessment) -> str:
    settled = not (event.open or event.past)
    return f"{_status(event).capitalize()}; {advice(event)}" if settled else advice(event)


COLUMNS = [
    Column("!", 32, _symbol, lambda e: e.urgency),
    Column("Primary", 100, lambda e, _: e.findings.primary.name),
    Column("Secondary", 116, lambda e, _: e.findings.secondary.name),
    Column("To TCA", 84, _to_tca, lambda e: (e.past, e.tca)),
    Column("Pc", 64, lambda e, _: pc_text(e.risk.pc), lambda e: -(e.risk.pc or 0.0)),
    Column("Class", 168, lambda e, _: _what_next(e), _class_rank),
    Column("Decide in", 84, _to_deadline, lambda e: (not e.open, e.deadline)),
    Column("Status", 84, lambda e, _: _status(e)),
    Column("TCA (UTC)", 134, lambda e, _: time_text(e.tca), lambda e: e.tca),
    Column("Method", 72, lambda e, _: e.risk.method_label),
    Column("Messages", 72, lambda e, _: str(e.findings.cdm_count), lambda e: -e.findings.cdm_count),
]
LEVEL_COLUMNS = (0, 4)


class EventModel(QAbstractTableModel):
    def __init__(self, appearance: Appearance, clock: Callable[[], float]) -> None:
        super().__init__()
        self.shown: list[Assessment] = []
        self._appearance, self._clock = appearance, clock
        self._rows: dict[str, Row] = {}
        self._terms: list[str] = []
        self._order = (0, False)

    def put(self, events: Iterable[Assessment]) -> None:
        """Nothing moves on the screen until `arrange`."""
        for event in events:
            words = f"{event.title} {event.id} {event.level} {_status(event)} {advice(event)}"
            self._rows[event.id] = Row(event.urgency, words.casefold(), event)

    def discard(self, ids: Iterable[str]) -> None:
        for event_id in ids:
            self._rows.pop(event_id, None)

    def set_filter(self, text: str) -> None:
        self._terms = text.casefold().split()
        self.arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (max(column, 0), order == Qt.SortOrder.DescendingOrder)
        self.arrange()

    @right_of_way.taken()
    def arrange(self) -> None:
        rows = list(self._rows.values())
        for term in self._terms:
            rows = [row for row in rows if term in row.words]
        column, reverse = self._order
        rows.sort(key=lambda row: row.urgency, reverse=reverse and not column)
        events = [row.event for row in rows]
        if column:
            _, _, text, sort_key = COLUMNS[column]
            events.sort(key=sort_key or (lambda event: text(event, 0.0)), reverse=reverse)
        self.beginResetModel()
        self.shown = events
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and orientation == Qt.Orientation.Horizontal:
            return COLUMNS[section].title
        if role == _TIP and section == 0:
            return "By urgency: ▲ red, ■ yellow, ? unknown, ● green. * Read the warnings."
        return None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _COLOUR, _TIP, _SPOKEN):
            return None
        event, column = self.shown[index.row()], index.column()
        if role == _COLOUR:
            theme = self._appearance.theme
            if column in LEVEL_COLUMNS:
                return QColor(theme.levels[event.level])
            return None if event.open or event.past else QColor(theme.faint)
        if role == _TIP:
            return tooltip(f"{event.title}\n{headline(event)} {grounds(event)}")
        if role == _SPOKEN and column == 0:
            return event.level.value
        return COLUMNS[column].text(event, self._clock())
