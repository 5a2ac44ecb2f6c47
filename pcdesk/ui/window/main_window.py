"""The window: the list on the left; the verdict and its reasons on the right."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QWidget

from pcdesk.desk.ingest.importing import Imported
from pcdesk.engine.progress import right_of_way
from pcdesk.store.database import StoreError
from pcdesk.ui.event_list.table import EventTable
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.state.session import Session
from pcdesk.ui.tabs.event_tabs import EventTabs
from pcdesk.ui.widgets.appearance import Appearance, icon
from pcdesk.ui.widgets.controls import NO_MARGINS, column, holding
from pcdesk.ui.window.banners import Banners
from pcdesk.ui.window.error_dialog import ErrorDialog
from pcdesk.ui.window.menu_handlers import MenuHandlers
from pcdesk.ui.window.menus import Menus
from pcdesk.ui.window.problems_dock import ProblemsDock
from pcdesk.ui.window.status_bar import StatusBar
from pcdesk.ui.window.thread_tuning import ThreadTuning
from pcdesk.ui.window.thresholds_panel import ThresholdsPanel
from pcdesk.ui.window.verdict_bar import VerdictBar
from pcdesk.ui.window.welcome import Welcome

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
        self.handlers = MenuHandlers(self, self.selected, self._tell)
        self._build_centre()
        self._build_docks()
        self.status = StatusBar(self.session, self.show_problems)
        self.setStatusBar(self.status)
        self.menus = Menus(self, self.handlers, self.event_list, self.tabs, self.show_problems)
        self.setWindowTitle("pcdesk")
        self.setWindowIcon(icon())
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._connect()

    def show_problems(self) -> None:
        self.problems.show()
        self.resizeDocks([self.problems], [190], Qt.Orientation.Vertical)

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way.taken():  # all painting happens inside this event
            return super().event(event)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            columns = range(8 if self.width() >= 1600 else 6)
            width = sum(map(self.event_list.columnWidth, columns)) + 4
            self.resizeDocks([self._list_dock], [width], Qt.Orientation.Horizontal)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.session.import_paths([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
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
        self.banners = Banners(self.session, self.show_problems, do.compare_ephemerides)
        self.verdict = VerdictBar(self.selected, self.appearance)
        self.tabs = EventTabs(self.selected, self.appearance)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(_above(self.verdict, self.tabs))
        self.setCentralWidget(_above(self.banners, self._pages))

    def _build_docks(self) -> None:
        self.event_list = EventTable(self.selected, self.appearance)
        self.thresholds = ThresholdsPanel(self.selected)
        self._list_dock = self._add_dock("Events", _above(self.event_list.filter, self.event_list))
        self._add_dock("Thresholds", self.thresholds)
        self.problems = ProblemsDock(self.session)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, self.problems)
        self.problems.hide()

    def _add_dock(self, title: str, body: QWidget) -> QDockWidget:
        dock = QDockWidget(title)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetMovable)
        dock.setWidget(body)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
        return dock

    def _connect(self) -> None:
        session = self.session
        session.opened.connect(self._on_opened)
        session.unopenable.connect(self._on_unopenable)
        session.imported.connect(self._on_imported)
        session.conditions_changed.connect(lambda: self.appearance.choose(session.settings.theme))
        list_changed = self.event_list.events.modelReset
        list_changed.connect(lambda: QTimer.singleShot(30, self, self._show_page))
        list_changed.connect(self.status.show_counts)
        self.banners.wanted.connect(self.event_list.select_event)

    def _tell(self, text: str) -> None:
        self.status.showMessage(text, _MESSAGE_MS)

    def _on_opened(self) -> None:
        self.welcome.say("Loading…", "")
        paths, self._to_import = self._to_import, []
        if paths:
            self.session.import_paths(paths)

    def _on_unopenable(self, error: StoreError) -> None:
        self.welcome.say("The database cannot be opened", str(error))
        self.handlers.offer_recovery(error)

    def _on_imported(self, imported: Imported) -> None:
        self._tell(imported.summary())
        if imported.added:
            self.event_list.follow_the_most_urgent()
        else:
            self.welcome.say(_NO_EVENTS)
        if imported.failed or not (imported.added or imported.duplicates or imported.ephemerides):
            self.show_problems()
        if imported.ephemerides:
            self.handlers.compare_ephemerides({row.sha256 for row in imported.ephemerides})

    def _show_page(self) -> None:
        any_event = bool(self.session.assessed.events)
        if any_event and self._pages.currentWidget() is self.welcome:
            self.event_list.setFocus()
        self._pages.setCurrentIndex(int(any_event))
        if self.session.is_open:
            busy = self.session.imports_running or self.session.jobs.shown()
            self.welcome.say("Loading…" if busy else _NO_EVENTS)


def _above(top: QWidget, rest: QWidget) -> QWidget:
    return holding(column(top, rest, grows=rest, margins=NO_MARGINS, spacing=2))
