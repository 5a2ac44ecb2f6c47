"""The event's worst doubts, each with its remedies. The other caveats are a click away."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from pcdesk.desk.assess import wording
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.outlook import outlook
from pcdesk.desk.assess.remedies import doubt_name, doubt_remedies, main_doubts
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.policy.texts import counted
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import NO_MARGINS, button, column, emphasise, plain_label, row
from pcdesk.ui.widgets.deferred_view import DeferredView

MOST_DOUBTS = 3


class Card(NamedTuple):
    title: str
    text: str
    remedies: tuple[Remedy, ...] = ()


class DoubtsPanel(DeferredView):
    def __init__(self, selected: SelectedEvent, show_all: Callable[[], object]) -> None:
        super().__init__()
        self.cards: list[Card] = []
        self._selected, self._show_all = selected, show_all
        self._more = ""
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setBackgroundRole(QPalette.ColorRole.Base)
        self.setLayout(column(self._scroll, margins=NO_MARGINS))
        selected.changed.connect(self.invalidate)
        self.invalidate()

    def render_now(self) -> None:
        event = self._selected.assessment
        cards, more = (_cards(event), _more(event)) if event else ([], "")
        if (cards, more) == (self.cards, self._more):  # the buttons keep their focus
            return
        self.cards, self._more, body = cards, more, QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(10, 4, 10, 6)
        layout.setSpacing(3)
        for card in cards:
            title = plain_label(card.title)
            emphasise(title)
            layout.addWidget(title)
            layout.addWidget(plain_label(card.text))
            for remedy in card.remedies:
                press = partial(self._selected.remedy_wanted.emit, remedy)
                layout.addLayout(row(button(remedy, press), None))
            layout.addSpacing(8)
        layout.addStretch()
        if more:
            layout.addLayout(row(button(more, self._show_all), None))
        self._scroll.setWidget(body)


def _cards(event: Assessment) -> list[Card]:
    """A remedy that the verdict offers, or an earlier card, is not offered again."""
    cards, offered = [], set(wording.remedies(event))
    for doubt in main_doubts(event)[:MOST_DOUBTS]:
        remedies = doubt_remedies(doubt, event) if is_open(event) else ()
        cards.append(
            Card(
                f"⚠ {doubt_name(doubt)}", doubt.text, tuple(r for r in remedies if r not in offered)
            )
        )
        offered.update(remedies)
    if not cards:
        cards.append(Card("✓ No doubts", "The Pc can be taken as it stands."))
    if len(cards) < MOST_DOUBTS:
        cards.append(Card("Also to know", "\n".join(outlook(event))))
    return cards


def _more(event: Assessment) -> str:
    caveats = event_caveats(event)
    doubts = sum(caveat.doubt for caveat in caveats)
    hidden = doubts - min(len(main_doubts(event)), MOST_DOUBTS)
    parts = [(hidden, "more doubt"), (len(caveats) - doubts, "note")]
    listed = " and ".join(counted(count, noun) for count, noun in parts if count)
    return f"Show {listed}…" if listed else "Show all numbers…"
