"""Whether 2D Pc is valid for a conjunction, and which method stands if it is not.

A test that fails sets a bit in an integer of flags, which kernels can pass along. The tests of
2D-Nc are made in nc_2d.py and those of 3D-Nc in nc_3d.py. The limits on duration and offset are
from Hall, Baars and Casali, A Multistep Probability of Collision Computational Algorithm (2023).
"""

import math

import numpy as np
from numba.extending import register_jitable

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import cross, dot, plus, times, triple
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, whiten

# `as_caveats` says in words what the flags without a comment mean.
LONG_FOR_2D = 1 << 0
FAR_FOR_2D = 1 << 1
CURVED = 1 << 2  # 2D Pc disagrees with the better method
REPAIRED = 1 << 3
LONG_FOR_NC = 1 << 4
FAR_FOR_NC = 1 << 5
NO_PEAK = 1 << 6
MISSHAPEN = 1 << 7
SCATTERED = 1 << 8
OTHER_PEAKS = 1 << 9
SLOW = 1 << 10  # this is no fault, but half an orbit on each side of TCA must be searched
BLENDED = 1 << 11
INSIDE = 1 << 12
UNRESOLVED = 1 << 13
UNCHECKED = 1 << 14  # a covariance has no velocity terms, or is missing
NO_ORBIT = 1 << 15  # a state is unbound or underground
BENT_IF_TYPICAL = 1 << 16  # typical velocity terms, in place of missing ones, give another Pc
DOUBTFUL = 1 << 17  # the chosen Pc cannot be trusted
WORST_CASE = 1 << 18  # a covariance is missing, so 2D Pc is an upper bound

AGAINST_2D = LONG_FOR_2D | FAR_FOR_2D | CURVED | REPAIRED | OTHER_PEAKS
AGAINST_NC = LONG_FOR_NC | FAR_FOR_NC | NO_PEAK | MISSHAPEN | SCATTERED | OTHER_PEAKS
AGAINST_3D = BLENDED | INSIDE | UNRESOLVED
NEEDS_3D = AGAINST_NC | SLOW
NEEDS_WHOLE_ORBIT = LONG_FOR_NC | FAR_FOR_NC | NO_PEAK | SLOW

PC_2D, NC_2D, NC_3D = range(3)  # indices into CONJUNCTION_METHODS
NEGLIGIBLE = 1e-30  # a value below this changes no decision, so two such values count as equal
NOTABLE = 1e-10  # a second opinion below this is no ground for doubt
PASS_WIDTHS = 9.8  # a pass lasts this many widths of its peak, plus the time to cross the sphere
_AGREEMENT_2D = 0.024  # the better method's own error brings the total to just under 3%
_AGREEMENT_NC = 0.01
_LONGEST_PASS, _FARTHEST_PEAK = 0.02, 0.01  # shares of the period
_SLOW_SHARE = 0.004  # of the orbital speed: 30 m/s in low orbit and 12 m/s at GEO
_FAST_SHARE = 0.1  # above this, only an immense uncertainty makes two meetings one encounter


@kernel
def straight_line_flags(states: Array, covs: Array, radius_m: float, period_s: float) -> int:
    """Test whether the pass is short, near TCA and fast, taking the motion as straight."""
    root = np.empty((3, 3))
    whiten(covs[0] + covs[1], SIGMA_FLOOR * radius_m, root)
    rows, own = (triple(root, 0, 0), triple(root, 1, 0), triple(root, 2, 0)), triple(states, 0, 3)
    velocity = plus(triple(states, 1, 3), -1.0, own)
    speed_squared, orbital_squared = dot(velocity, velocity), dot(own, own)
    # With d and v in units of σ, the pass peaks at −d·v / v·v, and is 1 / |v| wide.
    d = times(rows, plus(triple(states, 1, 0), -1.0, triple(states, 0, 0)))
    v = times(rows, velocity)
    duration_s = PASS_WIDTHS / math.sqrt(dot(v, v)) + 2.0 * radius_m / math.sqrt(speed_squared)
    flags = 0 if duration_s <= _LONGEST_PASS * period_s else LONG_FOR_2D
    if abs(dot(d, v)) > _FARTHEST_PEAK * period_s * dot(v, v):
        flags |= FAR_FOR_2D
    fast = speed_squared > _FAST_SHARE**2 * orbital_squared
    if (
        speed_squared < _SLOW_SHARE**2 * orbital_squared
        or (flags != 0 and not fast)
        or _may_meet_elsewhere(states, covs, radius_m, 4.0 if fast else 40.0)
    ):
        flags |= SLOW
    return flags


@kernel
def _may_meet_elsewhere(states: Array, covs: Array, radius_m: float, margin: float) -> bool:
    """Whether the objects stay within `margin` times their reach, and could meet away from TCA.

    Near-circular orbits in distinct planes meet only at a node. If one node is at TCA, the other
    is half an orbit away and is another conjunction.
    """
    r, v = triple(states, 0, 0), triple(states, 0, 3)
    normal, distance = cross(r, v), math.sqrt(dot(r, r))
    turn_s = math.sqrt(distance**3 / MU_M3_S2)
    # Velocities times `turn_s` are the distances that they make over a radian of the orbit.
    miss, velocity = plus(triple(states, 1, 0), -1.0, r), plus(triple(states, 1, 3), -1.0, v)
    cross_miss, cross_speed = dot(normal, miss), dot(normal, velocity) * turn_s
    travel, reach, cross_variance = dot(velocity, velocity) * turn_s**2, dot(miss, miss), 0.0
    momentum, r_dot_v = dot(normal, normal), dot(r, v)
    for i in range(3):
        for j in range(2):
            # A velocity error grows along the track to some times its size over half an orbit.
            reach += covs[j, i, i] + 9.0 * covs[j, i + 3, i + 3] * turn_s * turn_s
            for k in range(3):
                both = covs[j, i, k] + covs[j, i + 3, k + 3] * turn_s * turn_s
                cross_variance += normal[i] * both * normal[k]
    size, circular = radius_m * radius_m, MU_M3_S2 * distance
    shared_plane = cross_speed * cross_speed < 40.0**2 * (cross_variance + size * momentum)
    off_the_node = abs(cross_miss) > 0.1 * abs(cross_speed)
    eccentric = (momentum / circular - 1.0) ** 2 + r_dot_v * r_dot_v / circular > 0.1**2
    return (shared_plane or off_the_node or eccentric) and travel < margin**2 * (reach + size)


@register_jitable
def choose_method(
    flags: int, pc_2d: float, nc_2d: float, nc_3d: float, depth: float
) -> tuple[float, int, int]:
    """The Pc of the cheapest method that is valid, that method, and the flags with those it adds.

    `depth` is the mean's distance from the sphere's surface, in σ, at the start of the integral.
    """
    best, method = nc_2d, NC_2D
    if flags & NEEDS_3D:
        best = nc_3d
        if not (flags & AGAINST_NC or _agree(nc_2d, nc_3d, _AGREEMENT_NC)):
            flags |= OTHER_PEAKS
        if flags & (AGAINST_NC | AGAINST_3D):
            method = NC_3D
    if not _agree(pc_2d, best, _AGREEMENT_2D):
        flags |= CURVED
    if flags & REPAIRED:
        flags |= DOUBTFUL
    if method == NC_3D and flags & AGAINST_3D:
        flags |= DOUBTFUL
        if flags & INSIDE:
            # Nc counts only entries. This is the mass within `depth` σ, which began inside.
            within = math.erf(depth / math.sqrt(2.0))
            best += within - math.sqrt(2.0 / math.pi) * depth * math.exp(-0.5 * depth * depth)
        if flags & (INSIDE | UNRESOLVED) and (pc_2d > best or math.isnan(best)):
            return pc_2d, PC_2D, flags
    elif not flags & AGAINST_2D:
        return pc_2d, PC_2D, flags
    return min(best if method == NC_3D else nc_2d, 1.0), method, flags


@register_jitable
def judge_unchecked(flags: int, pc_2d: float, guess: float) -> int:
    """Keep only the flags that rest on what the message gives, and add the doubt they raise."""
    bent = guess > max(2.0 * pc_2d, NOTABLE)
    # Where the bending shows at all, the true velocity terms can add a further factor of ten.
    if abs(guess - pc_2d) > 0.1 * pc_2d and not flags & WORST_CASE:
        bent = bent or max(guess, pc_2d) > 100.0 * NOTABLE
    no_short_peak = flags & (NO_PEAK | LONG_FOR_NC)
    flags &= ~AGAINST_NC
    if bent:
        flags |= BENT_IF_TYPICAL
    if bent or no_short_peak or flags & (AGAINST_2D | SLOW | NO_ORBIT):
        flags |= DOUBTFUL
    return flags


@register_jitable
def _agree(value: float, better: float, tolerance: float) -> bool:
    return abs(value - better) <= tolerance * better + NEGLIGIBLE


def as_caveats(flags: int) -> tuple[Caveat, ...]:
    """A caveat for each test that failed, unless another one explains the failure better."""
    long, far, caveats = LONG_FOR_2D | LONG_FOR_NC, FAR_FOR_2D | FAR_FOR_NC, []
    if flags & long:
        text = "The encounter lasts too long to be taken as a straight-line pass."
        caveats.append(Caveat("encounter-long", text))
    if flags & far:
        text = "The risk peaks far from the stated time of closest approach."
        caveats.append(Caveat("peak-far-from-tca", text))
    if flags & OTHER_PEAKS:
        text = "The objects stay close, and there is risk outside the pass at TCA."
        caveats.append(Caveat("risk-outside-pass", text))
    if flags & CURVED and not flags & (long | far | OTHER_PEAKS | SCATTERED | NO_PEAK):
        text = "The uncertainty bends along the orbit, and 2D Pc takes it as straight."
        caveats.append(Caveat("uncertainty-curved", text))
    if flags & REPAIRED:
        text = "A position covariance is not positive definite."
        caveats.append(Caveat("covariance-repaired", text, doubt=True))
    if flags & (NO_PEAK | MISSHAPEN) and not flags & (LONG_FOR_NC | OTHER_PEAKS):
        text = "The collision rate is not one simple peak in time."
        caveats.append(Caveat("peak-irregular", text))
    if flags & SCATTERED:
        text = "The uncertainty in velocity matters beside the low relative speed."
        caveats.append(Caveat("velocity-uncertain", text))
    if flags & BLENDED:
        text = (
            "The objects stay together beyond the time covered, so the Pc is only part of the "
            "risk. Use their ephemerides, or sampling."
        )
        caveats.append(Caveat("risk-beyond-span", text, doubt=True))
    if flags & INSIDE:
        text = "The objects already overlap at the start of the time covered."
        caveats.append(Caveat("overlap-at-start", text, doubt=True))
    if flags & UNRESOLVED:
        text = "The collision rate could not be resolved where it matters. Use sampling."
        caveats.append(Caveat("rate-unresolved", text, doubt=True))
    return tuple(caveats)
