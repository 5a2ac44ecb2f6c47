"""The greatest Pc in a box, which often lies inside it.

Pc can peak at either end of the range of c, and again where a thin ellipse points at the disc. A
search starts from each, on the surrogate, and goes on with Pc itself only where the two can differ.
"""

import math

from pcdesk.engine.evidence.extremes import local_search as search
from pcdesk.engine.evidence.extremes.box import NEGLIGIBLE, UNDERFLOW, Box, clip, positive_half
from pcdesk.engine.evidence.extremes.local_search import Trial
from pcdesk.engine.kernel import kernel

_STRONG, _WEAK, _THIN = range(3)  # a search starts at the greatest |c|, the least, or greatest |ρ|
_THIN_CORRELATION = 0.65  # the density has no peak of that kind below 1/√2
_CERTAIN = -1e-9  # above this log Pc, nothing greater is left to find
_ALIKE = 0.1  # below this `disc_size`, the surrogate and Pc peak at the same place


@kernel
def greatest_pc(box: Box) -> float:
    best = -math.inf
    for side in (1.0, -1.0):
        half = positive_half(box, side)
        if not _is_needed(box, half, side):
            continue
        before = math.nan
        for start in range(3):
            if best > _CERTAIN:
                break
            trial = _first_trial(half, start)
            if start == _WEAK and box.c_low < 0.0 < box.c_high:
                continue  # c = 0 is no end of the whole range
            if start == _THIN:
                if trial.rho < _THIN_CORRELATION:
                    continue
                trial = search.ascend(half, trial, search.AT_FIXED_CORRELATION)[0]
            peak, surrogate = search.ascend(half, trial, search.OVER_COVARIANCE)
            exact = _on_true_pc(half, peak)
            size = search.disc_size(half, exact)
            if not (abs(surrogate - before) < 1e-6 or (size < 1.0 and surrogate + size < best)):
                before = surrogate
                if size < _ALIKE or surrogate < NEGLIGIBLE:
                    best = max(best, search.objective(half, exact))
                else:
                    best = max(best, search.ascend(half, exact, search.OVER_ALL)[1])
            if half.radius > min(trial.sx, trial.sy):  # the surrogate may have led astray
                best = max(best, search.ascend(half, _on_true_pc(half, trial), search.OVER_ALL)[1])
    return math.exp(best) if best > UNDERFLOW else 0.0


@kernel
def _is_needed(box: Box, half: Box, side: float) -> bool:
    has_sign = box.c_high > 0.0 or box.c_low >= 0.0 if side > 0.0 else box.c_low < 0.0
    return has_sign and half.c_low <= half.cap * half.sx_high * half.sy_high * (1.0 + 1e-12)


@kernel
def _first_trial(b: Box, start: int) -> Trial:
    sx = clip(abs(clip(0.0, b.x_low, b.x_high)), b.sx_low, b.sx_high)
    sy = clip(abs(clip(0.0, b.y_low, b.y_high)), b.sy_low, b.sy_high)
    if start == _THIN:
        sx, sy = b.sx_low, b.sy_low
    sx = clip(b.c_low / (b.cap * sy), sx, b.sx_high)
    sy = clip(b.c_low / (b.cap * sx), sy, b.sy_high)
    rho = min((b.c_low if start == _WEAK else b.c_high) / (sx * sy), b.cap)
    return Trial(sx, sy, rho, 0.0, 0.0, search.SURROGATE)


@kernel
def _on_true_pc(box: Box, trial: Trial) -> Trial:
    x, y = search.nearest_miss(box, trial)
    return Trial(trial.sx, trial.sy, trial.rho, x, y, search.GREATEST)
