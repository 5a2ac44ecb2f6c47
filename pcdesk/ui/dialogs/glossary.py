"""The glossary: a list of terms to search, beside their text."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QUrl
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut, QShowEvent, QTextCursor, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QTextEdit,
    QWidget,
)

from pcdesk.ui.widgets import glossary
from pcdesk.ui.widgets.controls import button, column, plain_label, row

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_LIST_WIDTH = 240


class _Page(QTextBrowser):
    """The whole glossary, with one heading marked and at the top. It follows no link by itself."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.setAccessibleName("Glossary")
        self._anchor = ""
        self._headings: dict[str, int] = {}  # block numbers, by anchor
        self._fill()

    def go_to(self, anchor: str) -> None:
        if anchor not in self._headings:
            return
        self._anchor = anchor
        block = self.document().findBlockByNumber(self._headings[anchor])
        heading = QTextCursor(block)
        heading.movePosition(heading.MoveOperation.EndOfBlock, heading.MoveMode.KeepAnchor)
        self.setTextCursor(heading)  # Tab looks for the next link from the selection
        mark = QTextEdit.ExtraSelection()
        mark.cursor = QTextCursor(block)
        mark.format.setBackground(self.palette().highlight())
        mark.format.setProperty(mark.format.Property.FullWidthSelection, True)
        self.setExtraSelections([mark])
        top = self.document().documentLayout().blockBoundingRect(block).top()
        self.verticalScrollBar().setValue(round(top) - 4)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.go_to(self._anchor)  # only now does the text have its width

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:  # the links' colour is part of the text
            self._fill()
            self.go_to(self._anchor)

    def _fill(self) -> None:
        self.setMarkdown(glossary.page())
        document = self.document()
        document.setDocumentMargin(10)
        edit = QTextCursor(document)
        edit.beginEditBlock()
        for number in range(document.blockCount()):
            block = document.findBlockByNumber(number)
            if (spacing := block.blockFormat()).headingLevel():
                self._headings[glossary.anchor(block.text())] = number
                spacing.setTopMargin(16)
                QTextCursor(block).setBlockFormat(spacing)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                ruled = frame.format()
                ruled.setCellPadding(3)
                ruled.setBorderBrush(self.palette().placeholderText())
                frame.setFormat(ruled)
        edit.endEditBlock()


class GlossaryDialog(QDialog):
    """Show it with `show`, so that the window stays in use. It can be shown again once closed."""

    def __init__(self, parent: QWidget, term: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle("Glossary")
        self.search, self.terms, self.text = QLineEdit(), QListWidget(), _Page()
        self.search.setPlaceholderText("Search")
        self.search.setAccessibleName("Search the glossary")
        self.search.setClearButtonEnabled(True)
        self.search.installEventFilter(self)
        self.terms.setAccessibleName("Terms")
        self.note = plain_label(wrap=False)
        for widget in (self.search, self.terms):
            widget.setFixedWidth(_LIST_WIDTH)
        sides = QHBoxLayout()
        sides.addLayout(column(self.search, self.terms))
        sides.addWidget(self.text)
        self.setLayout(column(sides, row(self.note, None, button("Close", self.reject))))
        self.resize(880, 600)
        self.search.textChanged.connect(self._list)
        self.terms.currentTextChanged.connect(lambda title: self.text.go_to(glossary.anchor(title)))
        self.text.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._start_search)
        self._list("")
        self.show_term(term)

    def show_term(self, term: str) -> None:
        """A term that has no entry is searched for instead."""
        if entry := glossary.entry_for(term):
            self._select(entry)
        else:
            self.search.setText(term)
        self._start_search()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys move through the list while the focus stays in the search field."""
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and event.key() in _LIST_KEYS:
            QCoreApplication.sendEvent(self.terms, event)
            return True
        return False

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _list(self, text: str) -> None:
        found = glossary.search(text)
        self.terms.clear()
        self.terms.addItems([entry.title for entry in found])
        self.note.setText("" if found else "No entry has those words.")
        if text.strip():
            self.terms.setCurrentRow(0)

    def _select(self, entry: glossary.Entry) -> None:
        self.search.clear()
        [item] = self.terms.findItems(entry.title, Qt.MatchFlag.MatchExactly)
        self.terms.setCurrentItem(item)
        self.text.go_to(glossary.anchor(entry.title))

    def _follow(self, link: QUrl) -> None:
        by_anchor = {glossary.anchor(entry.title): entry for entry in glossary.entries()}
        if entry := by_anchor.get(link.fragment()):
            self._select(entry)
        else:
            self.text.go_to(link.fragment())
