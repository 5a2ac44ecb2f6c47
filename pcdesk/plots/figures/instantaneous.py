"""The chance of overlap at each moment."""

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import pc_text
from pcdesk.plots import time_axis
from pcdesk.plots.canvas import Canvas, NothingToDraw


def draw(canvas: Canvas, detail: EventDetail) -> None:
    if detail.curves is None:
        raise NothingToDraw("Computing…")
    if (instant := detail.curves.instant) is None:
        raise NothingToDraw("There are no states for this event, so it has no instantaneous Pc.")
    if not instant.peak:
        nil = "The instantaneous Pc is too small for a number at every moment."
        raise NothingToDraw(" ".join(instant.warnings) if instant.peak is None else nil)
    label = time_axis.time_label(detail)
    time_axis.peak_plot(canvas, "Instantaneous Pc", instant.t_s, instant.p, label)
    canvas.note(
        f"Peak {pc_text(instant.peak)} ({instant.method}). The chance of overlap at one "
        "moment is only a lower bound on Pc, and never sets the level."
    )
    span = time_axis.whole_span(detail)
    time_axis.finish(canvas, detail, span, instant.t_s, [("instantaneous Pc", instant.p, pc_text)])
