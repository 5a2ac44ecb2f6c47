"""The selected event's verdict above its tabs: what to do, by when, why, and the main numbers."""

from functools import partial
from html import escape

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_summary
from pcdesk.desk.assess.ranking import needs_decision, open_action
from pcdesk.desk.assess.wording import (
    countdown,
    due,
    headline,
    key_numbers,
    reason,
    remedies,
    tca_text,
)
from pcdesk.desk.pc.consequence import Collision
from pcdesk.desk.policy.actions import Remedy
from pcdesk.plots.lettering import shown_title
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import button, column, emphasise, plain_label, row, tooltip

_MOST_REMEDIES = 3


class VerdictBar(QFrame):
    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self._selected, self._appearance = selected, appearance
        self._remedies: tuple[Remedy, ...] = ()
        self.headline, self.time_left = plain_label(wrap=False), plain_label(wrap=False)
        self.reason, self.numbers = plain_label(), QLabel(wordWrap=True)
        self.burn, self.consequence = plain_label(), plain_label()
        emphasise(self.burn)
        self.buttons = [button("", partial(self._press, n)) for n in range(_MOST_REMEDIES)]
        self.buttons[0].setObjectName("first")
        self.buttons[0].setToolTip("Ctrl+Enter")
        emphasise(self.headline, 1.5)
        self.headline.setMinimumHeight(self.buttons[0].sizeHint().height() + 4)
        self.numbers.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for widget in (self.headline, self.time_left, self.numbers):
            widget.setMinimumWidth(1)
        top = row(self.headline, self.time_left, None, *self.buttons)
        top.setSpacing(10)
        self.setLayout(
            column(
                top,
                self.reason,
                self.burn,
                self.numbers,
                self.consequence,
                margins=(10, 5, 8, 7),
                spacing=4,
            )
        )
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._countdown = QTimer(self, interval=1000)
        self._countdown.timeout.connect(self._show_times)
        self._countdown.start()
        selected.changed.connect(self._show)
        appearance.changed.connect(self._show)
        self._show()

    def _press(self, number: int) -> None:
        self._selected.remedy_wanted.emit(self._remedies[number])

    def _show(self) -> None:
        event = self._selected.assessment
        action = open_action(event) if event else None
        mark = f"{action.symbol} " if action else ""
        self.headline.setText(mark + headline(event) if event else "No event is selected.")
        self.reason.setText(reason(event) if event else "")
        self._remedies = remedies(event) if event else ()
        self.burn.setText(burn_summary(event) if event else "")
        self.burn.setVisible(bool(self.burn.text()))
        self._show_consequence(event)
        for number, choice in enumerate(self.buttons):
            choice.setVisible(number < len(self._remedies))
            choice.setText("".join(self._remedies[number : number + 1]))
        self._paint(self._appearance.theme.colour_of(action))
        self._show_times()

    def _show_consequence(self, event: Assessment | None) -> None:
        known = event.collision.consequence() if event else None
        self.consequence.setText(known.text if known else _hint(event.collision) if event else "")
        self.consequence.setToolTip(
            tooltip(" ".join(known.warnings)) if known and known.caveats else ""
        )

    def _paint(self, colour: str) -> None:
        theme = self._appearance.theme
        frame = f"""
        VerdictBar {{ background: {theme.background}; border-left: 6px solid {colour} }}
        #first {{
            background: {theme.accent}; color: {theme.background}; font-weight: bold;
            border: 2px solid {theme.accent}; border-radius: 4px; padding: 3px 14px
        }}
        #first:focus, #first:hover {{ border-color: {theme.ink} }}
        """
        if frame != self.styleSheet():
            self.setStyleSheet(frame)
            self.headline.setStyleSheet(f"color: {colour}")

    def _show_times(self) -> None:
        event, clock = self._selected.assessment, self._selected.session.conditions.clock()
        left_s = due(event) - clock if event and needs_decision(event) else 0.0
        self.time_left.setText(f"{countdown(left_s)} left" if left_s > 0 else "")
        strip = self._strip(event, clock) if event else ""
        if strip != self.numbers.text():
            self.numbers.setText(strip)

    def _strip(self, event: Assessment, clock: float) -> str:
        faint = f'<span style="color:{self._appearance.theme.faint}">'
        parts = [f"<b>{escape(shown_title(event))}</b>", _unbroken(tca_text(event, clock))]
        parts += [
            f"{faint}{_unbroken(label)}</span>&nbsp;<b>{_unbroken(value)}</b>"
            for label, value in key_numbers(event)
        ]
        return f"&nbsp; {faint}│</span> &nbsp;".join(parts)


def _hint(collision: Collision) -> str:
    text = f"No consequence is given, because {collision.why_unknown()}."
    if collision.speed_mps is None:
        return text
    whose = "other object" if collision.known(0) else "satellite"
    return f"{text} Enter it in Event ▸ Settings of the {whose}."


def _unbroken(text: str) -> str:
    return escape(text).replace(" ", "&nbsp;")
