"""Collision rate, cumulative Pc, distance and Mahalanobis distance against time."""

import numpy as np

from pcdesk.desk.dossier import Dossier, RateHistory
from pcdesk.desk.words import duration_text, length_text, number_text, pc_text
from pcdesk.plots import time_axis
from pcdesk.plots.axes import PlainAxis, ScaleAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw


def draw(canvas: Canvas, dossier: Dossier) -> None:
    rate = _rate(dossier)
    _draw(canvas, dossier, rate, time_axis.whole_span(dossier))


def draw_riskiest_pass(canvas: Canvas, dossier: Dossier) -> None:
    rate = _rate(dossier)
    if not rate.passes_s:
        raise NothingToDraw("The two paths have no encounter.")
    _draw(canvas, dossier, rate, time_axis.pass_span(dossier, rate.passes_s[0]))


def _rate(dossier: Dossier) -> RateHistory:
    if dossier.pending:
        raise NothingToDraw("Computing…")
    if dossier.rate is None:
        raise NothingToDraw("There are no states for this event, so it has no collision rate.")
    if len(dossier.rate.t_s) < 2:
        raise NothingToDraw(" ".join(dossier.rate.warnings) or "The collision rate is nil.")
    return dossier.rate


def _draw(canvas: Canvas, dossier: Dossier, rate: RateHistory, span: time_axis.Span) -> None:
    t_s, has_rate = rate.t_s, bool((rate.rate_per_s > 0).any())
    if has_rate:
        time_axis.peak_plot(canvas, dossier, "Rate (1/s)", t_s, rate.rate_per_s, last=False)
        total = time_axis.peak_plot(canvas, dossier, "Cumul. Pc", t_s, rate.cumulative, last=False)
        canvas.thresholds(total, dossier.assessment.thresholds)
        peak_s = t_s[np.nanargmax(rate.rate_per_s)]
        when = f"{duration_text(peak_s)} {'before' if peak_s < 0 else 'after'} TCA"
        canvas.note(f"The rate peaks {when} and adds up to {pc_text(np.nanmax(rate.cumulative))}.")
    else:
        canvas.note(" ".join(rate.warnings) or "The collision rate is nil throughout.")
    others = [("Distance (m)", rate.distance_m), ("Mahalanobis", rate.mahalanobis)]
    others = [(label, values) for label, values in others if np.isfinite(values).any()]
    for label, values in others:
        shown = values[(t_s >= span[0]) & (t_s <= span[1]) & np.isfinite(values)]
        wide = not len(shown) or shown.max() > 30 * shown.min()
        last = values is others[-1][1]
        plot = time_axis.time_plot(canvas, dossier, label, ScaleAxis if wide else PlainAxis, last)
        time_axis.curve(canvas, plot, t_s, decades(values, 1e-2) if wide else values)
        plot.setAutoVisible(y=True)
    readouts = [
        ("rate", rate.rate_per_s, lambda value: f"{pc_text(value)}/s"),
        ("so far", rate.cumulative, pc_text),
        ("distance", rate.distance_m, length_text),
        ("Mahalanobis", rate.mahalanobis, number_text),
    ]
    time_axis.finish(canvas, dossier, span, t_s, readouts)
