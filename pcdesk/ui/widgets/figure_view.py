"""A figure on the screen: drawn when it is seen, with read-out, zoom and export."""

from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFileDialog, QStackedLayout, QToolTip

from pcdesk.formats.file_names import proposed_name
from pcdesk.formats.output import write_file
from pcdesk.plots.canvas import Canvas, NothingToDraw, shape_of
from pcdesk.plots.painting import Draw, drawn, picture
from pcdesk.ui.jobs import Jobs
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import plain_label, tooltip
from pcdesk.ui.widgets.deferred_view import DeferredView


class FigureView(DeferredView):
    clicked = Signal(float, float)  # in the plot's own coordinates
    span_changed = Signal(float, float)  # the operator has zoomed or panned the time axis

    def __init__(self, title: str, draw: Draw, jobs: Jobs, appearance: Appearance) -> None:
        super().__init__()
        self.title = title
        self.canvas: Canvas | None = None
        self.message = plain_label()
        self._draw, self._jobs, self._appearance = draw, jobs, appearance
        self._span: tuple[float, float] | None = None
        self._view: pg.GraphicsLayoutWidget | None = None
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(16)
        self.message.setBackgroundRole(QPalette.ColorRole.Base)
        self.message.setAutoFillBackground(True)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.message)
        self.setMinimumSize(220, 130)
        self.setAccessibleName(title)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Save as PNG or SVG…", self.ask_to_save)
        self.addAction("Reset the zoom", self._reset_zoom)
        appearance.changed.connect(self.invalidate)

    def forget_zoom(self) -> None:
        self._span = None

    def show_span(self, start: float, stop: float) -> None:
        self._span = (start, stop)
        if self.canvas is not None and self.canvas.timed:
            self.canvas.timed[0].setXRange(start, stop, padding=0)

    def ask_to_save(self) -> None:
        stem = proposed_name(self.title.lower())
        kinds = "PNG picture (*.png);;SVG drawing (*.svg)"
        name, kind = QFileDialog.getSaveFileName(self, f"Save {self.title}", stem, kinds)
        if not name:
            return
        has_suffix = name.lower().endswith((".png", ".svg"))
        path = Path(name if has_suffix else name + (".svg" if "svg" in kind else ".png"))
        theme, size = self._appearance.theme, (max(self.width(), 700), max(self.height(), 420))
        with drawn(self._draw_zoomed, theme, size) as view:
            data = picture(view, theme, svg=path.suffix.lower() == ".svg")
        self._jobs.start(lambda _: write_file(path, data), write=True)

    def render_now(self) -> None:
        view, theme = self.prepare(), self._appearance.theme
        self.canvas = None
        for item in list(view.ci.items):
            view.ci.removeItem(item)
            item.deleteLater()
        view.setBackground(theme.background)
        canvas = Canvas(view.ci, theme, (self.width(), self.height()))
        try:
            self._draw_zoomed(canvas)
        except NothingToDraw as why:
            self.message.setText(str(why))
        else:
            canvas.finish()
            self.canvas = canvas
            for plot in canvas.timed:
                plot.sigRangeChangedManually.connect(self._on_zoomed)
        self._stack.setCurrentWidget(self.message if self.canvas is None else view)
        for action in self.actions():
            action.setEnabled(self.canvas is not None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.canvas is not None and self.canvas.shape != shape_of(self.width(), self.height()):
            self.invalidate()

    def leaveEvent(self, event: QEvent) -> None:
        QToolTip.hideText()

    def _draw_zoomed(self, canvas: Canvas) -> None:
        self._draw(canvas)
        for plot in canvas.timed if self._span else ():
            plot.setRange(xRange=self._span, padding=0)

    def prepare(self) -> pg.GraphicsLayoutWidget:
        if self._view is None:
            self._view = pg.GraphicsLayoutWidget()
            self._view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
            self._view.scene().sigMouseMoved.connect(self._on_hover)
            self._view.scene().sigMouseClicked.connect(self._on_click)
            self._stack.addWidget(self._view)
        return self._view

    def _reset_zoom(self) -> None:
        self.forget_zoom()
        self.render_now()
        self._on_zoomed()

    def _on_zoomed(self, *_: object) -> None:
        if self.canvas is not None and self.canvas.timed:
            start, stop = self.canvas.timed[0].viewRange()[0]
            self._span = (start, stop)
            self.span_changed.emit(start, stop)

    def _under(self, position: QPointF) -> tuple[float, float] | None:
        for plot in self.canvas.plots if self.canvas else ():
            if plot.sceneBoundingRect().contains(position):
                point = plot.mapSceneToView(position)
                return point.x(), point.y()
        return None

    def _on_hover(self, position: QPointF) -> None:
        under = self._under(position)
        if under is None or self.canvas is None or self.canvas.readout is None:
            QToolTip.hideText()
            return
        place = self.mapToGlobal(self.prepare().mapFromScene(position))
        QToolTip.showText(place, tooltip(self.canvas.readout(*under)), self)

    def _on_click(self, event: "pg.GraphicsScene.mouseEvents.MouseClickEvent") -> None:
        under = self._under(event.scenePos())
        if under is None or self.canvas is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double() and self.canvas.zoom is not None:
            self.show_span(*self.canvas.zoom(under[0]))
            self._on_zoomed()
        else:
            self.clicked.emit(*under)
