"""What a figure draws on: plots in a grid, over a caption that holds their key."""

from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPen
from PySide6.QtWidgets import QGraphicsSceneResizeEvent, QGraphicsTextItem

from pcdesk.desk.policy.levels import Level, Thresholds
from pcdesk.desk.policy.texts import pc_text
from pcdesk.plots.axes import PlainAxis
from pcdesk.plots.theme import DASHES, DOTS, Theme

DASHED, DOTTED, SOLID = Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.SolidLine
_TEXT_PX = 11


class NothingToDraw(Exception):
    """Its text says why, and is shown in the figure's place."""


def plain_font() -> QFont:
    """Ligatures are off, since the "ff" in a hash would be copied out of a PDF as one letter."""
    font = QFont()
    font.setFeature(QFont.Tag("liga"), 0)
    return font


def is_wide(width: int, height: int) -> bool:
    return width > 1.25 * height


def tinted(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


class Plot(pg.ViewBox):
    """A view with two axes. It is made in a third of the time of pyqtgraph's PlotItem."""

    def __init__(self, x_axis: PlainAxis, y_axis: PlainAxis, border: QPen) -> None:
        super().__init__(border=border, enableMenu=False)
        self.x_axis, self.y_axis = x_axis, y_axis
        x_axis.linkToView(self)
        y_axis.linkToView(self)


class _Caption(pg.GraphicsWidget):
    """Rich text that wraps, and takes the height it needs."""

    def __init__(self, html: str, font: QFont, colour: str, width: float) -> None:
        super().__init__()
        self._text = QGraphicsTextItem(self)
        self._text.setFont(font)
        self._text.setDefaultTextColor(QColor(colour))
        self._text.setHtml(html)
        self._fit(width)

    def resizeEvent(self, event: QGraphicsSceneResizeEvent) -> None:
        self._fit(event.newSize().width())

    def _fit(self, width: float) -> None:
        self._text.setTextWidth(max(width, 200))
        self.setFixedHeight(self._text.boundingRect().height())


class Canvas:
    def __init__(self, layout: pg.GraphicsLayout, theme: Theme, size: tuple[int, int]) -> None:
        self.theme = theme
        self.wide = is_wide(*size)
        self.roomy = size[0] >= 520 if self.wide else size[1] >= 380  # for two plots
        self.plots: list[Plot] = []
        self.timed: list[Plot] = []  # those whose x is seconds from TCA, kept in step
        self.readout: Callable[[float, float], str] | None = None  # for the pointer
        self.zoom: Callable[[float], tuple[float, float]] | None = None  # for a double click
        self.font = plain_font()
        self.font.setPixelSize(_TEXT_PX)
        self._width = size[0]
        self._layout = layout
        self._keys: dict[str, None] = {}
        self._notes: list[str] = []
        layout.setContentsMargins(2, 6, 10, 0)
        layout.setSpacing(0)
        self._grid = layout.addLayout(row=0, col=0)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(0)

    def plot(
        self,
        x_label: str | None,
        y_label: str,
        *,
        x: type[PlainAxis] = PlainAxis,
        y: type[PlainAxis] = PlainAxis,
        beside: bool = False,
    ) -> Plot:
        """A plot under the last one, or beside it. Without `x_label` it shares the next one's."""
        plot = Plot(x("bottom"), y("left"), pg.mkPen(self.theme.rule))
        for axis, label in ((plot.x_axis, x_label), (plot.y_axis, y_label)):
            axis.setPen(self.theme.rule)
            axis.setTextPen(self.theme.ink)
            axis.setTickFont(self.font)
            if label:
                axis.setLabel(escape(label), color=self.theme.ink, **{"font-size": f"{_TEXT_PX}px"})
        plot.y_axis.setWidth(68)
        plot.x_axis.setStyle(showValues=x_label is not None)
        plot.x_axis.setHeight(8 if x_label is None else 42)
        row, column = (0, 2 * len(self.plots)) if beside else (2 * len(self.plots), 0)
        if row and self.plots[-1].x_axis.label.isVisible():
            self._grid.layout.setRowSpacing(row - 1, 10)
        if column:
            self._grid.layout.setColumnSpacing(column - 1, 18)
        self._grid.addItem(plot.y_axis, row, column)
        self._grid.addItem(plot, row, column + 1)
        self._grid.addItem(plot.x_axis, row + 1, column + 1)
        self.plots.append(plot)
        return plot

    def line(
        self,
        plot: Plot,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | QColor,
        width: float = 1.5,
        style: Qt.PenStyle = SOLID,
        *,
        sets_range: bool = True,
        **more: Any,
    ) -> pg.PlotCurveItem:
        pen = pg.mkPen(colour, width=width, style=style)
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        curve = pg.PlotCurveItem(x, y, pen=pen, antialias=True, connect="finite", **more)
        plot.addItem(curve, ignoreBounds=not sets_range)
        return curve

    def marks(
        self,
        plot: Plot,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | QColor,
        symbol: str = "o",
        size: float = 8,
        filled: bool = True,
    ) -> None:
        x, y = np.atleast_1d(np.asarray(x, dtype=float)), np.atleast_1d(np.asarray(y, dtype=float))
        if len(x):
            brush = colour if filled else self.theme.background
            marks = pg.ScatterPlotItem(x, y, symbol=symbol, size=size, pen=colour, brush=brush)
            marks.setZValue(5)
            plot.addItem(marks)

    def pale(self, colour: str, strength: float) -> QColor:
        """The result is opaque, since Qt writes a see-through line into a PDF as bulky outlines."""
        low, high = (np.array(QColor(end).getRgbF()) for end in (self.theme.background, colour))
        return QColor.fromRgbF(*(low + strength * (high - low)))

    def rule(
        self, plot: Plot, at: float, colour: str, *, upright: bool, style: Qt.PenStyle = DASHED
    ) -> None:
        pen = pg.mkPen(colour, width=1, style=style)
        plot.addItem(pg.InfiniteLine(at, angle=90 if upright else 0, pen=pen), ignoreBounds=True)

    def thresholds(self, plot: Plot, limits: Thresholds, upright: bool = False) -> None:
        """The red and yellow lines across an axis in decades of Pc."""
        for level, pc, style, glyph in (
            (Level.RED, limits.red, DASHED, DASHES),
            (Level.YELLOW, limits.yellow, DOTTED, DOTS),
        ):
            colour = self.theme.levels[level]
            self.rule(plot, np.log10(pc), colour, upright=upright, style=style)
            self.key(colour, glyph, f"{level} {pc_text(pc)}")

    def key(self, colour: str, glyph: str, text: str) -> None:
        words, glyph = escape(text), "\u2060".join(glyph.replace(" ", "\u00a0"))
        words = words if len(text) > 30 else words.replace(" ", "&nbsp;")
        self._keys[f'<b style="color:{colour}">{glyph}&#8288;&nbsp;</b>{words}'] = None

    def note(self, text: str) -> None:
        self._notes.append(escape(text))

    def finish(self) -> None:
        lines = (" &nbsp; ".join(self._keys), " ".join(self._notes))
        html = "<br>".join(filter(None, lines))
        if html:
            caption = _Caption(html, self.font, self.theme.ink, self._width - 12)
            self._layout.addItem(caption, row=1, col=0)
        for plot in self.timed[1:]:
            plot.setXLink(self.timed[0])
