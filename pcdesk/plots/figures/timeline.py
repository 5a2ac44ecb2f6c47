"""The fleet's coming days: each satellite's events on a line, with their deadlines."""

from collections.abc import Sequence

import numpy as np

from pcdesk.desk.assess.event_caveats import shown_level
from pcdesk.desk.assess.fleet import SatelliteRisk
from pcdesk.desk.assess.recommendation import needs_decision
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import pc_text, time_text
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.plots.axes import OffsetAxis
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.lettering import shown_name, shown_title

MOST_SATELLITES = 15
_SYMBOLS = {Level.RED: "t1", Level.YELLOW: "s", Level.UNKNOWN: "d", Level.GREEN: "o"}


def draw(canvas: Canvas, fleet: Sequence[SatelliteRisk]) -> None:
    if not fleet:
        raise NothingToDraw("No event lies ahead. Set “As of” to replay an earlier time.")
    shown, now = fleet[:MOST_SATELLITES], fleet[0].events[0].as_of
    plot = canvas.plot(f"Time from {time_text(now, seconds=False)} UTC", "", x=OffsetAxis)
    placed = [(event, -row) for row, satellite in enumerate(shown) for event in satellite.events]
    for level in reversed(Level):
        colour = canvas.theme.levels[level]
        at_level = [(event, y) for event, y in placed if shown_level(event) is level]
        if not at_level:
            continue
        tca, deadline, y = np.transpose([(e.tca - now, e.deadline - now, y) for e, y in at_level])
        due = [needs_decision(event) for event, _ in at_level]
        if any(due):
            spans = np.c_[deadline, tca, np.full_like(y, np.nan)][due].ravel()
            canvas.line(plot, spans, np.repeat(y[due], 3), colour, 2)
        canvas.marks(plot, tca, y, colour, _SYMBOLS[level], 7 if level == Level.GREEN else 12)
        unknown = "◆", "unknown, or green in doubt"
        canvas.key(colour, *(unknown if level is Level.UNKNOWN else (level.symbol, level.value)))
    canvas.key(canvas.theme.faint, "━", "from the decision deadline to TCA")
    axis = plot.y_axis
    axis.setTicks([[(-row, shown_name(risk.satellite)[:20]) for row, risk in enumerate(shown)]])
    axis.setWidth(140)
    canvas.rule(plot, 0, canvas.theme.faint, upright=True)
    last = max(max(event.tca for event, _ in placed) - now, DAY_S)
    plot.setRange(xRange=(0, last), yRange=(0.5 - len(shown), 0.5), padding=0.03)
    plot.setMouseEnabled(y=False)
    if len(fleet) > len(shown):
        canvas.note(f"The {len(shown)} satellites most at risk, of {len(fleet):,}.")

    def readout(at: float, y: float) -> str:
        events = shown[int(np.clip(round(-y), 0, len(shown) - 1))].events
        event = min(events, key=lambda event: abs(event.tca - now - at))
        pc = pc_text(event.pc_result.pc)
        return f"{shown_title(event)}: TCA {time_text(event.tca)} UTC, Pc {pc}"

    canvas.readout = readout
