"""The menus and the tool bar. Everything in the window can be reached through them by key."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QCheckBox, QMainWindow, QMenu, QSizePolicy

from pcdesk.engine.evidence.classify import CLASS_LEGEND
from pcdesk.engine.version import VERSION
from pcdesk.plots.catalog import Page
from pcdesk.ui.event_list.model import COLUMNS
from pcdesk.ui.event_list.table import EventTable
from pcdesk.ui.tabs.event_tabs import EventTabs
from pcdesk.ui.widgets.appearance import THEMES
from pcdesk.ui.widgets.controls import UtcEdit, holding, row
from pcdesk.ui.window.error_dialog import log_path
from pcdesk.ui.window.menu_handlers import MenuHandlers

_GUIDE = f"""Open a folder (Ctrl+O), and take the events from the top.

▲ red, ■ yellow, ? unknown, ● green. A * asks you to read the caveats.
{CLASS_LEGEND}

Ctrl+1 to Ctrl+9: the tabs. Ctrl+F: filter. Ctrl+L: back to the list. Esc: cancel.
In a plot, the wheel zooms, dragging pans, and the right button saves or resets it.
In a plot over days, a double click zooms in to the nearest encounter."""


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        handlers: MenuHandlers,
        event_list: EventTable,
        tabs: EventTabs,
        show_problems: Callable[[], None],
    ) -> None:
        self._window, self._handlers, self._session = window, handlers, handlers.session
        self._list, self._tabs, self._show_problems = event_list, tabs, show_problems
        self.actions: dict[str, QAction] = {}
        self._bar = window.addToolBar("Main")
        self._bar.setMovable(False)
        for title, fill in (
            ("&File", self._file),
            ("&View", self._view),
            ("&Event", self._event),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        self._replay_controls()

    def _add(self, menu: QMenu, text: str, run: Callable[[], object], keys: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: run())
        self.actions[text.replace("&", "").rstrip("…")] = action
        return action

    def _pin(self, menu: QMenu, text: str, run: Callable[[], object], keys: str) -> None:
        """Adds an entry that is on the tool bar as well."""
        self._bar.addAction(self._add(menu, text, run, keys))

    def _file(self, menu: QMenu) -> None:
        do, filtered = self._handlers, self._list.filtered
        self._pin(menu, "&Open folder…", do.open_folder, "Ctrl+O")
        self._add(menu, "Open &files…", do.open_files, "Ctrl+Shift+O")
        self.recent = menu.addMenu("&Recent folders")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "&Watch a folder…", do.watch_folder)
        self._add(menu, "Compare e&phemerides…", do.compare_ephemerides)
        menu.addSeparator()
        self._pin(menu, "&Export PDF…", do.export_event, "Ctrl+E")
        self._pin(menu, "Export &list as PDF…", lambda: do.exports.pdf(filtered()), "Ctrl+Shift+E")
        self._add(menu, "Export list as &CSV…", lambda: do.exports.csv(filtered()))
        self._add(menu, "Save a plo&t…", do.export_plot)
        self._add(menu, "P&ast reports…", do.past_reports)
        menu.addSeparator()
        self._add(menu, "&Back up…", do.exports.back_up)
        self._add(menu, "Restore a back&up…", do.exports.restore)
        self._add(menu, "Load an &IERS file…", do.load_iers_file)
        self._add(menu, "&Settings…", do.edit_settings, "Ctrl+,")
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _view(self, menu: QMenu) -> None:
        session = self._session
        for number, name in enumerate(Page, 1):
            keys = f"Ctrl+{number}" if number < 10 else ""
            self._add(menu, name, partial(self._tabs.open_tab, name), keys)
        menu.addSeparator()
        self._add(menu, "Go to the &list", self._list.setFocus, "Ctrl+L")
        self._add(menu, "&Filter", self._list.filter.setFocus, "Ctrl+F")
        order = menu.addMenu("&Sort by")
        for number, column in enumerate(COLUMNS):
            sort = partial(self._list.sortByColumn, number, Qt.SortOrder.AscendingOrder)
            order.addAction(column.title if number else "Urgency", sort)
        archived = self._add(
            menu,
            "&Archived events",
            lambda: session.change_conditions(archived=archived.isChecked()),
        )
        archived.setCheckable(True)
        self._add(menu, "Files that &need attention", self._show_problems)
        themes = menu.addMenu("&Theme")
        for theme in THEMES:
            self._add(themes, theme.capitalize(), partial(session.change_settings, theme=theme))
        menu.addSeparator()
        self._add(menu, "Assess a&gain", session.refresh, "F5")
        self._add(menu, "&Cancel the work", session.jobs.cancel, "Esc")

    def _event(self, menu: QMenu) -> None:
        do, begin = self._handlers, self._tabs.begin
        self._bar.addSeparator()
        self._pin(menu, "&Verify by sampling", partial(begin, Page.SAMPLING), "Ctrl+R")
        self._pin(menu, "&Map burns", partial(begin, Page.MANOEUVRE), "Ctrl+M")
        self._pin(menu, "Log a &decision", partial(begin, Page.LOG), "Ctrl+D")
        menu.addSeparator()
        self._add(menu, "Settings of the &primary…", partial(do.edit_object, 0))
        self._add(menu, "Settings of the &secondary…", partial(do.edit_object, 1))
        menu.addSeparator()
        self._add(menu, "&Archive, or bring back", do.toggle_archived)
        self._add(menu, "Archive all pas&t events", do.archive_past)

    def _help(self, menu: QMenu) -> None:
        about = f"pcdesk {VERSION}, under the Apache License 2.0.\n\nDatabase: {self._session.path}"
        about += f"\nLog: {log_path()}"
        self._add(menu, "&Quick guide", partial(self._handlers.inform, _GUIDE, "Guide"), "F1")
        self._add(menu, "Start the &demo", self._handlers.start_demo)
        self._add(menu, "&About", partial(self._handlers.inform, about, "About"))

    def _replay_controls(self) -> None:
        self.replay, self.as_of = (
            QCheckBox("Replay as of"),
            UtcEdit(self._session.conditions.clock()),
        )
        self.as_of.setAccessibleName("As-of time, UTC")
        right = holding(row(None, self.replay, self.as_of, "UTC", margins=(0, 0, 6, 0)))
        right.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._bar.addWidget(right)
        self.replay.clicked.connect(self._set_as_of)
        self.as_of.dateTimeChanged.connect(lambda: self._set_as_of(True))
        self._session.conditions_changed.connect(self._show_as_of)

    def _set_as_of(self, replay: bool) -> None:
        self._session.change_conditions(as_of=self.as_of.seconds() if replay else None)

    def _show_as_of(self) -> None:
        self.replay.setChecked(self._session.replaying)
        self.as_of.show_time(self._session.conditions.clock())

    def _list_recent(self) -> None:
        self.recent.clear()
        for folder in self._session.settings.recent_folders:
            opening = partial(self._session.import_paths, [Path(folder)])
            self.recent.addAction(folder.replace("&", "&&"), opening)
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)
