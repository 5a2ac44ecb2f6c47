"""Paints a figure onto a page, a picture or an SVG file, at the size that it has there."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QCoreApplication, QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from pcdesk.plots.canvas import Canvas
from pcdesk.plots.guarded import raising_afterwards
from pcdesk.plots.theme import DASHES, DOTS, LIGHT, Theme

Draw = Callable[[Canvas], None]


@contextmanager
def drawn(draw: Draw, theme: Theme, size: tuple[int, int]) -> Iterator[pg.GraphicsLayoutWidget]:
    """The figure in a view that never reaches the screen. Raises NothingToDraw."""
    view = pg.GraphicsLayoutWidget()
    try:
        view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        view.setBackground(None)
        view.resize(*size)
        view.show()
        canvas = Canvas(view.ci, theme, size)
        draw(canvas)
        canvas.finish()
        for _ in range(2):  # the axes' sizes and the views' ranges depend on each other
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            view.scene().prepareForPaint()
        yield view
    finally:
        view.close()
        view.deleteLater()


def check_drawable(draw: Draw, size: tuple[int, int]) -> None:
    """Raises NothingToDraw. This spares the cost of laying the figure out."""
    view = pg.GraphicsLayoutWidget()
    try:
        draw(Canvas(view.ci, LIGHT, size))
    finally:
        view.close()
        view.deleteLater()


def warm_up(theme: Theme) -> None:
    """Pay now for the fonts and caches that the first figure would have to wait for."""

    def draw(canvas: Canvas) -> None:
        plot = canvas.plot("Time", "Pc")
        canvas.line(plot, [0, 1], [0, 1], theme.ink)
        canvas.marks(plot, 0, 0, theme.ink)
        canvas.key(theme.ink, f"▲■●◆★✚━{DASHES}{DOTS}", "⚠ σ")

    with drawn(draw, theme, (200, 150)) as view:
        view.grab()


def paint(view: pg.GraphicsLayoutWidget, painter: QPainter, target: QRectF) -> None:
    """The items are put in export mode, without which their markers would become bitmaps."""
    options = {"antialias": True, "painter": painter}
    for item in view.scene().items():
        if hasattr(item, "setExportMode"):
            item.setExportMode(True, options)
    with raising_afterwards():
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        view.scene().render(painter, target, QRectF(view.rect()))
        painter.restore()


def picture(view: pg.GraphicsLayoutWidget, theme: Theme, svg: bool) -> bytes:
    """The bytes of an SVG file, or of a PNG at twice the size."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    size = QSize(view.width(), view.height())
    device: QSvgGenerator | QImage
    if svg:
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setSize(size)
        device.setViewBox(view.rect())
    else:
        device = QImage(size * 2, QImage.Format.Format_ARGB32)
        device.setDevicePixelRatio(2)
    with QPainter(device) as painter:
        painter.fillRect(view.rect(), QColor(theme.background))
        paint(view, painter, QRectF(view.rect()))
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
