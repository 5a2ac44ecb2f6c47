"""The table of events. It sorts and filters by itself: a proxy would call Python for each row."""

from collections.abc import Iterable
from enum import StrEnum
from operator import attrgetter
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_alarm
from pcdesk.desk.assess.ranking import open_action, urgency
from pcdesk.desk.assess.wording import action_text, cause, headline, reason
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.progress import right_of_way
from pcdesk.plots.lettering import learn_names, shown_title
from pcdesk.ui.event_list.columns import ACTION, COLUMNS, DECIDE_IN, UPDATED, WHY
from pcdesk.ui.event_list.searching import matching
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# Looking up a Qt enum costs more than all the rest of `data`, which is called for every cell.
_DISPLAY, _COLOUR, _TIP, _FONT = _ROLES = (
    Qt.ItemDataRole.DisplayRole.value,
    Qt.ItemDataRole.ForegroundRole.value,
    Qt.ItemDataRole.ToolTipRole.value,
    Qt.ItemDataRole.FontRole.value,
)


class View(StrEnum):
    UPCOMING = "Upcoming"
    CHANGED = "Changed since I looked"
    PAST = "Past"


class Row(NamedTuple):
    urgency: tuple[Any, ...]
    words: str  # what the filter looks in
    news: str  # "new", "changed" or nothing
    assessment: Assessment


class EventModel(QAbstractTableModel):
    """Nothing moves on the screen until `arrange`."""

    def __init__(self, session: Session, appearance: Appearance) -> None:
        super().__init__()
        self.shown: list[Assessment] = []
        self.counts = dict.fromkeys(View, 0)
        self.view, self.filter, self.satellite = View.UPCOMING, "", ""
        self._session, self._appearance = session, appearance
        self._rows: dict[str, Row] = {}
        self._read: set[str] = set()  # these stay among the changed until that view is left
        self._order = (0, False)
        self._bold = QFont()
        self._bold.setBold(True)

    def put(self, events: Iterable[Assessment]) -> None:
        for event in events:
            learn_names([event])
            names = (*event.results.primary, *event.results.secondary, event.id)
            state = (action_text(event), cause(event), event.level, event.status)
            words = " | ".join((*names, *state)).casefold()
            self._rows[event.id] = Row(urgency(event), words, self._news_of(event), event)

    def discard(self, ids: Iterable[str]) -> None:
        for event_id in ids:
            self._rows.pop(event_id, None)

    def note_seen(self) -> None:
        for key, row in self._rows.items():
            if row.news and not self._news_of(row.assessment):
                self._rows[key] = row._replace(news="")
                self._read.add(key)
                self.counts[View.CHANGED] = max(self.counts[View.CHANGED] - 1, 0)

    def show_view(self, view: View) -> None:
        self.view, self._read = view, set()

    def passing(self) -> list[Row]:
        """The rows of all views that pass the filter and the choice of satellite, by urgency."""
        rows = list(self._rows.values())
        if self.satellite:
            rows = [row for row in rows if self.satellite in row.assessment.event.designators]
        return sorted(matching(rows, attrgetter("words"), self.filter), key=attrgetter("urgency"))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (max(column, 0), order == Qt.SortOrder.DescendingOrder)
        self.arrange()

    @right_of_way.taken()
    def arrange(self) -> None:
        rows = self.passing()
        views = {
            View.UPCOMING: [row for row in rows if not row.assessment.past],
            View.CHANGED: [row for row in rows if row.news or row.assessment.id in self._read],
            View.PAST: [row for row in rows if row.assessment.past],
        }
        self.counts = {view: len(members) for view, members in views.items()}
        self.counts[View.CHANGED] = sum(bool(row.news) for row in views[View.CHANGED])
        events = [row.assessment for row in views[self.view]]
        number, reverse = self._order
        if number:
            column = COLUMNS[number]
            events.sort(key=column.sort_key or (lambda e: column.text(e, 0.0)), reverse=reverse)
        elif reverse:
            events.reverse()
        self.beginResetModel()
        self.shown = events
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in _ROLES or orientation != Qt.Orientation.Horizontal:
            return None
        column = COLUMNS[section]
        return {_DISPLAY: column.title, _TIP: tooltip(column.help)}.get(role)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in _ROLES:
            return None
        event, column = self.shown[index.row()], COLUMNS[index.column()]
        if role == _TIP:
            return tooltip(f"{shown_title(event)}\n{headline(event)}\n{reason(event)}")
        row = self._rows.get(event.id)
        news = row.news if row and column is UPDATED else ""
        if role == _DISPLAY:
            text = column.text(event, self._session.conditions.clock())
            return f"● {news}, {text}" if news else text
        action, theme = open_action(event), self._appearance.theme
        stands_out = column is ACTION or (column is DECIDE_IN and action and action.needs_decision)
        if role == _FONT:
            return self._bold if action and stands_out else None
        if column is WHY and burn_alarm(event):
            return QColor(theme.colour_of(Level.RED))
        if news:
            return QColor(theme.accent)
        return QColor(theme.colour_of(action)) if stands_out or action is None else None

    def _news_of(self, event: Assessment) -> str:
        session = self._session
        if event.past or session.replaying:
            return ""
        return session.memory.news_of(session.assessed.by_policy(event))
