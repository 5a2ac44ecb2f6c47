"""The menus and the tool bar. Everything in the window can be reached through them by key."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from pcdesk.desk.assess.remedies import BURN_STEPS, is_usable
from pcdesk.desk.assess.requests import REQUESTS
from pcdesk.desk.detail.report_data import MOST_SHEETS
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.policy.settings import PAPERS
from pcdesk.engine.version import VERSION
from pcdesk.plots.catalog import Page
from pcdesk.ui.event_list.columns import COLUMNS
from pcdesk.ui.event_list.panel import VIEWS
from pcdesk.ui.tabs.event_tabs import FOUR_PLOTS
from pcdesk.ui.widgets.appearance import THEMES
from pcdesk.ui.widgets.controls import tooltip
from pcdesk.ui.widgets.icons import line_icon
from pcdesk.ui.window.clock import Clock
from pcdesk.ui.window.error_dialog import log_path
from pcdesk.ui.window.menu_handlers import MenuHandlers
from pcdesk.ui.window.remedies import Remedies
from pcdesk.ui.window.workspace import Workspace

Run = Callable[[], object]


class Menus:
    def __init__(self, window: QMainWindow, parts: Workspace, handlers: MenuHandlers) -> None:
        self._window, self._parts, self._do = window, parts, handlers
        self._session = handlers.session
        self._remedy = Remedies(window, parts.selected, parts.tabs, handlers)
        self.actions: dict[str, QAction] = {}
        self._icons: dict[QAction, str] = {}
        self._remedies: dict[QAction, Remedy] = {}
        self._bar = window.addToolBar("Main")
        self._bar.setObjectName("tools")
        self._bar.setMovable(False)
        self._bar.setIconSize(QSize(16, 16))
        self._bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._file(window.menuBar().addMenu("&File"))
        self.event = QMenu("&Event", window.menuBar())
        self._event(self.event)
        self._view(window.menuBar().addMenu("&View"))
        window.menuBar().addMenu(self.event)
        self._burn(window.menuBar().addMenu("&Burn"))
        self._help(window.menuBar().addMenu("&Help"))
        _keep_in_place(window.menuBar())
        self.clock = Clock(self._session)
        self._bar.addWidget(self.clock)
        parts.event_list.table.customContextMenuRequested.connect(self._pop_up)
        parts.selected.changed.connect(self._enable)
        parts.appearance.changed.connect(self._paint_icons)
        self._enable()
        self._paint_icons()

    def _add(self, menu: QMenu, text: str, run: Run, *keys: str) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: run())
        self.actions[text.replace("&", "").rstrip("…")] = action
        return action

    def _pin(self, action: QAction, icon: str, tip: str) -> None:
        """Puts an entry on the tool bar as well."""
        action.setToolTip(tooltip(f"{tip} ({action.shortcut().toString()})"))
        self._icons[action] = icon
        self._bar.addAction(action)

    def _add_remedy(self, menu: QMenu, remedy: Remedy, *keys: str, asks: bool = False) -> QAction:
        run = partial(self._remedy.apply, remedy)
        action = self._add(menu, remedy + ("…" if asks else ""), run, *keys)
        self._remedies[action] = remedy
        return action

    def _file(self, menu: QMenu) -> None:
        do, filtered = self._do, self._parts.event_list.filtered
        opening = self._add(menu, "&Open folder…", do.open_folder, "Ctrl+O")
        self._pin(opening, "folder", "Read a folder of messages or ephemerides.")
        self._add(menu, "Open &files…", do.open_files, "Ctrl+Shift+O")
        self.recent = menu.addMenu("&Recent folders")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "&Watch a folder…", do.watch_folder)
        self._add(menu, "Compare e&phemerides…", do.compare_ephemerides)
        self._add(menu, "Scree&n a satellite…", do.screen_satellite)
        menu.addSeparator()
        one = self._add(menu, "&Export PDF…", do.export_event, "Ctrl+E")
        self._pin(one, "page", "Write the decision sheet of the selected event, with its annex.")
        self._add(menu, "Export the s&heet alone…", partial(do.export_event, brief=True))
        every = self._add(
            menu, "Export &list as PDF…", lambda: do.exports.handover(filtered()), "Ctrl+Shift+E"
        )
        self._pin(
            every, "list", "Write the handover, with a sheet for each event that needs a decision."
        )
        self._add(
            menu, "Export the ha&ndover alone…", lambda: do.exports.handover(filtered(), brief=True)
        )
        self._add(
            menu,
            "Export list with anne&xes…",
            lambda: do.exports.handover(filtered(), in_full=MOST_SHEETS),
        )
        self._paper(menu.addMenu("Paper si&ze"))
        self._add(menu, "Export list as &CSV…", lambda: do.exports.csv(filtered()))
        self._add(menu, "Save a plo&t…", do.export_plot)
        self._add(menu, "P&ast reports…", do.past_reports)
        menu.addSeparator()
        self._add(menu, "&Back up…", do.exports.back_up)
        self._add(menu, "Restore a back&up…", do.exports.restore)
        self._add(menu, "Load an &IERS file…", do.load_iers_file)
        self._add(menu, "&Settings…", do.edit_settings, "Ctrl+,")
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _paper(self, menu: QMenu) -> None:
        session = self._session
        for paper in PAPERS:
            self._add(menu, paper, partial(session.change_settings, paper=paper)).setCheckable(True)

        def tick() -> None:
            for paper in PAPERS:
                self.actions[paper].setChecked(paper == session.settings.paper)

        menu.aboutToShow.connect(tick)

    def _view(self, menu: QMenu) -> None:
        parts, session, event_list = self._parts, self._session, self._parts.event_list
        for number, name in enumerate(VIEWS, 1):
            self._add(menu, name, partial(event_list.show_view, name), f"Alt+{number}")
        self._add(menu, "Go to the &list", event_list.table.setFocus, "Ctrl+L")
        self._add(menu, "Ch&oose a satellite", event_list.satellite.setFocus)
        self._add(menu, "&Mark all as seen", event_list.see_all)
        self._add(menu, "&Filter", event_list.filter.setFocus, "Ctrl+F")
        order = menu.addMenu("&Sort by")
        for number, column in enumerate(COLUMNS):
            sort = partial(event_list.table.sortByColumn, number, Qt.SortOrder.AscendingOrder)
            order.addAction(column.title, sort)
        archived = self._add(
            menu,
            "&Archived events",
            lambda: session.change_conditions(archived=archived.isChecked()),
        )
        archived.setCheckable(True)
        menu.addSeparator()
        tabs = menu.addMenu("Ta&b")
        for number, name in enumerate(Page, 1):
            self._add(tabs, name, partial(parts.tabs.open_tab, name), f"Ctrl+{number}")
        self._add(menu, "All four &plots", partial(parts.tabs.open_tab, FOUR_PLOTS), "Ctrl+0")
        self._add(menu, "&Enlarge the event, or shrink it", parts.toggle_list, "F11")
        self._bar.addSeparator()
        what_if = self._add(menu, "&What-if", parts.toggle_what_if, "Ctrl+T")
        self._pin(what_if, "sliders", "Try other thresholds, without changing the policy.")
        replay = self._add(menu, "Repla&y", self._do.toggle_replay, "Ctrl+Shift+R")
        self._pin(replay, "replay", "Show the desk as it stood at an earlier time.")
        self._add(menu, "Files that &need attention", parts.show_problems)
        self._add(menu, "&Reset the layout", parts.reset_layout)
        themes = menu.addMenu("&Theme")
        for theme in THEMES:
            self._add(themes, theme.capitalize(), partial(session.change_settings, theme=theme))
        menu.addSeparator()
        self._add(menu, "Assess a&gain", session.refresh, "F5")
        self._add(menu, "&Cancel the work", session.jobs.cancel, "Esc")

    def _event(self, menu: QMenu) -> None:
        do, remedies = self._do, self._remedy
        self._add(menu, "Take the &next step", remedies.apply_first, "Ctrl+Return", "Ctrl+Enter")
        self._bar.addSeparator()
        for remedy, keys, icon, tip in (
            (Remedy.PLAN_BURN, "Ctrl+M", "burn", "Find burns that lower the risk."),
            (Remedy.SAMPLE, "Ctrl+R", "samples", "Get a second opinion on the Pc."),
            (Remedy.LOG, "Ctrl+D", "pen", "Record who decided what, and why."),
        ):
            self._pin(self._add_remedy(menu, remedy, keys), icon, tip)
        menu.addAction(self.actions["Export PDF"])
        menu.addAction(self.actions["Export the sheet alone"])
        menu.addSeparator()
        for remedy in (Remedy.ENTER_RADIUS, Remedy.CHOOSE_SERIES, Remedy.LEAVE_OUT):
            self._add_remedy(menu, remedy, asks=True)
        self._add(menu, "&Bring back the messages that were left out…", remedies.bring_back)
        copying = menu.addMenu("&Copy a request")
        for remedy in REQUESTS:
            self._add_remedy(copying, remedy)
        menu.addSeparator()
        self._add(menu, "Settings of the &satellite…", partial(do.edit_object, 0))
        self._add(menu, "Settings of the &other object…", partial(do.edit_object, 1))
        menu.addSeparator()
        self._add(menu, "&Archive, or bring back", do.toggle_archived)
        self._add(menu, "Archive all pas&t events", do.archive_past)
        self._add(menu, "&Remove this comparison…", do.remove_comparison)

    def _burn(self, menu: QMenu) -> None:
        menu.addAction(self.actions[Remedy.PLAN_BURN])
        self._add_remedy(menu, Remedy.CLEAR_EVERY_MESSAGE)
        self._add_remedy(menu, Remedy.AGREE, asks=True)
        menu.addSeparator()
        for remedy in BURN_STEPS:
            self._add_remedy(menu, remedy, asks=True)

    def _help(self, menu: QMenu) -> None:
        about = f"pcdesk {VERSION}, under the Apache License 2.0.\n\nDatabase: {self._session.path}"
        about += f"\nLog: {log_path()}"
        glossary = self._add(menu, "&Glossary", self._do.show_glossary, "F1")
        self._pin(glossary, "help", "What the terms mean.")
        self._add(menu, "&Keys", partial(self._do.show_glossary, "Keys"))
        self._add(menu, "Start the &demo", self._do.start_demo)
        self._add(menu, "&About", partial(self._do.inform, about, "About"))

    def _enable(self) -> None:
        event = self._parts.selected.assessment
        for action in (*self.event.actions(), *self._remedies):
            remedy = self._remedies.get(action)
            action.setEnabled(event is not None and (remedy is None or is_usable(remedy, event)))
        self.actions["Archive all past events"].setEnabled(True)
        stored = event.event if event else None
        left_out = self.actions["Bring back the messages that were left out"]
        left_out.setEnabled(bool(stored and stored.override.left_out))
        self.actions["Remove this comparison"].setEnabled(bool(stored and stored.ephemerides))

    def _paint_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(line_icon(name, self._parts.appearance.theme.ink))

    def _pop_up(self, position: QPoint) -> None:
        self.event.popup(self._parts.event_list.table.viewport().mapToGlobal(position))

    def _list_recent(self) -> None:
        self.recent.clear()
        for folder in self._session.settings.recent_folders:
            opening = partial(self._session.import_paths, [Path(folder)])
            self.recent.addAction(folder.replace("&", "&&"), opening)
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)
        _keep_in_place(self.recent)


def _keep_in_place(menu: QWidget) -> None:
    """macOS would move any entry that starts with a word like "Settings", and merge several."""
    for action in menu.actions():
        action.setMenuRole(QAction.MenuRole.NoRole)
    for submenu in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
        _keep_in_place(submenu)
