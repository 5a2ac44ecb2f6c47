"""Collision rate, cumulative Pc, distance and Mahalanobis distance against time."""

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import duration_text, length_text, number_text, pc_text
from pcdesk.engine.curves import RateCurve
from pcdesk.plots import time_axis
from pcdesk.plots.axes import PlainAxis, ScaleAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw


def draw(canvas: Canvas, detail: EventDetail) -> None:
    rate = _rate(detail)
    _draw(canvas, detail, rate, time_axis.whole_span(detail))


def draw_riskiest_pass(canvas: Canvas, detail: EventDetail) -> None:
    rate = _rate(detail)
    if not (detail.curves and detail.curves.encounters_s):
        raise NothingToDraw("The two paths have no encounter.")
    _draw(canvas, detail, rate, time_axis.pass_span(rate, detail.curves.encounters_s[0]))


def _rate(detail: EventDetail) -> RateCurve:
    if detail.curves is None:
        raise NothingToDraw("Computing…")
    if (rate := detail.curves.rate) is None:
        raise NothingToDraw("There are no states for this event, so it has no collision rate.")
    if len(rate.t_s) < 2:
        raise NothingToDraw(" ".join(rate.warnings) or "The collision rate is nil.")
    return rate


def _draw(canvas: Canvas, detail: EventDetail, rate: RateCurve, span: time_axis.Span) -> None:
    t_s, has_rate = rate.t_s, bool((rate.rate_per_s > 0).any())
    if has_rate:
        time_axis.peak_plot(canvas, detail, "Rate (1/s)", t_s, rate.rate_per_s, last=False)
        total = time_axis.peak_plot(canvas, detail, "Cumul. Pc", t_s, rate.cumulative, last=False)
        canvas.thresholds(total, detail.assessment.thresholds)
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
        plot = time_axis.time_plot(canvas, detail, label, ScaleAxis if wide else PlainAxis, last)
        time_axis.curve(canvas, plot, t_s, decades(values, 1e-2) if wide else values)
        plot.setAutoVisible(y=True)
    readouts = [
        ("rate", rate.rate_per_s, lambda value: f"{pc_text(value)}/s"),
        ("so far", rate.cumulative, pc_text),
        ("distance", rate.distance_m, length_text),
        ("Mahalanobis", rate.mahalanobis, number_text),
    ]
    time_axis.finish(canvas, detail, span, t_s, readouts)
