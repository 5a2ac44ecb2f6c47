"""What a figure draws on: plots in a grid, over a caption that holds their key."""

from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPen
from PySide6.QtWidgets import QGraphicsRectItem, QGraphicsSceneResizeEvent, QGraphicsTextItem

from pcdesk.desk.policy.levels import Level, Thresholds
from pcdesk.desk.policy.texts import pc_text
from pcdesk.plots.axes import PlainAxis
from pcdesk.plots.margins import Band
from pcdesk.plots.theme import DASHES, DOTS, Theme

DASHED, DOTTED, SOLID = Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.SolidLine
_TEXT_PX = 11
_BAND_TINT = 0.09


class NothingToDraw(Exception):
    """Its text says why, and is shown in the figure's place."""


def plain_font() -> QFont:
    """Ligatures are off, since the "ff" in a hash would be copied out of a PDF as one letter."""
    font = QFont()
    font.setFeature(QFont.Tag("liga"), 0)
    return font


def is_wide(width: int, height: int) -> bool:
    return width > 1.25 * height


class Shape(NamedTuple):
    """All that a figure's layout depends on. A view draws its figure again when this changes."""

    wide: bool
    short: bool  # it has no height for more than two or three plots
    small: bool  # as on the decision sheet: it has room for the essentials only


def shape_of(width: int, height: int) -> Shape:
    return Shape(is_wide(width, height), height < 380, width < 400 and height < 260)


def tinted(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


class Plot(pg.ViewBox):
    """A view with two axes. It is made in a third of the time of pyqtgraph's PlotItem."""

    def __init__(self, x_axis: PlainAxis, y_axis: PlainAxis, border: QPen) -> None:
        super().__init__(border=border, enableMenu=False)
        self.x_axis, self.y_axis = x_axis, y_axis
        self.bands: list[Band] = []
        x_axis.linkToView(self)
        y_axis.linkToView(self)


class _Caption(pg.GraphicsWidget):
    """Rich text that wraps, and takes the height it needs."""

    def __init__(self, html: str, font: QFont, colour: str, width: float) -> None:
        super().__init__()
        self._text = QGraphicsTextItem(self)
        self._text.document().setDocumentMargin(2)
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
        self.shape = shape_of(*size)
        self.wide, self.short, self.small = self.shape
        self.size = size
        self.plots: list[Plot] = []
        self.timed: list[Plot] = []  # those whose x is seconds from TCA, kept in step
        self.readout: Callable[[float, float], str] | None = None  # for the pointer
        self.zoom: Callable[[float], tuple[float, float]] | None = None  # for a double click
        self.font = plain_font()
        self.font.setPixelSize(_TEXT_PX - self.small)
        self._cells: list[tuple[int, int]] = []  # the row and column of each plot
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
        x: Callable[[str], PlainAxis] = PlainAxis,
        y: Callable[[str], PlainAxis] = PlainAxis,
        beside: bool = False,
    ) -> Plot:
        """A plot under the last one, or `beside` it at the top of a new column.

        With None for `x_label` it shares the axis of the next one.
        """
        plot = Plot(x("bottom"), y("left"), pg.mkPen(self.theme.rule))
        style = {"color": self.theme.ink, "font-size": f"{self.font.pixelSize()}px"}
        for axis, label in ((plot.x_axis, x_label), (plot.y_axis, y_label)):
            axis.setPen(self.theme.rule)
            axis.setTextPen(self.theme.ink)
            axis.setTickFont(self.font)
            if label:
                axis.setLabel(escape(label), **style)
        plot.y_axis.setWidth(60 if self.small else 68)
        plot.x_axis.setStyle(showValues=x_label is not None)
        plot.x_axis.setHeight(8 if x_label is None else 36 if x_label else 22)
        # A plot takes three rows and three columns, with its axes and its margins.
        row, column = self._cells[-1] if self._cells else (1, 1)
        if self._cells and beside:
            self._grid.layout.setColumnSpacing(column, 8)
            row, column = 1, column + 3
        elif self._cells:
            if self.plots[-1].x_axis.label.isVisible():
                self._grid.layout.setRowSpacing(row + 1, 10)
            row += 3
        self._grid.addItem(plot.y_axis, row, column - 1)
        self._grid.addItem(plot, row, column)
        self._grid.addItem(plot.x_axis, row + 1, column)
        self._cells.append((row, column))
        self.plots.append(plot)
        return plot

    def over(self, plot: Plot, margin: pg.GraphicsWidget) -> None:
        row, column = self._cells[self.plots.index(plot)]
        self._grid.addItem(margin, row - 1, column)

    def right_of(self, plot: Plot, margin: pg.GraphicsWidget) -> None:
        row, column = self._cells[self.plots.index(plot)]
        self._grid.addItem(margin, row, column + 1)

    def corner(self, plot: Plot, text: str) -> None:
        """A word at the start of the x axis, which saves the line that a label would take."""
        row, column = self._cells[self.plots.index(plot)]
        size = f"{self.font.pixelSize()}px"
        self._grid.addLabel(escape(text), row + 1, column - 1, color=self.theme.faint, size=size)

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
        *,
        z: float = 5,
    ) -> None:
        x, y = np.atleast_1d(np.asarray(x, dtype=float)), np.atleast_1d(np.asarray(y, dtype=float))
        if len(x):
            brush = colour if filled else self.theme.background
            marks = pg.ScatterPlotItem(x, y, symbol=symbol, size=size, pen=colour, brush=brush)
            marks.setZValue(z)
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

    def band(self, plot: Plot, band: Band) -> None:
        plot.bands.append(band)
        brush, nothing = self.pale(band.colour, _BAND_TINT), pg.mkPen(None)
        region = pg.LinearRegionItem(
            (band.low, band.high), "horizontal", brush, nothing, movable=False
        )
        region.setZValue(-10)
        plot.addItem(region, ignoreBounds=True)

    def label(
        self,
        plot: Plot,
        x: float,
        y: float,
        text: str,
        colour: str,
        *,
        below: bool = False,
        aside: bool = False,
    ) -> None:
        """Bold words over or under a point, on the side that keeps them within the plot.

        They stand `aside` for a point on an upright line.
        """
        (left, right), (bottom, top) = plot.viewRange()
        across, up = (x - left) / (right - left), (y - bottom) / (top - bottom)
        below = up > 0.85 or (below and up > 0.15)
        side = 1.1 if across > 0.8 else -0.1 if aside or across < 0.12 else 0.5
        anchor = (side, -0.35 if below else 1.35)
        # The words hide the lines behind them with the colour of the band that they stand in.
        height = y + (-0.07 if below else 0.07) * (top - bottom)
        behind = (band.colour for band in plot.bands if band.low <= height < band.high)
        fill = self.pale(next(behind, self.theme.background), _BAND_TINT)
        words = pg.TextItem(text, colour, anchor=anchor)
        font = QFont(self.font)
        font.setBold(True)
        words.textItem.document().setDocumentMargin(1)
        words.setFont(font)
        # TextItem's own fill is misplaced when the scene is painted onto a page.
        backing = QGraphicsRectItem(words.textItem.boundingRect(), words.textItem)
        backing.setFlag(QGraphicsRectItem.GraphicsItemFlag.ItemStacksBehindParent)
        backing.setPen(Qt.PenStyle.NoPen)
        backing.setBrush(fill)
        words.setPos(x, y)
        words.setZValue(4)
        plot.addItem(words, ignoreBounds=True)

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
            caption = _Caption(html, self.font, self.theme.ink, self.size[0] - 12)
            self._layout.addItem(caption, row=1, col=0)
        for plot in self.timed[1:]:
            plot.setXLink(self.timed[0])
