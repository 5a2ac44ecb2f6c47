"""CNES's scaled Pc as each message arrived, beside that message's plain Pc."""

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail, EvidenceStep
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import brief_pc, day_and_time, number_text, pc_text
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.message_marks import created_s
from pcdesk.plots.pc_over_time import dated_plot, draw_limits, heights, nearest


def draw(canvas: Canvas, detail: EventDetail) -> None:
    assessment, theme = detail.assessment, canvas.theme
    if assessment.results.eph_pc is not None:
        raise NothingToDraw("The scaled Pc is that of messages, and two ephemerides have none.")
    steps = [step for step in detail.contents.steps if step.scaled is not None]
    if not steps:
        raise NothingToDraw("No message has both covariances, so there is no scaled Pc.")
    arrivals, criteria = [step.arrival for step in steps], assessment.criteria
    scaled = [step.scaled.pc for step in steps if step.scaled is not None]
    times = [arrival.message.created for arrival in arrivals]
    plot = dated_plot(canvas, assessment, times, max(criteria.cnes_red, *scaled))
    red, orange = criteria.cnes_red, criteria.cnes_orange
    limits = [(red, "red", theme.levels[Level.RED]), (orange, "orange", theme.prepare)]
    draw_limits(canvas, plot, limits)
    x, y = created_s(detail, arrivals), heights(scaled)
    plain = heights(np.array([arrival.pc_result.pc for arrival in arrivals], dtype=float))
    for values, colour, symbol, size in ((plain, theme.faint, "o", 6), (y, theme.accent, "d", 10)):
        known = np.isfinite(values)
        if known.sum() > 1:
            canvas.line(plot, x[known], values[known], canvas.pale(colour, 0.75))
        canvas.marks(plot, x[known], values[known], colour, symbol, size)
    canvas.label(plot, x[-1], y[-1], brief_pc(scaled[-1]), theme.ink)
    canvas.key(theme.accent, "◆", "scaled Pc")
    canvas.key(theme.faint, "●", "plain Pc")
    canvas.note(f"CNES's limits are {pc_text(red)} for red and {pc_text(orange)} for orange.")
    canvas.readout = lambda at, up: _step_text(steps[nearest(plot, x, y, at, up)])


def _step_text(step: EvidenceStep) -> str:
    assert step.scaled is not None
    first, second = (number_text(factor, 2) for factor in (step.scaled.kp, step.scaled.ks))
    return (
        f"{day_and_time(step.arrival.message.created)} UTC: scaled Pc {brief_pc(step.scaled.pc)}, "
        f"with the primary's σ × {first} and the secondary's × {second}; "
        f"plain Pc {brief_pc(step.arrival.pc_result.pc)}"
    )
