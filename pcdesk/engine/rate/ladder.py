"""Up the methods only as far as needed, on plain arrays: 2D Pc, then 2D-Nc, then 3D-Nc.

The steps marked `register_jitable` run as Python for a message, so that 3D-Nc is compiled only
when a message first needs it, and as compiled code inside `automatic_pc`.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.plane.maximum import worst_case_cov
from pcdesk.engine.plane.projection import COV, GEOMETRY, PLANE_BLOCKS, project_into
from pcdesk.engine.rate import findings as found
from pcdesk.engine.rate.flux import FIELD_SHAPE
from pcdesk.engine.rate.integral import even_sum, integrate
from pcdesk.engine.rate.overlap import fill_gaussians
from pcdesk.engine.rate.peak import shorter_period_s, single_pass, straight_findings
from pcdesk.engine.rate.sphere import field_rate

PC_2D, NC_2D, NC_3D = range(3)
_AGREEMENT_2D = 0.024  # with the better method's own error, under 3%
_AGREEMENT_NC = 0.01
_GROUND_M = 6.3e6


class Climb(NamedTuple):
    """What each method gave, NaN where it was not computed, and the choice among them."""

    pc: float
    method: int
    findings: int
    nc_2d: float  # with findings.UNCHECKED, only a guess
    nc_3d: float
    nc_2d_error: float  # relative
    nc_3d_error: float  # absolute


@kernel
def automatic_pc(states: Array, covs: Array, radius_m: float) -> tuple[float, int, bool]:
    """The automatic choice as a kernel: (Pc or NaN, index of its method, doubtful).

    `states` (2, 6) and `covs` (2, 6, 6) are as `pair.stacked` gives them: inertial, repaired, and
    zero where missing. The states must be at or near the closest approach.
    """
    blocks = np.empty((PLANE_BLOCKS, 2, 2))
    project_into(states[0], states[1], covs[0], covs[1], blocks, np.empty((2, 3)))
    x, y = blocks[GEOMETRY, 0, 0], blocks[GEOMETRY, 0, 1]
    cov = (blocks[COV, 0, 0], blocks[COV, 0, 1], blocks[COV, 1, 1])
    first = covs[0, 0, 0] + covs[0, 1, 1] + covs[0, 2, 2] > 0.0
    second = covs[1, 0, 0] + covs[1, 1, 1] + covs[1, 2, 2] > 0.0
    if not (first or second):
        return math.nan, PC_2D, True
    if first != second:
        cov = worst_case_cov(x, y, cov, radius_m)
    pc_2d = math.nan
    if blocks[GEOMETRY, 1, 0] > 0.0:
        pc_2d = disc_probability(x, y, cov[0], cov[1], cov[2], radius_m)
    result = climb(states, covs, np.zeros((2, 6)), radius_m, pc_2d, 0, False)
    return result.pc, result.method, bool(result.findings & found.DOUBTFUL)


@register_jitable
def climb(
    states: Array,
    covs: Array,
    drags: Array,
    radius_m: float,
    pc_2d: float,
    findings: int,
    always_3d: bool,
) -> Climb:
    """Run the tests, and the methods that they call for. `always_3d` never changes the choice."""
    gaussians, field = np.empty((2, 8, 6)), np.empty(FIELD_SHAPE)
    findings |= first_look(states, covs, drags, radius_m, gaussians)
    nc_2d = nc_3d = nc_2d_error = nc_3d_error = math.nan
    peak_s = depth = 0.0
    if not findings & found.NO_ORBIT:
        nc_2d, nc_2d_error, peak_s, more = single_pass(gaussians, radius_m, field)
        findings |= more
    if findings & (found.NO_ORBIT | found.UNCHECKED):
        findings = _judge_unchecked(findings, pc_2d, nc_2d)
        return Climb(pc_2d, PC_2D, findings, nc_2d, nc_3d, nc_2d_error, nc_3d_error)
    if findings & found.SCATTERED:
        nc_2d = field_rate(field, radius_m, 1e-3, 0.0)[0]
    if always_3d and not findings & found.NEEDS_3D and nc_2d > found.NEGLIGIBLE:
        nc_3d, nc_3d_error = even_sum(gaussians, radius_m, peak_s)
    if findings & found.NEEDS_3D or (always_3d and math.isnan(nc_3d)):
        half_s = 0.5 * shorter_period_s(gaussians)
        whole = bool(findings & found.NEEDS_WHOLE_ORBIT)
        nc_3d, nc_3d_error, more, nodes, _ = integrate(
            gaussians, radius_m, (-half_s, peak_s, half_s), whole
        )
        findings, depth = findings | more, float(nodes[0, 1])
    pc, method, findings = _judge(findings, pc_2d, nc_2d, nc_3d, depth)
    return Climb(pc, method, findings, nc_2d, nc_3d, nc_2d_error, nc_3d_error)


@register_jitable
def first_look(states: Array, covs: Array, drags: Array, radius_m: float, gaussians: Array) -> int:
    """Fill `gaussians` and make the straight-line tests. Returns the findings."""
    full = np.empty((2, 6, 6))
    findings, period_s = _complete(states, covs, full)
    if not findings & found.NO_ORBIT and fill_gaussians(states, full, drags, gaussians):
        period_s = shorter_period_s(gaussians)
    else:
        findings |= found.NO_ORBIT
    return findings | straight_findings(states, full, radius_m, period_s)


@kernel
def _complete(states: Array, covs: Array, full: Array) -> tuple[int, float]:
    """Copy `covs` to `full`, with velocity terms where there are none.

    Returns the findings, and the period of a circular orbit through the lower object.
    """
    findings, r = 0, math.inf
    for j in range(2):
        r = min(r, math.sqrt(states[j, 0] ** 2 + states[j, 1] ** 2 + states[j, 2] ** 2))
        for i in range(6):
            for k in range(6):
                full[j, i, k] = covs[j, i, k]
        position = covs[j, 0, 0] + covs[j, 1, 1] + covs[j, 2, 2]
        if not (position > 0.0 and covs[j, 3, 3] + covs[j, 4, 4] + covs[j, 5, 5] > 0.0):
            findings |= found.UNCHECKED if position > 0.0 else found.UNCHECKED | found.WORST_CASE
            _add_natural_velocity(states[j], full[j])
    if not r > _GROUND_M:
        findings |= found.NO_ORBIT
    return findings, 2.0 * math.pi * math.sqrt(r * r * r / MU_M3_S2)


@kernel
def _add_natural_velocity(state: Array, cov: Array) -> None:
    """Give a position covariance the velocity terms it has if its along-track error is a delay."""
    r_squared = state[0] ** 2 + state[1] ** 2 + state[2] ** 2
    speed_squared = state[3] ** 2 + state[4] ** 2 + state[5] ** 2
    gain = -MU_M3_S2 / (r_squared * math.sqrt(r_squared) * speed_squared)
    for k in range(6):
        along = state[3] * cov[0, k] + state[4] * cov[1, k] + state[5] * cov[2, k]
        for i in range(3):
            cov[i + 3, k] = gain * state[i] * along
            if k < 3:
                cov[k, i + 3] = cov[i + 3, k]


@register_jitable
def _judge(
    findings: int, pc_2d: float, nc_2d: float, nc_3d: float, depth: float
) -> tuple[float, int, int]:
    """The cheapest method that stands. `depth` is the distance to the sphere at the start."""
    best, method = nc_2d, NC_2D
    if findings & found.NEEDS_3D:
        best = nc_3d
        if not (findings & found.AGAINST_NC or _agree(nc_2d, nc_3d, _AGREEMENT_NC)):
            findings |= found.OTHER_PEAKS
        if findings & (found.AGAINST_NC | found.AGAINST_3D):
            method = NC_3D
    if not _agree(pc_2d, best, _AGREEMENT_2D):
        findings |= found.CURVED
    if findings & found.REPAIRED:
        findings |= found.DOUBTFUL
    if method == NC_3D and findings & found.AGAINST_3D:
        findings |= found.DOUBTFUL
        if findings & found.INSIDE:
            # Nc counts only entries. This is the mass within `depth` σ, which began inside.
            within = math.erf(depth / math.sqrt(2.0))
            best += within - math.sqrt(2.0 / math.pi) * depth * math.exp(-0.5 * depth * depth)
        if findings & (found.INSIDE | found.UNRESOLVED) and (pc_2d > best or math.isnan(best)):
            return pc_2d, PC_2D, findings
    elif not findings & found.AGAINST_2D:
        return pc_2d, PC_2D, findings
    return min(best if method == NC_3D else nc_2d, 1.0), method, findings


@register_jitable
def _judge_unchecked(findings: int, pc_2d: float, guess: float) -> int:
    """Keep only the findings that rest on what the message gives, and add the doubt they raise."""
    bent = guess > max(2.0 * pc_2d, found.NOTABLE)
    # Where the bending shows at all, the true velocity terms can add a further factor of ten.
    if abs(guess - pc_2d) > 0.1 * pc_2d and not findings & found.WORST_CASE:
        bent = bent or max(guess, pc_2d) > 100.0 * found.NOTABLE
    lost = findings & (found.NO_PEAK | found.LONG_FOR_NC)
    findings &= ~found.AGAINST_NC
    if bent:
        findings |= found.BENT_IF_NATURAL
    if bent or lost or findings & (found.AGAINST_2D | found.SLOW | found.NO_ORBIT):
        findings |= found.DOUBTFUL
    return findings


@register_jitable
def _agree(value: float, better: float, tolerance: float) -> bool:
    return abs(value - better) <= tolerance * better + found.NEGLIGIBLE
