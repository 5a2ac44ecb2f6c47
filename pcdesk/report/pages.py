"""Lays blocks and figures down A4 pages, as selectable text and vectors."""

from dataclasses import replace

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
from pcdesk.plots.canvas import plain_font
from pcdesk.plots.painting import Draw, drawn, paint
from pcdesk.plots.theme import LIGHT
from pcdesk.report.blocks import Block, Heading, Table, to_html

# In pixels of 1/96 inch, the unit of the figures on a screen.
WIDTH, HEIGHT = 680, 1000
_LEFT, _TOP = 57, 52
_KEPT_TOGETHER = 8  # a table starts on a new page unless this many of its rows fit
_ROWS_AT_ONCE = 64  # more than a page holds


class Pages:
    def __init__(self, title: str, footer: str) -> None:
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self._writer = QPdfWriter(self._buffer)
        self._writer.setTitle(title)
        self._writer.setCreator(f"pcdesk {VERSION}")
        self._writer.setResolution(96)
        paper = QPageSize(QPageSize.PageSizeId.A4)
        self._writer.setPageLayout(
            QPageLayout(paper, QPageLayout.Orientation.Portrait, QMarginsF())
        )
        self._painter = QPainter(self._writer)
        self._font = plain_font()
        self._font.setPointSizeF(8.5)
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self._footer = footer
        self._number, self._y = 1, 0.0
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
        with drawn(draw, LIGHT, (WIDTH, height)) as view:
            self.add(Heading(title, 3))
            self._make_room(height)
            paint(view, self._painter, QRectF(_LEFT, _TOP + self._y, WIDTH, height))
            self._y += height + 4

    def keep_together(self, height: float) -> None:
        if height > self._room():
            self.new_page()

    def new_page(self) -> None:
        if self._y:
            self._draw_footer()
            self._writer.newPage()
            self._number, self._y = self._number + 1, 0.0

    def finish(self) -> bytes:
        self._draw_footer()
        self.close()
        return bytes(self._buffer.data().data())

    def close(self) -> None:
        if self._painter.isActive():
            self._painter.end()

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

    def _document(self, block: Block) -> QTextDocument:
        document = QTextDocument()
        document.documentLayout().setPaintDevice(self._writer)
        document.setDefaultFont(self._font)
        document.setDocumentMargin(0)
        document.setUseDesignMetrics(True)
        option = document.defaultTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        document.setDefaultTextOption(option)
        document.setHtml(to_html(block, LIGHT))
        document.setTextWidth(WIDTH)
        return document

    def _room(self) -> float:
        return HEIGHT - self._y - sum(heading.size().height() + 10 for heading in self._headings)

    def _make_room(self, height: float) -> None:
        self.keep_together(height)
        for heading in self._headings:
            self._y += 7 if self._y else 0
            self._draw(heading)
        self._headings.clear()

    def _put(self, document: QTextDocument) -> None:
        self._make_room(document.size().height())
        self._draw(document)

    def _draw(self, document: QTextDocument) -> None:
        """What is taller than a page goes on over the next ones."""
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.ink))  # type: ignore[attr-defined]
        tall = document.size().height() > HEIGHT - self._y
        if tall:
            document.setPageSize(QSizeF(WIDTH, HEIGHT - self._y))
        step = document.pageSize().height() if tall else document.size().height()
        for page in range(document.pageCount() if tall else 1):
            if page:
                self.new_page()
            self._painter.save()
            self._painter.translate(QPointF(_LEFT, _TOP + self._y - page * step))
            if tall:
                context.clip = QRectF(0, page * step, WIDTH, step)  # type: ignore[attr-defined]
                self._painter.setClipRect(context.clip)  # type: ignore[attr-defined]
            document.documentLayout().draw(self._painter, context)
            self._painter.restore()
            self._y += step + 3

    def _draw_footer(self) -> None:
        font = QFont(self._font)
        font.setPointSizeF(7)
        self._painter.setFont(font)
        self._painter.setPen(QColor(LIGHT.faint))
        line = QRectF(_LEFT, _TOP + HEIGHT + 14, WIDTH, 16)
        text = " · ".join(filter(None, (self._footer, self.subject)))
        metrics = self._painter.fontMetrics()
        shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, WIDTH - 70)
        self._painter.drawText(line, Qt.AlignmentFlag.AlignLeft, shown)
        self._painter.drawText(line, Qt.AlignmentFlag.AlignRight, f"Page {self._number}")
