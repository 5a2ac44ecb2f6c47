"""Pc, and the miss in R, T and N with its 1σ bars, message by message."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pcdesk.desk.detail.event_detail import EventDetail, MessageDetail
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.plots.axes import PC_FLOOR, DecadeAxis, OffsetAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw, Plot
from pcdesk.plots.theme import SYMBOLS

CREATED = "Message created, from TCA"


def draw(canvas: Canvas, detail: EventDetail) -> None:
    if not detail.contents.messages:
        raise NothingToDraw("This event has no messages, so it has no history.")
    has_states = any(shown.miss_rtn_m for shown in detail.contents.messages)
    risk = canvas.plot(None if has_states else CREATED, "Pc", x=OffsetAxis, y=DecadeAxis)
    misses = [
        canvas.plot(CREATED if axis == "N" else None, f"{axis} (m)", x=OffsetAxis)
        for axis in ("RTN" if has_states else "")
    ]
    for number, series in enumerate(detail.assessment.results.series):
        messages = [shown for shown in detail.contents.messages if shown.series.id == series.id]
        x = created_s(detail, messages)
        pcs = _nan_for_none([shown.pc_result.pc for shown in messages])
        _series(canvas, risk, x, decades(pcs), messages, number)
        for axis, plot in enumerate(misses):
            _miss(canvas, plot, x, axis, messages, number)
        label = series.label if series.current else f"{series.label} (no longer current)"
        canvas.key(canvas.theme.series_colour(number), SYMBOLS[number % len(SYMBOLS)][1], label)
    if has_states:
        canvas.key(canvas.theme.faint, "○", "hollow: no fresh tracking")
    _risk_axis(canvas, detail, risk)
    for plot in misses:
        canvas.rule(plot, 0, canvas.theme.rule, upright=False)
        plot.setXLink(risk)
    risk.setXRange(*created_range(detail))
    if has_states:
        canvas.note("R, T and N: the secondary from the primary, with 1σ bars.")


def created_s(detail: EventDetail, messages: Sequence[MessageDetail]) -> Array:
    return np.array([shown.message.created - detail.assessment.tca for shown in messages])


def created_range(detail: EventDetail) -> tuple[float, float]:
    x = created_s(detail, detail.contents.messages)
    return min(x.min(), 0.0) - HOUR_S, max(x.max(), 0.0)


def _nan_for_none(values: Sequence[float | None]) -> Array:
    return np.array([np.nan if value is None else value for value in values])


def _series(
    canvas: Canvas, plot: Plot, x: Array, y: Array, messages: Sequence[MessageDetail], number: int
) -> None:
    colour, known = canvas.theme.series_colour(number), np.isfinite(y)
    fresh = np.array([any(shown.fresh) or not shown.conjunction for shown in messages])
    if known.sum() > 1:
        canvas.line(plot, x[known], y[known], canvas.pale(colour, 0.6), 1)
    for filled in (True, False):
        shown = known & (fresh == filled)
        symbol = SYMBOLS[number % len(SYMBOLS)][0]
        canvas.marks(plot, x[shown], y[shown], colour, symbol, 7, filled)


def _miss(
    canvas: Canvas, plot: Plot, x: Array, axis: int, messages: Sequence[MessageDetail], number: int
) -> None:
    y = _nan_for_none([shown.miss_rtn_m and shown.miss_rtn_m[axis] for shown in messages])
    sigmas = (shown.sigma_rtn_m for shown in messages)
    sigma = _nan_for_none([None if rtn is None else rtn[axis] for rtn in sigmas])
    if np.isfinite(sigma).any():
        bars: ArrayLike = np.c_[y - sigma, y + sigma, np.full_like(y, np.nan)].ravel()
        canvas.line(plot, np.repeat(x, 3), bars, canvas.theme.series_colour(number), 1)
    _series(canvas, plot, x, y, messages, number)


def _risk_axis(canvas: Canvas, detail: EventDetail, plot: Plot) -> None:
    thresholds = detail.assessment.thresholds
    theirs = [u for u in detail.contents.messages if u.pc_result.pc_reported and u.conjunction]
    reported = decades(_nan_for_none([shown.pc_result.pc_reported for shown in theirs]))
    if theirs:
        canvas.marks(plot, created_s(detail, theirs), reported, canvas.theme.faint, "x", 6)
        canvas.key(canvas.theme.faint, "×", "provider's Pc")
    canvas.thresholds(plot, thresholds)
    ours = [
        shown.pc_result.pc for shown in detail.contents.messages if shown.pc_result.pc is not None
    ]
    shown = np.r_[decades([*ours, thresholds.red, thresholds.yellow]), reported]
    plot.setYRange(shown.min(), shown.max(), padding=0.14)
    if shown.min() <= np.log10(PC_FLOOR):
        canvas.note("A Pc under 1e-30 is drawn there.")
