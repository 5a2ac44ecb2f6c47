"""The selected event's verdict, in a bar above its tabs."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from pcdesk.desk.assess.ranking import open_action
from pcdesk.desk.assess.wording import headline
from pcdesk.desk.assess.wording import reason as grounds
from pcdesk.desk.assess.wording import tca_text as timing
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import NO_MARGINS, column, plain_label, row


class VerdictBar(QFrame):
    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self._selected, self._appearance = selected, appearance
        self.title, self.headline, self.grounds = plain_label(), plain_label(), plain_label()
        font = self.headline.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.3)
        self.headline.setFont(font)
        self.grounds.setAlignment(Qt.AlignmentFlag.AlignTop)
        # Room for three lines, so that the plots do not jump from one event to the next.
        self.grounds.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self._stripe = QLabel()
        self._stripe.setFixedWidth(8)
        self._stripe.setAutoFillBackground(True)
        lines = (self.title, self.headline, self.grounds)
        for label in lines:
            label.setMinimumWidth(1)
        layout = row(self._stripe, margins=NO_MARGINS)
        layout.addLayout(column(*lines, margins=(4, 5, 8, 4), spacing=2))
        self.setLayout(layout)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._countdown = QTimer(self, interval=1000)
        self._countdown.timeout.connect(self._show_title)
        self._countdown.start()
        selected.changed.connect(self._show)
        appearance.changed.connect(self._show)
        self._show()

    def _show_title(self) -> None:
        event, clock = self._selected.assessment, self._selected.session.conditions.clock()
        self.title.setText(f"{event.title}  ·  {timing(event, clock)}" if event else "")

    def _show(self) -> None:
        event, theme = self._selected.assessment, self._appearance.theme
        self._show_title()
        answer = f"{event.level.symbol} {headline(event)}" if event else "No event to show"
        self.headline.setText(answer)
        self.grounds.setText(grounds(event) if event else "Check the filter and the as-of time.")
        colour = theme.colour_of(open_action(event)) if event else theme.faint
        # On a Base background Qt takes the Text and Base roles instead, so both are set.
        Role = QPalette.ColorRole
        _paint(self.headline, colour, Role.WindowText, Role.Text)
        _paint(self._stripe, colour, Role.Window, Role.Base)


def _paint(widget: QWidget, colour: str, *roles: QPalette.ColorRole) -> None:
    palette = QPalette()
    for role in roles:
        palette.setColor(role, QColor(colour))
    widget.setPalette(palette)
