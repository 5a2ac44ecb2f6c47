"""The collision rate of a conjunction against time, for plotting."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.curves import RateCurve
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.rate import inputs, validity
from pcdesk.engine.rate.multistep import prepare_and_test
from pcdesk.engine.rate.nc_2d import shorter_period_s, single_pass
from pcdesk.engine.rate.nc_3d import LENGTH, RATES, START, integrate, rate_at
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, UNBOUND, Gaussians, peak_overlap

_EVEN_POINTS = 161
_POINTS_PER_PANEL = 8


def rate_curve(
    conjunction: Conjunction, hbr_m: float, *, span_s: tuple[float, float] | None = None
) -> RateCurve:
    """The rate between two times from TCA; by default over what 3D-Nc covers.

    That is the one peak of a fast pass, or half an orbit on each side of a slow one.
    """
    if not 0.0 <= hbr_m < math.inf:
        raise UnusableValue(f"the hard-body radius must be finite and not negative, but is {hbr_m}")
    if span_s is not None and not -math.inf < span_s[0] < span_s[1] < math.inf:
        raise UnusableValue(f"the span must run from an earlier time to a later one, not {span_s}")
    if hbr_m == 0.0:
        return _no_curve(Caveat("radius-zero", "The hard-body radius is zero"))
    if cause := inputs.missing_terms(conjunction):
        return _no_curve(cause)
    try:
        states, covs, drags, repaired = inputs.repaired_arrays(conjunction)
    except UnusableValue:
        return _no_curve(inputs.NOT_A_NUMBER)
    radius_m = float(hbr_m)
    flags, gaussians = prepare_and_test(states, covs, drags, radius_m)
    if flags & validity.NO_ORBIT:
        return _no_curve(inputs.NOT_IN_ORBIT)
    _, _, peak_s, new_flags, _ = single_pass(gaussians, radius_m)
    whole = span_s is not None or bool((flags | new_flags) & validity.NEEDS_WHOLE_ORBIT)
    half_s = 0.5 * shorter_period_s(gaussians)
    start_s, end_s = map(float, span_s or (-half_s, half_s))
    peak_s = min(max(peak_s, start_s), end_s)
    nc, _, flags, nodes, panels = integrate(gaussians, radius_m, (start_s, peak_s, end_s), whole)
    if math.isnan(nc):
        text = "The uncertainty is too large to follow along the orbit"
        return _no_curve(Caveat("uncertainty-too-large", text))
    t_s = _times(nodes[:, 0], panels, with_tca=not whole)
    slack = 1e-5 * panels[:, RATES : RATES + 5].max(initial=0.0)
    samples = [_sample(gaussians, t, radius_m, slack) for t in t_s.tolist()]
    rate, distance_m, mahalanobis = np.array(samples).T
    area = np.concatenate([[0.0], np.cumsum(0.5 * (rate[1:] + rate[:-1]) * np.diff(t_s))])
    peak = rate.argmax() if rate.any() else np.nan_to_num(mahalanobis, nan=np.inf).argmin()
    notes = (inputs.WAS_REPAIRED,) if repaired else ()
    return RateCurve(
        t_s=t_s,
        rate_per_s=rate,
        cumulative=area / area[-1] * nc if area[-1] > 0.0 else area,
        distance_m=distance_m,
        mahalanobis=mahalanobis,
        nc=nc,
        peak_t_s=float(t_s[peak]),
        caveats=(*validity.as_caveats(flags), *notes),
    )


def _times(nodes_s: Array, panels: Array, *, with_tca: bool) -> Array:
    """The times of the search, points within each panel of the integral, and an even grid."""
    start_s, end_s = nodes_s[0], nodes_s[-1]
    # Show TCA beside a lone peak, unless that would squeeze the peak into a line.
    if with_tca and max(start_s, -end_s) < 6.0 * (end_s - start_s):
        start_s, end_s = min(start_s, 0.0), max(end_s, 0.0)
    shares = np.arange(1, _POINTS_PER_PANEL) / _POINTS_PER_PANEL
    within = panels[:, START, None] + panels[:, LENGTH, None] * shares
    even = np.linspace(start_s, end_s, _EVEN_POINTS)
    return np.unique(np.concatenate([nodes_s, panels[:, START], within.ravel(), even]))


def _sample(
    gaussians: Gaussians, t_s: float, radius_m: float, slack: float
) -> tuple[float, float, float]:
    rate, _ = rate_at(gaussians, t_s, radius_m, slack)
    overlap = peak_overlap(gaussians, t_s, SIGMA_FLOOR * radius_m)
    met = overlap.status != UNBOUND and overlap.squared < math.inf
    states = np.empty((2, 6))
    for j in range(2):
        to_state(gaussians.means[j], t_s, states[j])
    distance_m = math.dist(states[0, :3], states[1, :3])
    return rate, distance_m, math.sqrt(overlap.squared) if met else math.nan


def _no_curve(cause: Caveat) -> RateCurve:
    return RateCurve(caveats=(inputs.therefore(cause, "there is no collision rate", doubt=True),))
