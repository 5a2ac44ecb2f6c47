"""The fleet's coming days: each satellite's events on a line, with their deadlines."""

from collections.abc import Sequence

import numpy as np

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.fleet import SatelliteRisk
from pcdesk.desk.assess.ranking import open_action
from pcdesk.desk.assess.wording import headline
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.plots.axes import OffsetAxis
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.lettering import shown_name, shown_title

MOST_SATELLITES = 15
_SYMBOLS = dict(zip((*Action, None), ("t", "t1", "t1", "d", "s", "o", "x"), strict=True))


def draw(canvas: Canvas, fleet: Sequence[SatelliteRisk]) -> None:
    if not fleet:
        raise NothingToDraw("No event lies ahead.")
    shown, now = fleet[:MOST_SATELLITES], fleet[0].events[0].as_of
    plot = canvas.plot(f"Time from {time_text(now, seconds=False)} UTC", "", x=OffsetAxis)
    placed = [(event, -row) for row, satellite in enumerate(shown) for event in satellite.events]
    acting = [(event, y, open_action(event)) for event, y in placed]
    for action in reversed(_SYMBOLS):
        colour = canvas.theme.colour_of(action)
        alike = [(e.tca - now, e.deadline - now, y) for e, y, own in acting if own is action]
        if not alike:
            continue
        tca, deadline, y = np.transpose(alike)
        due = action is not None and action.needs_decision
        if due:
            spans = np.c_[deadline, tca, np.full_like(y, np.nan)].ravel()
            canvas.line(plot, spans, np.repeat(y, 3), colour, 2)
        filled = action is not Action.PREPARE
        canvas.marks(plot, tca, y, colour, _SYMBOLS[action], 12 if due else 8, filled)
        canvas.key(colour, *((action.symbol, action.label.lower()) if action else ("×", "settled")))
    canvas.key(canvas.theme.faint, "━", "from the decision deadline to TCA")
    axis = plot.y_axis
    axis.setTicks([[(-row, shown_name(risk.satellite)[:20]) for row, risk in enumerate(shown)]])
    axis.setWidth(140)
    canvas.rule(plot, 0, canvas.theme.faint, upright=True)
    last = max(max(event.tca for event, _ in placed) - now, DAY_S)
    plot.setRange(xRange=(0, last), yRange=(0.5 - len(shown), 0.5), padding=0.03)
    plot.setMouseEnabled(y=False)
    if len(fleet) > len(shown):
        canvas.note(f"The {len(shown)} most urgent satellites, of {len(fleet):,}.")

    def readout(at: float, y: float) -> str:
        event = event_at(fleet, at, y)
        return f"{shown_title(event)}: TCA {time_text(event.tca)} UTC. {headline(event)}"

    canvas.readout = readout


def event_at(fleet: Sequence[SatelliteRisk], at: float, y: float) -> Assessment:
    """The event nearest to a point of the figure."""
    shown, now = fleet[:MOST_SATELLITES], fleet[0].events[0].as_of
    events = shown[int(np.clip(round(-y), 0, len(shown) - 1))].events
    return min(events, key=lambda event: abs(event.tca - now - at))
