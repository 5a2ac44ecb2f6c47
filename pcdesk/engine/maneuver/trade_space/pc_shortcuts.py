"""Shortcuts to the Pc, where a burn leaves almost no risk or leaves it in a simple shape."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.rate.nc_2d import shorter_period_s, single_pass
from pcdesk.engine.rate.nc_3d import rate_at
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, Gaussians, peak_overlap
from pcdesk.engine.rate.time_search import survey
from pcdesk.engine.rate.validity import AGAINST_NC

_SURVEY_NODES = 8000
_SMALLEST = 1e-290
_DISTINCT = 100.0  # planes this many σ apart share no more than 0.1 radians at each node
_RELEVANT = 20.0  # a squared distance this far above the least adds under 1e-4
_MOST_STEPS = 20
_MOST_STRAY = 0.025  # of the rate from its parabolas, which mostly cancels in the integral
_MOST_CUT_OFF = 0.002  # the share of the risk that may lie beyond the ends of the survey
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@kernel
def log_disc(x: float, y: float, cxx: float, cxy: float, cyy: float, radius: float) -> float:
    """ln of `disc_probability`; where that underflows, of the half-plane that holds the disc."""
    pc = disc_probability(x, y, cxx, cxy, cyy, radius)
    if pc > _SMALLEST:
        return math.log(pc)
    det = cxx * cyy - cxy * cxy
    pull_x, pull_y = (cyy * x - cxy * y) / det, (cxx * y - cxy * x) / det
    squared = x * pull_x + y * pull_y
    bound = -0.5 * (squared - radius * math.hypot(pull_x, pull_y)) ** 2 / squared
    return bound if bound < math.log(_SMALLEST) else math.log(_SMALLEST)


@kernel
def surveyed_log_pc(
    gaussians: Gaussians, radius_m: float, log_remote: float
) -> tuple[float, int, int]:
    """ln Pc over half an orbit on each side, or NaN. Under `log_remote`, it is a loose bound.

    Also returns the number of the survey's nodes, and of its steps that hold risk.
    """
    half_s = 0.5 * shorter_period_s(gaussians)
    nodes, least, failed = _surveyed(gaussians, radius_m, (-half_s, 0.0, half_s))
    bound = _log_bound(min(least, failed))
    if bound < log_remote:
        return bound, len(nodes), 0
    edge, steps = math.sqrt(least * least + _RELEVANT), 0
    for i in range(len(nodes) - 1):
        steps += min(nodes[i, 1], nodes[i + 1, 1]) < edge
    if steps > _MOST_STEPS or not failed > least + 3.0:
        return math.nan, len(nodes), steps
    return math.log(_nc_by_parabolas(gaussians, radius_m, nodes, edge)), len(nodes), steps


@kernel
def _nc_by_parabolas(gaussians: Gaussians, radius_m: float, nodes: Array, edge: float) -> float:
    """3D-Nc over the survey's steps that come within `edge` σ; NaN if it cannot be trusted.

    Where the risk comes in smooth pulses, the logarithm of the rate is nearly a parabola over
    each step, so it needs only a third as many rates as the full calculation.
    """
    at_ends = rate_at(gaussians, nodes[0, 0], radius_m, math.inf)[0]
    relative = peak_overlap(gaussians, nodes[0, 0], SIGMA_FLOOR * radius_m).relative
    if relative[0] ** 2 + relative[1] ** 2 + relative[2] ** 2 < radius_m**2:
        return math.nan  # the objects already overlap at the start
    at_ends += rate_at(gaussians, nodes[-1, 0], radius_m, math.inf)[0]
    nc = stray = end = last_bend = last_s = last_part = 0.0
    for i in range(len(nodes) - 1):
        if not min(nodes[i, 1], nodes[i + 1, 1]) < edge:
            last_s = 0.0
            continue
        t_s, step_s = nodes[i, 0], nodes[i + 1, 0] - nodes[i, 0]
        start = end if last_s else math.log(rate_at(gaussians, t_s, radius_m, 0.0)[0])
        middle = math.log(rate_at(gaussians, t_s + 0.5 * step_s, radius_m, 0.0)[0])
        end = math.log(rate_at(gaussians, t_s + step_s, radius_m, 0.0)[0])
        slope, sag, part = 0.5 * (end - start), 0.5 * (end + start) - middle, 0.0
        for k in range(len(_POINTS)):
            x = _POINTS[k]
            part += 0.5 * step_s * _WEIGHTS[k] * math.exp(middle + x * (slope + x * sag))
        bend = 8.0 * sag / step_s**2
        if last_s:  # a parabola through three even points strays by 0.008 f‴ h³ at most
            third = 2.0 * abs(bend - last_bend) / (step_s + last_s)
            stray += 0.004 * third * (part * step_s**3 + last_part * last_s**3)
        nc, last_bend, last_s, last_part = nc + part, bend, step_s, part
    cut_off = at_ends * (nodes[-1, 0] - nodes[0, 0]) / 8.0
    return nc if stray < _MOST_STRAY * nc and cut_off < _MOST_CUT_OFF * nc else math.nan


@kernel
def _surveyed(
    gaussians: Gaussians, radius_m: float, span_s: tuple[float, float, float]
) -> tuple[Array, float, float]:
    """The survey's nodes, their least distance in σ, and the least at which it failed."""
    nodes, least = np.empty((_SURVEY_NODES, 2)), math.inf
    whole = radius_m > 0.0  # a literal True would have the survey compiled again
    first, last, failed = survey(gaussians, radius_m, span_s, whole, nodes)
    for i in range(first, last):
        least = min(least, nodes[i, 1])
    return nodes[first:last], least, failed


@kernel
def _log_bound(distance: float) -> float:
    return -0.5 * min(max(distance - 1.0, 0.0), 1e4) ** 2  # it may dip by 1 σ between two nodes


@kernel
def lone_pass(gaussians: Gaussians, radius_m: float) -> float:
    """2D-Nc, if it is valid and the rest of the orbit around TCA adds nothing; otherwise NaN.

    Orbits in distinct planes meet only at their two nodes, so only the other node is surveyed.
    """
    first, second = gaussians.means[0], gaussians.means[1]
    # The elements 3 and 4 set the plane. They turn by half the angle, or by all of it at 90°.
    blur = (radius_m / np.cbrt(MU_M3_S2 / first[0] ** 2)) ** 2
    eccentricity = 0.0
    for j in range(2):
        blur += gaussians.covs[j, 3, 3] + gaussians.covs[j, 4, 4]
        eccentricity = max(eccentricity, math.hypot(gaussians.means[j, 1], gaussians.means[j, 2]))
    tilt = (first[3] - second[3]) ** 2 + (first[4] - second[4]) ** 2
    if not (tilt > _DISTINCT**2 * blur and eccentricity < 0.1):
        return math.nan
    nc, _, peak_s, flags, _ = single_pass(gaussians, radius_m)
    if flags & AGAINST_NC or not nc > 0.0:
        return math.nan
    half_s = 0.5 * shorter_period_s(gaussians)
    # An eccentric orbit reaches the other node up to 4e radians early or late.
    reach_s = (0.15 + 5.0 * eccentricity) * half_s / math.pi
    for start_s, end_s in (
        (-half_s, peak_s - half_s + reach_s),
        (peak_s + half_s - reach_s, half_s),
    ):
        if end_s > start_s:
            _, least, failed = _surveyed(gaussians, radius_m, (start_s, start_s, end_s))
            if not _log_bound(min(least, failed)) < math.log(1e-3 * nc):
                return math.nan
    return nc
