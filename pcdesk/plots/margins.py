"""Words in a plot's margins: over its upright lines, and beside its bands."""

from collections.abc import Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from pcdesk.plots.guarded import guarded

_GAP_PX = 9
_LEADER_PX = 5


class Signpost(NamedTuple):
    at: float
    wordings: tuple[str, ...]  # the fullest first; the posts of one plot have equally many
    colour: str


class Band(NamedTuple):
    low: float
    high: float
    name: str
    colour: str


def spread(centres: Sequence[float], widths: Sequence[float], room: float) -> list[float]:
    """The left edges of labels that keep near their rising centres, and clear of one another."""
    lefts, edge = [], 0.0
    for centre, width in zip(centres, widths, strict=True):
        lefts.append(max(centre - width / 2, edge))
        edge = lefts[-1] + width + _GAP_PX
    for index in reversed(range(len(lefts))):
        lefts[index] = min(lefts[index], room - widths[index])
        room = lefts[index] - _GAP_PX
    return lefts


class _Margin(pg.GraphicsWidget):
    def __init__(self, plot: pg.ViewBox, font: QFont) -> None:
        super().__init__()
        self._plot, self._font, self._metrics = plot, font, QFontMetricsF(font)
        plot.sigRangeChanged.connect(self._repaint)

    def _repaint(self, *_: object) -> None:
        self.update()

    def _place(self, x: float, y: float) -> QPointF:
        return QPointF(self._plot.mapFromViewToItem(self, QPointF(x, y)))


class Signposts(_Margin):
    """Stands over the plot. Each label has a leader to its line, since it may have to move."""

    def __init__(self, plot: pg.ViewBox, font: QFont, posts: Sequence[Signpost]) -> None:
        super().__init__(plot, font)
        self.posts = sorted(posts)
        self.setFixedHeight(self._metrics.height() + _LEADER_PX)

    @guarded
    def paint(self, painter: QPainter, *_: object) -> None:
        low, high = self._plot.viewRange()[0]
        posts, room = [post for post in self.posts if low <= post.at <= high], self.size().width()
        if not posts:
            return
        centres, foot = [self._place(post.at, 0).x() for post in posts], self.size().height()
        for texts in zip(*(post.wordings for post in posts), strict=True):
            widths = [self._metrics.horizontalAdvance(text) for text in texts]
            lefts = spread(centres, widths, room)
            boxes = zip(centres, lefts, widths, strict=True)
            if lefts[0] >= 0 and all(x <= left + width + _GAP_PX for x, left, width in boxes):
                break
        painter.setFont(self._font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for post, text, x, left, width in zip(posts, texts, centres, lefts, widths, strict=True):
            painter.setPen(QColor(post.colour))
            painter.drawText(QPointF(left, self._metrics.ascent()), text)
            start = min(max(x, left), left + width)
            painter.drawLine(QPointF(start, foot - _LEADER_PX), QPointF(x, foot))


class BandNames(_Margin):
    """Stands to the right of the plot, so that the bands can be told apart without colour."""

    def __init__(self, plot: pg.ViewBox, font: QFont, bands: Sequence[Band]) -> None:
        super().__init__(plot, font)
        self.bands = bands
        self.setFixedWidth(self._metrics.height() + 4)

    @guarded
    def paint(self, painter: QPainter, *_: object) -> None:
        painter.save()
        painter.setFont(self._font)
        painter.rotate(90)
        width = self.size().width()
        for band in self.bands:
            top = max(self._place(0, band.high).y(), 0.0)
            length = min(self._place(0, band.low).y(), self.size().height()) - top
            if length >= self._metrics.horizontalAdvance(band.name):
                painter.setPen(QColor(band.colour))
                box = QRectF(top, -width, length, width)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, band.name)
        painter.restore()
