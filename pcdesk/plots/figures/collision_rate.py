"""Collision rate, cumulative Pc, distance and Mahalanobis distance against time."""

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import duration_text, length_text, number_text, pc_text
from pcdesk.engine.curves import RateCurve
from pcdesk.plots import time_axis
from pcdesk.plots.axes import PlainAxis, ScaleAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw, Plot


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
    so_far = rate.pc_max if len(rate.pc_max) else np.minimum(rate.cumulative, 1.0)
    in_columns = has_rate and canvas.short and canvas.wide
    risk_alone = has_rate and canvas.short and not canvas.wide  # there is room for two plots
    x_label = "Time from TCA" if canvas.short else time_axis.time_label(detail)
    if has_rate:
        time_axis.peak_plot(canvas, "Rate (1/s)", t_s, rate.rate_per_s, None)
        total = time_axis.peak_plot(
            canvas, "Pc so far", t_s, so_far, x_label if canvas.short else None
        )
        canvas.thresholds(total, detail.assessment.thresholds)
        peak_s = t_s[np.nanargmax(rate.rate_per_s)]
        when = f"{duration_text(peak_s)} {'before' if peak_s < 0 else 'after'} TCA"
        nc = pc_text(np.nanmax(rate.cumulative))
        canvas.note(f"The rate peaks {when} and adds up to {nc} expected collisions.")
        if len(rate.pc_min) and rate.pc_min[-1] < 0.99 * so_far[-1]:
            _draw_lower_bound(canvas, total, rate)
    else:
        canvas.note(" ".join(rate.warnings) or "The collision rate is nil throughout.")
    others = [("Distance (m)", rate.distance_m), ("Mahalanobis", rate.mahalanobis)]
    others = [(label, values) for label, values in others if np.isfinite(values).any()]
    for label, values in () if risk_alone else others:
        shown = values[(t_s >= span[0]) & (t_s <= span[1]) & np.isfinite(values)]
        wide = not len(shown) or shown.max() > 30 * shown.min()
        last, beside = values is others[-1][1], in_columns and values is others[0][1]
        axis = ScaleAxis if wide else PlainAxis
        plot = time_axis.time_plot(canvas, label, axis, x_label if last else None, beside=beside)
        time_axis.curve(canvas, plot, t_s, decades(values, 1e-2) if wide else values)
        plot.setAutoVisible(y=True)
    readouts = [
        ("rate", rate.rate_per_s, lambda value: f"{pc_text(value)}/s"),
        ("Pc so far", so_far, pc_text),
        ("distance", rate.distance_m, length_text),
        ("Mahalanobis", rate.mahalanobis, number_text),
    ]
    time_axis.finish(canvas, detail, span, t_s, readouts)


def _draw_lower_bound(canvas: Canvas, plot: Plot, rate: RateCurve) -> None:
    theme, floor = canvas.theme, rate.pc_max[-1] * 10.0 ** -(time_axis.DECADES_SHOWN + 1)
    # The bound is level between encounters, so the points at which it rises are enough.
    rises = np.diff(rate.pc_min) != 0.0
    kept = np.append(True, rises) | np.append(rises, True)
    canvas.line(plot, rate.t_s[kept], decades(rate.pc_min[kept], floor), theme.ink, 1)
    canvas.key(theme.accent, "━", f"Pc_max {pc_text(rate.pc_max[-1])}, if passes are independent")
    canvas.key(theme.ink, "─", f"Pc_min {pc_text(rate.pc_min[-1])}, if wholly dependent")
