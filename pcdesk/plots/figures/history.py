"""Pc, and the miss in R, T and N with its 1σ bars, message by message."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pcdesk.desk.dossier import Dossier, Update
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.plots.axes import PC_FLOOR, DecadeAxis, OffsetAxis, decades
from pcdesk.plots.canvas import SYMBOLS, Canvas, NothingToDraw, Plot

CREATED = "Message created, from TCA"


def draw(canvas: Canvas, dossier: Dossier) -> None:
    if not dossier.updates:
        raise NothingToDraw("This event has no messages, so it has no history.")
    has_states = any(update.miss_rtn_m for update in dossier.updates)
    risk = canvas.plot(None if has_states else CREATED, "Pc", x=OffsetAxis, y=DecadeAxis)
    misses = [
        canvas.plot(CREATED if axis == "N" else None, f"{axis} (m)", x=OffsetAxis)
        for axis in ("RTN" if has_states else "")
    ]
    for number, series in enumerate(dossier.assessment.findings.series):
        updates = [update for update in dossier.updates if update.series == series.label]
        x = created_s(dossier, updates)
        pcs = _nan_for_none([update.risk.pc for update in updates])
        _series(canvas, risk, x, decades(pcs), updates, number)
        for axis, plot in enumerate(misses):
            _miss(canvas, plot, x, axis, updates, number)
        label = series.label if series.current else f"{series.label} (no longer current)"
        canvas.key(canvas.theme.series_colour(number), SYMBOLS[number % len(SYMBOLS)][1], label)
    if has_states:
        canvas.key(canvas.theme.faint, "○", "hollow: no fresh tracking")
    _risk_axis(canvas, dossier, risk)
    for plot in misses:
        canvas.rule(plot, 0, canvas.theme.rule, upright=False)
        plot.setXLink(risk)
    risk.setXRange(*created_range(dossier))
    if has_states:
        canvas.note("R, T and N: the secondary from the primary, with 1σ bars.")


def created_s(dossier: Dossier, updates: Sequence[Update]) -> Array:
    return np.array([update.message.created - dossier.assessment.tca for update in updates])


def created_range(dossier: Dossier) -> tuple[float, float]:
    x = created_s(dossier, dossier.updates)
    return min(x.min(), 0.0) - HOUR_S, max(x.max(), 0.0)


def _nan_for_none(values: Sequence[float | None]) -> Array:
    return np.array([np.nan if value is None else value for value in values])


def _series(
    canvas: Canvas, plot: Plot, x: Array, y: Array, updates: Sequence[Update], number: int
) -> None:
    colour, known = canvas.theme.series_colour(number), np.isfinite(y)
    fresh = np.array([any(update.fresh) or not update.conjunction for update in updates])
    if known.sum() > 1:
        canvas.line(plot, x[known], y[known], canvas.pale(colour, 0.6), 1)
    for filled in (True, False):
        shown = known & (fresh == filled)
        symbol = SYMBOLS[number % len(SYMBOLS)][0]
        canvas.marks(plot, x[shown], y[shown], colour, symbol, 7, filled)


def _miss(
    canvas: Canvas, plot: Plot, x: Array, axis: int, updates: Sequence[Update], number: int
) -> None:
    y = _nan_for_none([update.miss_rtn_m and update.miss_rtn_m[axis] for update in updates])
    sigmas = (update.sigma_rtn_m for update in updates)
    sigma = _nan_for_none([None if rtn is None else rtn[axis] for rtn in sigmas])
    if np.isfinite(sigma).any():
        bars: ArrayLike = np.c_[y - sigma, y + sigma, np.full_like(y, np.nan)].ravel()
        canvas.line(plot, np.repeat(x, 3), bars, canvas.theme.series_colour(number), 1)
    _series(canvas, plot, x, y, updates, number)


def _risk_axis(canvas: Canvas, dossier: Dossier, plot: Plot) -> None:
    thresholds = dossier.assessment.thresholds
    theirs = [u for u in dossier.updates if u.risk.pc_reported and u.conjunction]
    reported = decades(_nan_for_none([update.risk.pc_reported for update in theirs]))
    if theirs:
        canvas.marks(plot, created_s(dossier, theirs), reported, canvas.theme.faint, "x", 6)
        canvas.key(canvas.theme.faint, "×", "provider's Pc")
    canvas.thresholds(plot, thresholds)
    ours = [update.risk.pc for update in dossier.updates if update.risk.pc is not None]
    shown = np.r_[decades([*ours, thresholds.red, thresholds.yellow]), reported]
    plot.setYRange(shown.min(), shown.max(), padding=0.14)
    if shown.min() <= np.log10(PC_FLOOR):
        canvas.note("A Pc under 1e-30 is drawn there.")
