"""The greatest 2D Pc over the size of a covariance, or of a part of it."""

import math

from pcdesk.engine.arrays import Triple
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.disc import disc_probability

_LOG_K_TOLERANCE = 1e-4  # Pc is flat at its peak, so this gives it to about 1e-8
_LOG_K_RANGE = 40.0


@kernel
def _log_pc(x: float, y: float, fixed: Triple, part: Triple, radius: float, log_k: float) -> float:
    k2 = math.exp(2.0 * log_k)
    cxx, cxy, cyy = fixed[0] + k2 * part[0], fixed[1] + k2 * part[1], fixed[2] + k2 * part[2]
    return math.log(max(disc_probability(x, y, cxx, cxy, cyy, radius), 1e-320))


@kernel
def greatest_pc(
    x: float, y: float, fixed: Triple, part: Triple, radius: float, guess: float
) -> tuple[float, float]:
    """The greatest Pc over cov = fixed + k² part, and that k. Each is (cxx, cxy, cyy).

    The search climbs in log k from `guess` to bracket the peak, then closes in by parabolas.
    """
    start = math.log(guess)
    a, b, c = start - 0.02, start, start + 0.02
    fa, fb = _log_pc(x, y, fixed, part, radius, a), _log_pc(x, y, fixed, part, radius, b)
    if fa > fb:
        a, b, c, fa, fb = b, a, a - 0.1, fb, fa
    fc = _log_pc(x, y, fixed, part, radius, c)
    while fc > fb and abs(c - start) < _LOG_K_RANGE:
        a, b, c, fa, fb = b, c, c + 3.0 * (c - b), fb, fc
        fc = _log_pc(x, y, fixed, part, radius, c)
    for _ in range(60):
        left, right = (b - a) * (fb - fc), (c - b) * (fb - fa)
        step = 0.5 * ((c - b) * right - (b - a) * left) / (left + right)
        far = c - b if abs(c - b) > abs(a - b) else a - b
        if fc > fb or not left + right or (abs(step) < _LOG_K_TOLERANCE and abs(far) < 0.03):
            break
        if abs(step) < 0.05 * abs(far) and abs(far) >= 0.03:
            step = 0.2 * far  # a lopsided bracket gives a poor parabola
        value = _log_pc(x, y, fixed, part, radius, b + step)
        if step * (c - b) < 0.0:
            a, c, fa, fc = c, a, fc, fa
        if value > fb:
            a, b, fa, fb = b, b + step, fb, value
        else:
            c, fc = b + step, value
    return math.exp(fb) if fb > -730.0 else 0.0, math.exp(b)


@kernel
def maximum_over_scale(x: float, y: float, cov: Triple, radius: float) -> tuple[float, float]:
    """The greatest Pc over a factor on σ, and that factor.

    Pc is log-concave in the factor's inverse, so there is one peak.
    """
    if x * x + y * y < radius * radius:
        return 1.0, 0.0
    # For a small disc the peak is at a Mahalanobis distance of √2.
    pad = 1e-12 * (cov[0] + cov[2])
    cxx, cxy, cyy = cov[0] + pad, cov[1], cov[2] + pad
    squared = (cyy * x * x - 2.0 * cxy * x * y + cxx * y * y) / (cxx * cyy - cxy * cxy)
    return greatest_pc(x, y, (0.0, 0.0, 0.0), cov, radius, math.sqrt(0.5 * squared))


@kernel
def worst_case_cov(x: float, y: float, known: Triple, radius: float) -> Triple:
    """`known` plus the variance along the miss vector that makes Pc greatest (Frisbee, 2015)."""
    pc, scale = greatest_pc(x, y, known, (x * x, x * y, y * y), radius, 1.0)
    if pc <= disc_probability(x, y, known[0], known[1], known[2], radius):
        return known
    x, y = scale * x, scale * y
    return known[0] + x * x, known[1] + x * y, known[2] + y * y
