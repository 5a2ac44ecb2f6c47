"""The chance of overlap at each moment."""

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.words import pc_text
from pcdesk.plots import time_axis
from pcdesk.plots.canvas import Canvas, NothingToDraw


def draw(canvas: Canvas, dossier: Dossier) -> None:
    instant = dossier.instant
    if dossier.pending:
        raise NothingToDraw("Computing…")
    if instant is None:
        raise NothingToDraw("There are no states for this event, so it has no instantaneous Pc.")
    if not instant.peak:
        nil = "The instantaneous Pc is too small for a number at every moment."
        raise NothingToDraw(" ".join(instant.warnings) if instant.peak is None else nil)
    time_axis.peak_plot(canvas, dossier, "Instantaneous Pc", instant.t_s, instant.p, last=True)
    canvas.note(
        f"Peak {pc_text(instant.peak)} ({instant.method}). The chance of overlap at one "
        "moment is only a lower bound on Pc, and never sets the level."
    )
    span = time_axis.whole_span(dossier)
    time_axis.finish(canvas, dossier, span, instant.t_s, [("instantaneous Pc", instant.p, pc_text)])
