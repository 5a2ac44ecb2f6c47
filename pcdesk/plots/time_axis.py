"""What the figures against time share: their span, their zoom and their read-out."""

from collections.abc import Callable, Sequence

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.curves import RateCurve
from pcdesk.engine.orbit.time import format_time
from pcdesk.plots.axes import DecadeAxis, OffsetAxis, PlainAxis, decades
from pcdesk.plots.canvas import Canvas, Plot

DECADES_SHOWN = 7
Span = tuple[float, float]


def time_plot(
    canvas: Canvas, label: str, y: type[PlainAxis], x_label: str | None, *, beside: bool = False
) -> Plot:
    plot = canvas.plot(x_label, label, x=OffsetAxis, y=y, beside=beside)
    plot.setMouseEnabled(y=False)
    canvas.rule(plot, 0, canvas.theme.rule, upright=True)
    canvas.timed.append(plot)
    return plot


def time_label(detail: EventDetail) -> str:
    return f"Time from {time_text(origin(detail))} UTC (TCA)"


def origin(detail: EventDetail) -> float:
    return detail.contents.conjunction.tca if detail.contents.conjunction else detail.assessment.tca


def curve(canvas: Canvas, plot: Plot, t_s: Array, y: Array) -> None:
    """Only the visible part is drawn, so that a millisecond of a week can fill the plot."""
    item = canvas.line(plot, t_s, y, canvas.theme.accent)

    def clip(_view: object, span: Span) -> None:
        first, last = np.searchsorted(t_s, span)
        shown = slice(max(first - 1, 0), last + 1)
        item.setData(t_s[shown], y[shown], connect="finite")

    plot.sigXRangeChanged.connect(clip)


def peak_plot(canvas: Canvas, label: str, t_s: Array, values: Array, x_label: str | None) -> Plot:
    """A logarithmic plot of the decades under the greatest value."""
    plot = time_plot(canvas, label, DecadeAxis, x_label)
    top = float(decades(np.nanmax(values), 1e-290))
    curve(canvas, plot, t_s, decades(values, 10.0 ** (top - DECADES_SHOWN - 1)))
    plot.setYRange(top - DECADES_SHOWN, top + 0.5, padding=0)
    return plot


def whole_span(detail: EventDetail) -> Span:
    """Ephemerides are shown whole, and a message where its rate or instantaneous Pc matters."""
    rate, instant = (detail.curves.rate, detail.curves.instant) if detail.curves else (None, None)
    curves = [(rate.t_s, rate.rate_per_s)] if rate else []
    curves += [(instant.t_s, instant.p)] if instant else []
    curves = [(t_s, values) for t_s, values in curves if len(t_s)]
    spans = [
        (t_s[0], t_s[-1]) if detail.contents.last is None else _significant_span(t_s, values)
        for t_s, values in curves
    ]
    return min(start for start, _ in spans), max(stop for _, stop in spans)


def pass_span(rate: RateCurve, stretch: Span) -> Span:
    """Where the rate matters within one pass."""
    t_s = rate.t_s
    inside = (t_s >= stretch[0]) & (t_s <= stretch[1])
    if inside.sum() < 3:
        return stretch[0] - 60, stretch[1] + 60
    return _significant_span(t_s[inside], rate.rate_per_s[inside])


def finish(
    canvas: Canvas,
    detail: EventDetail,
    span: Span,
    t_s: Array,
    values: Sequence[tuple[str, Array, Callable[[float], str]]],
) -> None:
    """Set the span, the read-out of the named values, and the zoom to the nearest pass."""
    for plot in canvas.timed:
        plot.setXRange(*span, padding=0.01)

    def readout(at: float, _y: float) -> str:
        known = ((name, np.interp(at, t_s, y, np.nan, np.nan), text) for name, y, text in values)
        parts = [f"{name} {text(value)}" for name, value, text in known if np.isfinite(value)]
        return f"{format_time(origin(detail) + at)[11:]} UTC ({at:+.3f} s): {', '.join(parts)}"

    canvas.readout = readout
    if detail.curves and (rate := detail.curves.rate) and (passes := detail.curves.encounters_s):
        canvas.zoom = lambda at: pass_span(
            rate, min(passes, key=lambda stretch: max(stretch[0] - at, at - stretch[1]))
        )


def _significant_span(t_s: Array, values: Array) -> Span:
    known = np.nan_to_num(values)
    [significant] = np.nonzero(known >= known.max() * 10.0**-DECADES_SHOWN)
    return t_s[max(significant[0] - 1, 0)], t_s[min(significant[-1] + 1, len(t_s) - 1)]
