"""The list over the selected event, the docks around them, and their layout across restarts."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMainWindow, QSplitter

from pcdesk.ui.event_list.panel import EventList
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.tabs.dock_row import as_state, as_text
from pcdesk.ui.tabs.event_tabs import EventTabs
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import NO_MARGINS, column, holding
from pcdesk.ui.window.problems_dock import ProblemsDock
from pcdesk.ui.window.verdict_bar import VerdictBar
from pcdesk.ui.window.what_if_dock import WhatIfDock

_LIST_SHARE = 0.37  # of the height


class Workspace(QSplitter):
    def __init__(
        self, window: QMainWindow, selected: SelectedEvent, appearance: Appearance
    ) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._window, self._memory = window, selected.session.memory
        self.selected, self.appearance = selected, appearance
        self.event_list = EventList(selected, appearance)
        self.verdict = VerdictBar(selected, appearance)
        self.tabs = EventTabs(selected, appearance)
        self.what_if = WhatIfDock(selected.session)
        self.problems = ProblemsDock(selected.session)
        self._is_divided = False
        self.addWidget(self.event_list)
        lower = column(self.verdict, self.tabs, grows=self.tabs, margins=NO_MARGINS, spacing=0)
        self.addWidget(holding(lower))
        self.setChildrenCollapsible(False)
        self._place_docks()
        selected.changed.connect(self._keep_selection)
        self.tabs.currentChanged.connect(lambda: self._memory.keep(tab=self.tabs.current))

    def show_problems(self) -> None:
        self.problems.show()
        self._window.resizeDocks([self.problems], [130], Qt.Orientation.Vertical)

    def toggle_what_if(self) -> None:
        self.what_if.setVisible(self.what_if.isHidden())
        self.what_if.setFocus()

    def toggle_list(self) -> None:
        self.event_list.setVisible(self.event_list.isHidden())

    def restore_layout(self) -> None:
        kept = self._memory.kept
        self._window.restoreGeometry(as_state(kept.layout.get("geometry", "")))
        self._window.restoreState(as_state(kept.layout.get("docks", "")))
        self.problems.hide()
        self._is_divided |= self.restoreState(as_state(kept.layout.get("divider", "")))
        self.tabs.restore(kept.layout)
        self.tabs.open_tab(kept.tab)
        self.event_list.resume(kept.view, kept.event)

    def keep_layout(self) -> None:
        states = {
            name: host.saveState() for name, host in self.tabs.hosts.items() if host.was_shown
        }
        states |= {"geometry": self._window.saveGeometry(), "docks": self._window.saveState()}
        if self._is_divided and not self.event_list.isHidden():
            states["divider"] = self.saveState()
        texts = {name: as_text(state) for name, state in states.items()}
        self._memory.keep(layout=self._memory.kept.layout | texts)

    def reset_layout(self) -> None:
        self._memory.keep(layout={})
        self.tabs.restore({})
        self.event_list.show()
        self._place_docks()
        self._divide()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_divided:
            self._divide()

    def _divide(self) -> None:
        self._is_divided, height = True, self._window.height()
        self.setSizes([round(height * _LIST_SHARE), round(height * (1 - _LIST_SHARE))])

    def _place_docks(self) -> None:
        areas = Qt.DockWidgetArea
        for area, dock in (
            (areas.RightDockWidgetArea, self.what_if),
            (areas.BottomDockWidgetArea, self.problems),
        ):
            dock.setFloating(False)
            self._window.addDockWidget(area, dock)
            dock.hide()

    def _keep_selection(self) -> None:
        if self.selected.assessment is not None:
            self._memory.keep(event=self.selected.assessment.id)
