"""The table of events. It sorts and filters by itself: a proxy would call Python for each row."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from operator import attrgetter
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_alarm
from pcdesk.desk.assess.ranking import open_action, urgency
from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.assess.wording import action_text, cause, headline, reason
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.progress import right_of_way
from pcdesk.plots.lettering import learn_names, shown_title
from pcdesk.report.sections.fleet import Kind, kind_of
from pcdesk.ui.event_list.columns import ACTION, COLUMNS, DECIDE_IN, UPDATED, WHY
from pcdesk.ui.event_list.searching import matching
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_URGENCY = attrgetter("urgency")
# Looking up a Qt enum is slow, and the header asks for many roles.
_DISPLAY, _TIP = _ROLES = (Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value)


class View(StrEnum):
    UPCOMING = "Upcoming"
    CHANGED = "Changed since I looked"
    PAST = "Past"


class Look(NamedTuple):
    """How a cell is shown."""

    text: str
    colour: str | None  # None for the usual one
    is_bold: bool = False


@dataclass(slots=True, kw_only=True, eq=False)
class Row:
    """What is asked of every event at each arrangement. Asking the assessments would stall it."""

    id: str
    pair: str
    satellite: tuple[str, ObjectName]  # its designator, and what the messages call it
    past: bool
    kind: Kind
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
        self.kinds: Counter[Kind] = Counter()  # of all events, whatever is shown
        self.view, self.filter, self.satellite = View.UPCOMING, "", ""
        self._session, self._appearance = session, appearance
        self._rows: dict[str, Row] = {}
        self._ranked: list[Row] = []  # by urgency, so the past ones come last
        self._shown_rows: list[Row] = []
        self._sort_keys: dict[str, Any] = {}  # by id, in the column that the list is sorted by
        self._read: set[str] = set()  # these stay among the changed until that view is left
        self._order = (0, False)

    def put(self, events: Iterable[Assessment]) -> None:
        for event in events:
            learn_names([event])
            names = (*event.results.primary, *event.results.secondary, event.id)
            state = (action_text(event), cause(event), event.level, event.status)
            row = Row(
                id=event.id,
                pair=event.event.anchor.pair,
                satellite=(event.satellite, event.results.primary),
                past=event.past,
                kind=kind_of(event),
                urgency=urgency(event),
                words=" | ".join((*names, *state)).casefold(),
                news=self._news_of(event),
                assessment=event,
            )
            self.discard([row.id])
            self._rows[row.id] = row
            insort(self._ranked, row, key=_URGENCY)
            self.kinds[row.kind] += 1

    def discard(self, ids: Iterable[str]) -> None:
        for event_id in ids:
            if row := self._rows.pop(event_id, None):
                place = bisect_left(self._ranked, row.urgency, key=_URGENCY)
                del self._ranked[self._ranked.index(row, place)]
                self.kinds[row.kind] -= 1
                self._sort_keys.pop(event_id, None)

    def most_urgent(self, pairs: Collection[str] | None) -> Assessment | None:
        """Among the events of these pairs of objects, or among all."""
        if pairs is not None and not pairs:
            return None
        rows = (row for row in self._ranked if pairs is None or row.pair in pairs)
        return next((row.assessment for row in rows), None)

    def shown_of(self, pair: str) -> dict[int, Assessment]:
        """The events of one pair of objects, by their places in the table."""
        return {n: row.assessment for n, row in enumerate(self._shown_rows) if row.pair == pair}

    def satellites(self) -> dict[str, ObjectName]:
        return dict(map(attrgetter("satellite"), self._rows.values()))

    def note_seen(self) -> None:
        for key, row in self._rows.items():
            if row.news and not self._news_of(row.assessment):
                row.news = ""
                self._read.add(key)
                self.counts[View.CHANGED] = max(self.counts[View.CHANGED] - 1, 0)

    def show_view(self, view: View) -> None:
        self.view, self._read = view, set()

    def passing(self) -> Sequence[Row]:
        """The rows of all views that pass the filter and the choice of satellite, by urgency.

        They may be the model's own list, which the next `put` changes.
        """
        rows = self._ranked
        if self.satellite:
            rows = [row for row in rows if self.satellite in row.assessment.event.designators]
        return matching(rows, attrgetter("words"), self.filter)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (max(column, 0), order == Qt.SortOrder.DescendingOrder)
        self._sort_keys.clear()
        self.arrange()

    @right_of_way.taken()
    def arrange(self) -> None:
        rows = self.passing()
        cut = bisect_left(rows, True, key=attrgetter("past"))
        news = sum(map(bool, map(attrgetter("news"), rows[:cut])))
        self.counts = {View.UPCOMING: cut, View.CHANGED: news, View.PAST: len(rows) - cut}
        if self.view is View.CHANGED:
            shown = [row for row in rows if row.news or row.id in self._read]
        else:
            shown = list(rows[cut:] if self.view is View.PAST else rows[:cut])
        number, reverse = self._order
        if number:
            shown.sort(key=self._sort_key, reverse=reverse)
        elif reverse:
            shown.reverse()
        self.beginResetModel()
        self._shown_rows, self.shown = shown, [row.assessment for row in shown]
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
        event = self.shown[index.row()]
        if role == _TIP:
            return tooltip(f"{shown_title(event)}\n{headline(event)}\n{reason(event)}")
        return self.look(index.row(), index.column()).text

    def look(self, place: int, column_number: int) -> Look:
        event, column, theme = self.shown[place], COLUMNS[column_number], self._appearance.theme
        text, action = column.text(event, self._session.conditions.clock()), open_action(event)
        if column is UPDATED and (row := self._rows.get(event.id)) and row.news:
            return Look(f"● {row.news}, {text}", theme.accent)
        if column is WHY and burn_alarm(event):
            return Look(text, theme.colour_of(Level.RED))
        if action is None:
            return Look(text, theme.colour_of(None))
        stands_out = column is ACTION or (column is DECIDE_IN and action.needs_decision)
        return Look(text, theme.colour_of(action) if stands_out else None, stands_out)

    def _sort_key(self, row: Row) -> Any:
        if row.id not in self._sort_keys:
            column, event = COLUMNS[self._order[0]], row.assessment
            key = column.sort_key(event) if column.sort_key else column.text(event, 0.0)
            self._sort_keys[row.id] = key
        return self._sort_keys[row.id]

    def _news_of(self, event: Assessment) -> str:
        session = self._session
        if event.past or session.replaying:
            return ""
        return session.memory.news_of(session.assessed.by_policy(event))
