"""The table of events. It sorts and filters by itself: a proxy would call Python for each row."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from pcdesk.desk.assess.assessment import CLASS_ORDER, Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.ranking import needs_decision, open_action, urgency
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.assess.wording import action_text as advice
from pcdesk.desk.assess.wording import headline
from pcdesk.desk.assess.wording import reason as grounds
from pcdesk.desk.policy.texts import ABSENT, duration_text, pc_text, time_text
from pcdesk.engine.progress import right_of_way
from pcdesk.plots.lettering import learn_names, shown_name, shown_title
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
    assessment: Assessment


def _symbol(assessment: Assessment, _now: float) -> str:
    return assessment.level.symbol + ("*" if is_uncertain(assessment) else "")


def _to_tca(assessment: Assessment, now: float) -> str:
    if assessment.past:
        return f"past, {duration_text(assessment.time_to_tca_s, brief=True)}"
    return duration_text(assessment.tca - now) if assessment.tca > now else "past"


def _to_deadline(assessment: Assessment, now: float) -> str:
    if not needs_decision(assessment):
        return ABSENT
    return duration_text(assessment.deadline - now) if assessment.deadline > now else "overdue"


def _class_rank(assessment: Assessment) -> int:
    return (
        len(CLASS_ORDER)
        if assessment.dst_class is None
        else CLASS_ORDER.index(assessment.dst_class)
    )


def _status(assessment: Assessment) -> str:
    return "archived" if assessment.event.archived else assessment.status.value


def _what_next(assessment: Assessment) -> str:
    settled = not (is_open(assessment) or assessment.past)
    return (
        f"{_status(assessment).capitalize()}; {advice(assessment)}"
        if settled
        else advice(assessment)
    )


COLUMNS = [
    Column("!", 32, _symbol, urgency),
    Column("Primary", 100, lambda e, _: shown_name(e.results.primary)),
    Column("Secondary", 116, lambda e, _: shown_name(e.results.secondary)),
    Column("To TCA", 84, _to_tca, lambda e: (e.past, e.tca)),
    Column("Pc", 64, lambda e, _: pc_text(e.pc_result.pc), lambda e: -(e.pc_result.pc or 0.0)),
    Column("Class", 168, lambda e, _: _what_next(e), _class_rank),
    Column("Decide in", 84, _to_deadline, lambda e: (not is_open(e), e.deadline)),
    Column("Status", 84, lambda e, _: _status(e)),
    Column("TCA (UTC)", 134, lambda e, _: time_text(e.tca), lambda e: e.tca),
    Column("Method", 72, lambda e, _: e.pc_result.method_label),
    Column(
        "Messages", 72, lambda e, _: str(e.event.message_count), lambda e: -e.event.message_count
    ),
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
        for assessment in events:
            learn_names([assessment])
            names = (assessment.title, assessment.id, assessment.level)
            words = " ".join((*names, _status(assessment), advice(assessment)))
            self._rows[assessment.id] = Row(urgency(assessment), words.casefold(), assessment)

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
        events = [row.assessment for row in rows]
        if column:
            _, _, text, sort_key = COLUMNS[column]
            events.sort(key=sort_key or (lambda assessment: text(assessment, 0.0)), reverse=reverse)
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
            return "By urgency: ▲ red, ■ yellow, ? unknown, ● green. * Read the caveats."
        return None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _COLOUR, _TIP, _SPOKEN):
            return None
        assessment, column = self.shown[index.row()], index.column()
        if role == _COLOUR:
            theme = self._appearance.theme
            if column in LEVEL_COLUMNS:
                return QColor(theme.colour_of(open_action(assessment)))
            return None if is_open(assessment) or assessment.past else QColor(theme.faint)
        if role == _TIP:
            return tooltip(
                f"{shown_title(assessment)}\n{headline(assessment)} {grounds(assessment)}"
            )
        if role == _SPOKEN and column == 0:
            return assessment.level.value
        return COLUMNS[column].text(assessment, self._clock())
