"""The convergent series of Masson and others (Eq. 5), in a form with only positive terms.

Lengths are in radii, on the covariance's principal axes. The greatest variance comes first, and
an axis that is not there has mean and variance 0.
"""

import math

from pcdesk.engine.arrays import Triple
from pcdesk.engine.kernel import kernel

_LARGE = 1e100
_LOG_LARGE = math.log(_LARGE)


@kernel
def _axis(mean: float, variance: float, p: float) -> tuple[float, float, float, float]:
    """γ, θ, m²/2σ², and 2σ², which is 1 for an axis that is not there."""
    if variance == 0.0:
        return 0.0, 0.0, 0.0, 1.0
    own = 0.5 / variance
    exponent = mean * mean * own
    return p - own, 2.0 * exponent * own, exponent, 2.0 * variance


@kernel
def series_mass(mean: Triple, variance: Triple, tolerance: float, most_terms: float) -> float:
    """The sum of `most_terms` terms, or of fewer once the rest is under `tolerance` of it."""
    if variance[2] > 0.0:
        p, order, gamma_function = 0.5 / variance[2], 1.5, 0.75 * math.sqrt(math.pi)
    elif variance[1] > 0.0:
        p, order, gamma_function = 0.5 / variance[1], 1.0, 1.0
    else:
        p, order, gamma_function = 0.5 / variance[0], 0.5, 0.5 * math.sqrt(math.pi)
    gamma0, theta0, exponent0, width0 = _axis(mean[0], variance[0], p)
    gamma1, theta1, exponent1, width1 = _axis(mean[1], variance[1], p)
    _, theta2, exponent2, width2 = _axis(mean[2], variance[2], p)  # its γ is always 0
    term = total = 1.0
    s = s0 = s1 = t0 = t1 = k = rescales = 0.0
    while k + 1.0 < most_terms:
        k += 1.0
        # The running sums carry the factor 1/Γ(k + d/2) of the terms, hence `shrink`.
        share = 1.0 / (k * (k + order))
        shrink = k * share
        s, s0, s1 = term + p * s, term + gamma0 * s0, term + gamma1 * s1
        t0, t1 = s0 + gamma0 * t0, s1 + gamma1 * t1
        last = term
        axes = (gamma0 * s0 + theta0 * t0) + (gamma1 * s1 + theta1 * t1) + theta2 * term
        term = share * (p * s + 0.5 * axes)
        total += term
        # Past their peak the terms fall ever faster, so a geometric series holds the rest.
        if term * last < tolerance * total * (last - term):
            break
        if total > _LARGE:
            term, total, shrink = term / _LARGE, total / _LARGE, shrink / _LARGE
            rescales += 1.0
        s, s0, s1, t0, t1 = s * shrink, s0 * shrink, s1 * shrink, t0 * shrink, t1 * shrink
    total /= gamma_function * math.sqrt(width0 * width1 * width2)
    exponent = rescales * _LOG_LARGE - p - exponent0 - exponent1 - exponent2
    return total * math.exp(exponent) if exponent > -700.0 else math.exp(exponent + math.log(total))
