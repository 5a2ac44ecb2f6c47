"""The first screen, while there are no events."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from pcdesk.ui.widgets.appearance import icon
from pcdesk.ui.widgets.controls import button, plain_label, row

_WHAT_TO_DO = (
    "Open a folder of conjunction messages (CDMs) or ephemerides, or drop files here.\n"
    "KVN, XML, JSON, CSV and zip archives are all read. The most urgent event comes first."
)


class Welcome(QWidget):
    def __init__(self, *actions: tuple[str, Callable[[], object]]) -> None:
        super().__init__()
        picture = QLabel()
        picture.setPixmap(icon().pixmap(72))
        self.headline, self.text = plain_label("No events yet"), plain_label(_WHAT_TO_DO)
        font = self.headline.font()
        font.setPointSizeF(font.pointSizeF() * 1.8)
        self.headline.setFont(font)
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addStretch(2)
        for label in (picture, self.headline, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(label)
        layout.addLayout(row(None, *(button(*action) for action in actions), None))
        layout.addStretch(3)

    def say(self, headline: str, text: str = _WHAT_TO_DO) -> None:
        self.headline.setText(headline)
        self.text.setText(text)
