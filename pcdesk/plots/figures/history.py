"""The miss in R, T and N with its 1σ bars, message by message."""

from collections.abc import Sequence

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail, MessageDetail
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.plots import message_marks
from pcdesk.plots.axes import OffsetAxis, length_unit
from pcdesk.plots.canvas import Canvas, NothingToDraw, Plot

CREATED = "Message created, from TCA"


def draw(canvas: Canvas, detail: EventDetail) -> None:
    if not detail.contents.messages:
        raise NothingToDraw("This event has no messages, so it has no history.")
    if not any(shown.miss_rtn_m for shown in detail.contents.messages):
        raise NothingToDraw("No message has states, so there is no miss in R, T and N to show.")
    for axis, name in enumerate("RTN"):
        miss, sigma = _component(detail.contents.messages, axis)
        unit_m, unit = length_unit(np.nanmax(abs(miss) + np.nan_to_num(sigma)))
        plot = canvas.plot(CREATED if name == "N" else None, f"{name} ({unit})", x=OffsetAxis)
        canvas.rule(plot, 0, canvas.theme.faint, upright=False)
        for number, messages in message_marks.by_series(detail):
            x = message_marks.created_s(detail, messages)
            miss, sigma = _component(messages, axis) / unit_m
            _bars(canvas, plot, x, miss, sigma, messages, number)
            message_marks.draw_series(canvas, plot, x, miss, messages, number)
        miss, sigma = np.nan_to_num(_component(detail.contents.messages, axis) / unit_m)
        plot.setYRange(min((miss - sigma).min(), 0), max((miss + sigma).max(), 0), padding=0.14)
        plot.setXRange(*created_range(detail))
    for plot in canvas.plots[:-1]:
        plot.setXLink(canvas.plots[-1])
    message_marks.key_messages(canvas, detail)
    canvas.note("The miss is radial (R), in-track (T) and cross-track (N), with 1σ bars.")


def created_range(detail: EventDetail) -> tuple[float, float]:
    x = message_marks.created_s(detail, detail.contents.messages)
    return min(x.min(), 0.0) - HOUR_S, max(x.max(), 0.0)


def _component(messages: Sequence[MessageDetail], axis: int) -> Array:
    """(2, n): each message's miss along one axis and its σ, with NaN where it has none."""
    pairs = ((shown.miss_rtn_m, shown.sigma_rtn_m) for shown in messages)
    return np.array([[np.nan if rtn is None else rtn[axis] for rtn in pair] for pair in pairs]).T


def _bars(
    canvas: Canvas,
    plot: Plot,
    x: Array,
    miss: Array,
    sigma: Array,
    messages: Sequence[MessageDetail],
    number: int,
) -> None:
    left_out = np.array([shown.left_out for shown in messages])
    ends = np.c_[miss - sigma, miss + sigma, np.full_like(miss, np.nan)]
    for chosen, colour in (
        (left_out, message_marks.left_out_colour(canvas)),
        (~left_out, canvas.theme.series_colour(number)),
    ):
        if np.isfinite(sigma[chosen]).any():
            canvas.line(plot, np.repeat(x[chosen], 3), ends[chosen].ravel(), colour, 1)
