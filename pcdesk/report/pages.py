"""Lays blocks and figures down pages, as selectable text and vectors.

Nothing is painted until all is laid out, since each page says how many there are.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
    QTextOption,
)

from pcdesk.engine.version import VERSION
from pcdesk.plots.canvas import NothingToDraw, plain_font
from pcdesk.plots.painting import Draw, check_drawable, drawn, paint
from pcdesk.plots.theme import LIGHT
from pcdesk.report.blocks import Block, Heading, Marked, Paragraph, Table, to_html

# In pixels of 1/96 inch, the unit of the figures on a screen.
WIDTH = 680
_TOP, _BOTTOM = 42, 62
_GAP, _MOST_AIR = 3, 6  # between blocks, and what a sheet with room to spare adds to that
_KEPT_TOGETHER = 8  # a table starts on a new page unless this many of its rows fit
_ROWS_AT_ONCE = 64  # more than a page holds
_LEAST_SHEET_FIGURE, _GREATEST_SHEET_FIGURE = 175, 255
_SHEET_FIGURE_TITLE, _SHEET_FIGURE_GAP = 19, 10


class Sheet(NamedTuple):
    """The blocks of one page: above its figures, below them, and at its foot."""

    above: Sequence[Block]
    below: Sequence[Block]
    foot: Block


@dataclass(slots=True)
class _Page:
    subject: str = ""
    scale: float = 1.0
    items: list[Callable[[], None]] = field(default_factory=list)  # each paints one thing


class Pages:
    def __init__(self, title: str, footer: str, paper: str = "A4") -> None:
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self._writer = QPdfWriter(self._buffer)
        self._writer.setTitle(title)
        self._writer.setCreator(f"pcdesk {VERSION}")
        self._writer.setResolution(96)
        size = QPageSize(QPageSize.PageSizeId[paper])
        self._writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Portrait, QMarginsF()))
        self._height = self._writer.height() - _TOP - _BOTTOM
        self._painter = QPainter(self._writer)
        self._font = plain_font()
        self._font.setPointSizeF(8.5)
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self._footer = footer
        self._pages, self._y = [_Page()], 0.0
        self._headings: list[QTextDocument] = []  # waiting for what follows them
        self.subject = ""  # named at the foot of each page

    def add(self, *blocks: Block) -> None:
        for block in blocks:
            if isinstance(block, Heading):
                self._headings.append(self._document(block))
            elif isinstance(block, Table):
                self._add_table(block)
            else:
                self._put(self._document(block))

    def add_figure(self, title: str, draw: Draw, height: int) -> None:
        """Raises NothingToDraw, and then adds nothing."""
        check_drawable(draw, (WIDTH, height))
        self.add(Heading(title, 3))
        self._make_room(height)
        self._place(partial(self._paint_figure, draw, QRectF(0, self._y, WIDTH, height)))
        self._y += height + 4

    def add_sheet(self, versions: Iterable[Sheet], figures: Sequence[tuple[str, Draw]]) -> None:
        """Exactly one page, from the first version that leaves room for the figures.

        They stand side by side, and take the height that is left. If even the last version is
        too long, the page is scaled down.
        """
        self.new_page()
        for sheet in versions:
            above, below, foot = (
                [self._document(block) for block in part]
                for part in (sheet.above, sheet.below, [sheet.foot])
            )
            text = sum(each.size().height() + _GAP for each in (*above, *below, *foot))
            left = self._height - text - _SHEET_FIGURE_TITLE - 2 * _SHEET_FIGURE_GAP
            if left >= _LEAST_SHEET_FIGURE:
                break
        height = int(min(max(left, _LEAST_SHEET_FIGURE), _GREATEST_SHEET_FIGURE))
        self._pages[-1].scale = self._height / (self._height + max(height - left, 0))
        spare, count = max(left - height, 0), len(above) + len(below)
        air = min(spare / count, _MOST_AIR)
        self._stack(above, _GAP + air)
        self._side_by_side(figures, height)
        self._stack(below, _GAP + air)
        self._y += _SHEET_FIGURE_GAP + spare - air * count
        self._stack(foot)

    def has_room_for_figure(self, height: int) -> bool:
        """On the present page, and with its title."""
        return height + 2 * _SHEET_FIGURE_TITLE <= self._room()

    def new_page(self) -> None:
        if self._y:
            self._pages.append(_Page())
            self._y = 0.0

    def paint(self) -> Iterator[tuple[int, int]]:
        """Yields how many pages are done, and of how many, after each small step."""
        for done, page in enumerate(self._pages):
            if done:
                self._writer.newPage()
            self._painter.resetTransform()
            self._painter.translate((self._writer.width() - WIDTH) / 2, _TOP)
            self._paint_footer(page.subject, f"page {done + 1} of {len(self._pages)}")
            self._painter.translate(WIDTH * (1 - page.scale) / 2, 0)
            self._painter.scale(page.scale, page.scale)
            for paint_item in page.items:
                paint_item()
                yield done, len(self._pages)

    def finish(self) -> bytes:
        """The PDF, once it is painted."""
        self.close()
        return bytes(self._buffer.data().data())

    def close(self) -> None:
        if self._painter.isActive():
            self._painter.end()
        self._pages.clear()

    def _add_table(self, table: Table) -> None:
        """A table that is split gets its header again."""
        rows = table.rows
        while rows:
            count = min(len(rows), _ROWS_AT_ONCE)
            while True:
                document = self._document(replace(table, rows=rows[:count]))
                share = self._room() / document.size().height()
                if share >= 1 or count == 1:
                    break
                count = max(min(int(count * share), count - 1), 1)
            if self._y and count < min(len(rows), _KEPT_TOGETHER):
                self.new_page()
                continue
            self._put(document)
            rows = rows[count:]
            if rows:
                self.new_page()

    def _document(self, block: Block, width: float = WIDTH) -> QTextDocument:
        document = QTextDocument()
        document.documentLayout().setPaintDevice(self._writer)
        document.setDefaultFont(self._font)
        document.setDocumentMargin(0)
        document.setUseDesignMetrics(True)
        option = document.defaultTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        document.setDefaultTextOption(option)
        document.setHtml(to_html(block, LIGHT))
        document.setTextWidth(width)
        return document

    def _room(self) -> float:
        waiting = sum(heading.size().height() + 10 for heading in self._headings)
        return self._height - self._y - waiting

    def _make_room(self, height: float) -> None:
        if height > self._room():
            self.new_page()
        for heading in self._headings:
            self._y += 7 if self._y else 0
            self._stack([heading])
        self._headings.clear()

    def _put(self, document: QTextDocument) -> None:
        """What is taller than a page goes on over the next ones."""
        self._make_room(document.size().height())
        step = self._height - self._y
        if document.size().height() <= step:
            self._stack([document])
            return
        document.setPageSize(QSizeF(WIDTH, step))
        for page in range(document.pageCount()):
            if page:
                self.new_page()
            at, clip = QPointF(0, self._y - page * step), QRectF(0, page * step, WIDTH, step)
            self._place(partial(self._paint_text, document, at, clip))
            self._y += step + _GAP

    def _stack(self, documents: Iterable[QTextDocument], gap: float = _GAP) -> None:
        for document in documents:
            self._place(partial(self._paint_text, document, QPointF(0, self._y)))
            self._y += document.size().height() + gap

    def _side_by_side(self, figures: Sequence[tuple[str, Draw]], height: int) -> None:
        width = (WIDTH + _SHEET_FIGURE_GAP) // len(figures) - _SHEET_FIGURE_GAP
        for number, (title, draw) in enumerate(figures):
            x = number * (width + _SHEET_FIGURE_GAP)
            heading = self._document(Paragraph(Marked(title)), width)
            self._place(partial(self._paint_text, heading, QPointF(x, self._y + 4)))
            box = QRectF(x, self._y + _SHEET_FIGURE_TITLE, width, height)
            try:
                check_drawable(draw, (width, height))
                self._place(partial(self._paint_figure, draw, box))
            except NothingToDraw as why:
                words = self._document(Paragraph(str(why), faint=True), width)
                clip = QRectF(0, 0, width, height)
                self._place(partial(self._paint_text, words, box.topLeft(), clip))
        self._y += _SHEET_FIGURE_TITLE + height + _SHEET_FIGURE_GAP

    def _place(self, paint_item: Callable[[], None]) -> None:
        self._pages[-1].subject = self.subject
        self._pages[-1].items.append(paint_item)

    def _paint_figure(self, draw: Draw, box: QRectF) -> None:
        with drawn(draw, LIGHT, (int(box.width()), int(box.height()))) as view:
            paint(view, self._painter, box)

    def _paint_text(self, document: QTextDocument, at: QPointF, clip: QRectF | None = None) -> None:
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.ink))  # type: ignore[attr-defined]
        self._painter.save()
        self._painter.translate(at)
        if clip is not None:
            context.clip = clip  # type: ignore[attr-defined]
            self._painter.setClipRect(clip)
        document.documentLayout().draw(self._painter, context)
        self._painter.restore()

    def _paint_footer(self, subject: str, number: str) -> None:
        font = QFont(self._font)
        font.setPointSizeF(7)
        self._painter.setFont(font)
        self._painter.setPen(QColor(LIGHT.faint))
        line = QRectF(0, self._height + 12, WIDTH, 16)
        text = " · ".join(filter(None, (self._footer, subject)))
        metrics = self._painter.fontMetrics()
        shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, WIDTH - 100)
        self._painter.drawText(line, Qt.AlignmentFlag.AlignLeft, shown)
        self._painter.drawText(line, Qt.AlignmentFlag.AlignRight, number)
