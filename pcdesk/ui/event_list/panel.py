"""The home of a shift: the list with its views and filters, and the fleet's timeline."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QStackedWidget, QTabBar, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.events.history_cut import left_out_text
from pcdesk.engine.progress import right_of_way
from pcdesk.plots.lettering import shown_name
from pcdesk.ui.event_list.fleet import FleetPanel
from pcdesk.ui.event_list.model import View
from pcdesk.ui.event_list.table import EventTable
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import NO_MARGINS, button, column, flat_tabs, row, tooltip

TIMELINE = "Timeline"
VIEWS = [*View, TIMELINE]
_IF_EMPTY = {
    View.UPCOMING: "No event lies ahead.",
    View.CHANGED: "Nothing has changed since you looked.",
    View.PAST: "No event is past.",
}


class EventList(QWidget):
    arranged = Signal()

    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self._selected, self._session = selected, selected.session
        # As the list fills, the most urgent event of these pairs is selected. None stands for all
        # pairs, and it is empty once the selection is the operator's.
        self._follows: Collection[str] | None = None
        self._resumes = ""  # the id of the event to go back to, after a restart or a replay
        self._is_start = True
        self._as_of: float | None = None
        self._satellites: dict[str, str] = {}
        self.table = EventTable(selected, appearance)
        self.events = self.table.events
        self.fleet = FleetPanel(self._session, appearance, self._passing)
        self.views = flat_tabs(QTabBar())
        self.filter = QLineEdit(placeholderText="Filter (Ctrl+F)", clearButtonEnabled=True)
        self.satellite = QComboBox()
        self.all_seen = button("Mark all as seen", self.see_all)
        self._pages = QStackedWidget()
        self._arrange_soon = QTimer(self, singleShot=True, interval=400)
        self._lay_out()
        self._connect()

    def listed(self) -> list[Assessment]:
        return list(self.events.shown)

    def filtered(self) -> list[Assessment] | None:
        """The events that pass the filter and the choice of satellite; None without either."""
        return self._passing() if self.events.filter.strip() or self.events.satellite else None

    def show_view(self, name: str) -> None:
        self.views.setCurrentIndex(VIEWS.index(name))

    def select_event(self, event_id: str) -> None:
        if (event := self._session.assessed.events.get(event_id)) is not None:
            self._follows = ()
            self._bring_up(event)
            self._see([event])

    def follow(self, pairs: Collection[str]) -> None:
        """Select the most urgent event of these pairs of objects, once it is listed."""
        self._follows, self._resumes = pairs, ""

    def resume(self, view: str, event_id: str) -> None:
        """Go back to where the operator was, unless that event has passed meanwhile."""
        is_costly = view == View.PAST and self._session.conditions.history_cut is not None
        if view in VIEWS and not is_costly:
            self.show_view(view)
        self._resumes = event_id

    def see_all(self) -> None:
        self._see(self._passing())
        self._on_view()

    def _lay_out(self) -> None:
        for number, name in enumerate(VIEWS):
            self.views.addTab(name)
            self.views.setTabToolTip(number, f"Alt+{number + 1}")
        self.views.setUsesScrollButtons(False)
        self.views.setAccessibleName("Views of the list")
        self.filter.setToolTip(tooltip("By name, number, action, reason, level or status."))
        self.filter.setFixedWidth(220)
        self.satellite.addItem("All satellites", "")
        self.satellite.setAccessibleName("Satellite")
        self.satellite.setFixedWidth(190)
        self._pages.addWidget(self.table)
        self._pages.addWidget(self.fleet)
        bar = row(
            self.views, None, self.all_seen, self.satellite, self.filter, margins=(0, 2, 6, 2)
        )
        bar.setSpacing(6)
        self.setLayout(column(bar, self._pages, grows=self._pages, margins=NO_MARGINS, spacing=0))

    def _connect(self) -> None:
        assessed = self._session.assessed
        assessed.updated.connect(self._on_updated)
        assessed.removed.connect(self.events.discard)
        assessed.removed.connect(self._session.memory.forget)
        assessed.settled.connect(self._on_settled)
        self._session.conditions_changed.connect(self._follow_into_replay)
        self._session.brought.connect(self.follow)
        self._session.memory.seen_changed.connect(self._on_seen)
        self._arrange_soon.timeout.connect(self._arrange)
        self.events.modelReset.connect(self._on_arranged)
        self.table.looked_at.connect(self._on_looked_at)
        self.fleet.picked.connect(self.select_event)
        self.views.currentChanged.connect(self._on_view)
        self.filter.textChanged.connect(self._on_filter)
        self.filter.returnPressed.connect(self.table.setFocus)
        self.satellite.currentIndexChanged.connect(self._on_filter)

    def _passing(self) -> list[Assessment]:
        return [row.assessment for row in self.events.passing()]

    def _on_updated(self, events: Collection[Assessment]) -> None:
        self.events.put(events)
        if not self._session.replaying:
            self._session.memory.forget(event.id for event in events if event.past)
        if not self._arrange_soon.isActive():
            self._arrange_soon.start()

    def _follow_into_replay(self) -> None:
        """An event that is past now lies ahead in a replay, and so moves to another view."""
        if self._session.conditions.as_of != self._as_of:
            self._as_of, event = self._session.conditions.as_of, self._selected.assessment
            self._follows, self._resumes = None, event.id if event else ""
            self._is_start = False

    def _on_settled(self) -> None:
        if self._arrange():  # from here on, news must not pull the selection from the operator
            self._follows, self._resumes = (), ""
        self._list_satellites()

    @right_of_way.taken()
    def _arrange(self) -> bool:
        """Returns whether an event that is being followed was selected."""
        followed = self.events.most_urgent(self._follows)
        resumed = self._session.assessed.events.get(self._resumes)
        if resumed and resumed.past and self._is_start and self.events.view is not View.PAST:
            resumed = None
        if followed:
            self._bring_up(resumed or followed)
        else:
            self.events.arrange()
        return bool(followed)

    def _bring_up(self, event: Assessment) -> None:
        """Change no more of the view and the filters than it takes to show this event."""
        self.table.wanted = event
        self.events.arrange()  # the table then selects the wanted event, if it is listed
        if self._selected.assessment is None or self._selected.assessment.id != event.id:
            self.filter.clear()
            self.satellite.setCurrentIndex(0)
            self.show_view(View.PAST if event.past else View.UPCOMING)
            self.table.wanted = event
            self.events.arrange()

    def _on_view(self) -> None:
        name = VIEWS[self.views.currentIndex()]
        self._pages.setCurrentWidget(self.fleet if name == TIMELINE else self.table)
        self.events.show_view(View.UPCOMING if name == TIMELINE else View(name))
        self._session.memory.keep(view=name)
        if name == View.PAST:
            self._session.open_history()
        self.events.arrange()

    def _on_filter(self) -> None:
        self.events.filter = self.filter.text()
        self.events.satellite = self.satellite.currentData() or ""
        self.events.arrange()

    def _on_arranged(self) -> None:
        self._arrange_soon.stop()
        narrowed = self.events.filter.strip() or self.events.satellite
        none_passes = f"No event here passes the filter.{left_out_text(self._session.conditions)}"
        self.table.if_empty = none_passes if narrowed else _IF_EMPTY[self.events.view]
        self._show_counts()
        self.fleet.invalidate()
        self.arranged.emit()

    def _show_counts(self) -> None:
        for number, view in enumerate(View):
            more = view is View.PAST and self._session.conditions.history_cut is not None
            self.views.setTabText(number, f"{view}  {self.events.counts[view]:,}{'+' * more}")
        self.all_seen.setVisible(self.events.counts[View.CHANGED] > 0)

    def _list_satellites(self) -> None:
        names = {key: shown_name(name) for key, name in self.events.satellites().items()}
        if names == self._satellites:
            return
        self._satellites, chosen = names, self.events.satellite
        self.satellite.blockSignals(True)
        while self.satellite.count() > 1:
            self.satellite.removeItem(self.satellite.count() - 1)
        for designator in sorted(names, key=names.__getitem__):
            self.satellite.addItem(names[designator], designator)
        self.satellite.setCurrentIndex(max(self.satellite.findData(chosen), 0))
        self.satellite.blockSignals(False)
        if chosen and chosen not in names:
            self._on_filter()

    def _on_looked_at(self, events: Iterable[Assessment]) -> None:
        self._follows = ()
        self._see(events)

    def _see(self, events: Iterable[Assessment]) -> None:
        if not self._session.replaying:
            self._session.memory.see(map(self._session.assessed.by_policy, events))

    def _on_seen(self) -> None:
        self.events.note_seen()
        self._show_counts()
        self.table.viewport().update()
