"""Blocks of the report, on the screen."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QFrame, QStackedLayout, QTextBrowser

from pcdesk.report.blocks import Block, to_html
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.deferred_view import DeferredView


class TextView(DeferredView):
    def __init__(
        self, title: str, blocks: Callable[[], Sequence[Block]], appearance: Appearance
    ) -> None:
        super().__init__()
        self.browser = QTextBrowser()
        self.browser.setFrameShape(QFrame.Shape.NoFrame)
        self.browser.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.browser.setOpenLinks(False)
        self.browser.setAccessibleName(title)
        self.browser.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        QStackedLayout(self).addWidget(self.browser)
        self._blocks, self._appearance = blocks, appearance
        self._html = ""
        appearance.changed.connect(self.invalidate)

    def render_now(self) -> None:
        html = "".join(to_html(block, self._appearance.theme) for block in self._blocks())
        if html != self._html:  # the same text keeps its scroll position and selection
            self._html = html
            self.browser.setHtml(html)
