"""The window: its alerts, its workspace, and what happens when files are opened."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from pcdesk.desk.ingest.importing import Imported
from pcdesk.engine.progress import right_of_way
from pcdesk.store.database import StoreError
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import Appearance, icon
from pcdesk.ui.widgets.controls import NO_MARGINS, column, holding
from pcdesk.ui.window.banners import Banners
from pcdesk.ui.window.error_dialog import ErrorDialog
from pcdesk.ui.window.menu_handlers import MenuHandlers
from pcdesk.ui.window.menus import Menus
from pcdesk.ui.window.status_bar import StatusBar
from pcdesk.ui.window.thread_tuning import ThreadTuning
from pcdesk.ui.window.welcome import Welcome
from pcdesk.ui.window.workspace import Workspace

_MESSAGE_MS = 20_000
_NO_EVENTS = "No events to show"


class MainWindow(QMainWindow):
    """The window does no work until `session.open()` is called."""

    def __init__(
        self, database: Path, paths: Sequence[Path] = (), hbr_m: float | None = None
    ) -> None:
        super().__init__()
        self._to_import = list(paths)
        self.close_wait_ms, self.closed_idle = -1, True
        self.appearance = Appearance(self)
        self.session = Session(self, database, hbr_m)
        self._tuning = ThreadTuning(self, lambda: not self.session.jobs.shown())
        self.selected = SelectedEvent(self.session)
        self.errors = ErrorDialog(self, self.session.jobs)
        self.workspace = parts = Workspace(self, self.selected, self.appearance)
        self.event_list, self.verdict, self.tabs = parts.event_list, parts.verdict, parts.tabs
        self.handlers = MenuHandlers(self, self.selected, self._tell, self.event_list.follow)
        self._build_centre()
        self.status = StatusBar(self.session, self.event_list.events, parts.show_problems)
        self.setStatusBar(self.status)
        self.menus = Menus(self, parts, self.handlers)
        self.setWindowTitle("pcdesk")
        self.setWindowIcon(icon())
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._connect()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way.taken():  # all painting happens inside this event
            return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.session.import_paths([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.session.is_open and self.isVisible():
            self.workspace.keep_layout()
        self.hide()
        self.closed_idle = self.session.close(self.close_wait_ms)
        self.errors.close()
        self._tuning.restore()

    def _build_centre(self) -> None:
        do = self.handlers
        self.welcome = Welcome(
            ("Open a folder…", do.open_folder),
            ("Open files…", do.open_files),
            ("Try the demo", do.start_demo),
        )
        parts = self.workspace
        self.banners = Banners(
            self.session, parts.show_problems, do.compare_ephemerides, parts.what_if.make_policy
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(parts)
        layout = column(self.banners, self._pages, grows=self._pages, margins=NO_MARGINS, spacing=0)
        self.setCentralWidget(holding(layout))

    def _connect(self) -> None:
        session = self.session
        session.opened.connect(self._on_opened)
        session.unopenable.connect(self._on_unopenable)
        session.imported.connect(self._on_imported)
        session.conditions_changed.connect(lambda: self.appearance.choose(session.settings.theme))
        list_changed = self.event_list.arranged
        list_changed.connect(lambda: QTimer.singleShot(30, self, self._show_page))
        list_changed.connect(self.status.show_counts)
        self.appearance.changed.connect(self._set_style)
        self._set_style()
        self.banners.wanted.connect(self.event_list.select_event)

    def _set_style(self) -> None:
        self.setStyleSheet(self.appearance.style_sheet())

    def _tell(self, text: str) -> None:
        self.status.showMessage(text, _MESSAGE_MS)

    def _on_opened(self) -> None:
        self.welcome.say("Loading…", "")
        self.workspace.restore_layout()
        paths, self._to_import = self._to_import, []
        if paths:
            self.session.import_paths(paths)

    def _on_unopenable(self, error: StoreError) -> None:
        self.welcome.say("The database cannot be opened", str(error))
        self.handlers.offer_recovery(error)

    def _on_imported(self, imported: Imported) -> None:
        self._tell(imported.summary())
        if not imported.added:
            self.welcome.say(_NO_EVENTS)
        if imported.failed or not (imported.added or imported.duplicates or imported.ephemerides):
            self.workspace.show_problems()
        if imported.ephemerides:
            self.handlers.compare_ephemerides({row.sha256 for row in imported.ephemerides})

    def _show_page(self) -> None:
        any_event = bool(self.session.assessed.events)
        if any_event and self._pages.currentWidget() is self.welcome:
            self.event_list.table.setFocus()
        self._pages.setCurrentIndex(int(any_event))
        if self.session.is_open:
            busy = self.session.imports_running or self.session.jobs.shown()
            self.welcome.say("Loading…" if busy else _NO_EVENTS)
