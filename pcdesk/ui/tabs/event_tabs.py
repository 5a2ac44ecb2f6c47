"""The tabs on the selected event. Their docks come from the catalogs of figures and texts."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.catalog import FIGURES, Figure, Page
from pcdesk.plots.painting import warm_up
from pcdesk.report.blocks import Block, Paragraph
from pcdesk.report.catalog import SECTIONS, ReportSection
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.tabs.fleet import FleetPanel
from pcdesk.ui.tabs.log import LogPanel
from pcdesk.ui.tabs.maneuver import ManeuverPanel
from pcdesk.ui.tabs.messages import MessagesPanel
from pcdesk.ui.tabs.sampling import SamplingPanel
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import column
from pcdesk.ui.widgets.figure_view import FigureView
from pcdesk.ui.widgets.text_view import TextView

_PARTS: list[Figure | ReportSection] = [*FIGURES, *SECTIONS]
_AREAS = (Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea)


class EventTabs(QTabWidget):
    """Each tab is built when it is first opened."""

    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self.figures: dict[str, FigureView] = {}
        self.texts: dict[str, TextView] = {}
        self.panels: dict[str, QWidget] = {}
        self._selected, self._appearance = selected, appearance
        self._drawn_id: str | None = None
        self._drawn: object = None
        self.setDocumentMode(True)
        for name in Page:
            self.addTab(QWidget(), name)
        self.currentChanged.connect(self._build)
        selected.changed.connect(self._on_selected_changed)

    def prepare(self) -> None:
        """Build the first tab now, and not in the moment when the list fills."""
        self._build(self.currentIndex())
        for view in self.figures.values():
            view.prepare()
        warm_up(self._appearance.theme)

    def open_tab(self, name: str) -> None:
        self.setCurrentIndex(list(Page).index(Page(name)))

    def begin(self, name: str) -> None:
        """Open a tab, and start on what it is for."""
        self.open_tab(name)
        panel = self.panels[name]
        assert isinstance(panel, SamplingPanel | ManeuverPanel | LogPanel)
        panel.begin()

    def _build(self, index: int) -> None:
        page, name = self.widget(index), list(Page)[index]
        if page is None or page.layout() is not None:
            return
        docks = self._docks(name)
        panel = self._panel(name)
        if panel is not None:
            self.panels[name] = panel
        parts = (part for part in (panel, docks) if part is not None)
        page.setLayout(column(*parts, grows=docks, margins=(0, 2, 0, 0), spacing=0))

    def _panel(self, name: str) -> QWidget | None:
        selected, appearance = self._selected, self._appearance
        makers: dict[str, Callable[[], QWidget]] = {
            Page.MESSAGES: lambda: MessagesPanel(selected, appearance),
            Page.SAMPLING: lambda: SamplingPanel(selected),
            Page.MANOEUVRE: lambda: ManeuverPanel(selected, self.figures["Trade space"]),
            Page.LOG: lambda: LogPanel(selected),
            Page.FLEET: lambda: FleetPanel(selected.session, appearance),
        }
        return makers[name]() if name in makers else None

    def _docks(self, name: str) -> QMainWindow | None:
        parts = [part for part in _PARTS if part.page == name and part.column is not None]
        if not parts:
            return None
        host = QMainWindow()
        host.setWindowFlags(Qt.WindowType.Widget)
        host.setDockNestingEnabled(True)
        host.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        docks = []
        for part in parts:
            dock = QDockWidget(part.title)
            features = QDockWidget.DockWidgetFeature
            dock.setFeatures(features.DockWidgetMovable | features.DockWidgetFloatable)
            view = self._figure(part) if isinstance(part, Figure) else self._text(part)
            view.invalidate()
            dock.setWidget(view)
            host.addDockWidget(_AREAS[part.column or 0], dock)
            docks.append(dock)
        heights = [part.height_px if isinstance(part, Figure) else 220 for part in parts]
        host.resizeDocks(docks, [400] * len(docks), Qt.Orientation.Horizontal)
        host.resizeDocks(docks, heights, Qt.Orientation.Vertical)
        return host

    def _figure(self, figure: Figure) -> FigureView:
        draw = partial(self._draw, figure)
        view = FigureView(figure.title, draw, self._selected.session.jobs, self._appearance)
        for other in self.figures.values():  # the time axes move together
            view.span_changed.connect(other.show_span)
            other.span_changed.connect(view.show_span)
        self.figures[figure.title] = view
        return view

    def _text(self, section: ReportSection) -> TextView:
        blocks = partial(self._blocks, section)
        self.texts[section.title] = view = TextView(section.title, blocks, self._appearance)
        return view

    def _draw(self, figure: Figure, canvas: Canvas) -> None:
        if self._selected.detail is None:
            raise NothingToDraw(self._waiting())
        figure.draw(canvas, self._selected.detail)

    def _blocks(self, section: ReportSection) -> Sequence[Block]:
        if self._selected.detail is None:
            return [Paragraph(self._waiting(), faint=True)]
        return section.blocks(self._selected.detail) or [Paragraph(section.if_empty, faint=True)]

    def _waiting(self) -> str:
        return "No event is selected." if self._selected.assessment is None else "Computing…"

    def _on_selected_changed(self) -> None:
        self._build(self.currentIndex())
        event, detail = self._selected.assessment, self._selected.detail
        event_id, inputs = event.id if event else None, detail and _what_is_drawn(detail)
        for figure in self.figures.values():
            if event_id != self._drawn_id:
                figure.forget_zoom()
            # The clock alone changes no picture, and a redraw would undo the operator's zoom.
            if (event_id, inputs) != (self._drawn_id, self._drawn):
                figure.invalidate()
        for text in self.texts.values():
            text.invalidate()
        self._drawn_id, self._drawn = event_id, inputs


def _what_is_drawn(detail: EventDetail) -> tuple[object, ...]:
    event = detail.assessment
    parts = (detail.contents, detail.curves, detail.burn_study, detail.estimate, event.results)
    return (*parts, event.thresholds, event.criteria, event.dst_class)
