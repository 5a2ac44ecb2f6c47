"""Blended five-point interpolation of states: Hall (2025), Eqs. 17 and 18.

The polynomials fit the departure from a two-body orbit, not the path itself. That is a thousand
times smaller, which keeps coarse steps and eccentric orbits accurate.
"""

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.ephemeris.interpolation.j2_motion import pace_rad_s
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.twobody import fit_orbit, follow_orbit

# Each step has two interpolants, centred on its earlier and its later line, and their blend.
BLEND, EARLIER, LATER = 0, 1, 2
POINTS = 5
# Lines closer than this share of the step are passed over: they would amplify rounding.
_LEAST_SPACING = 0.25
# Beyond this step the slope of the position is a better velocity than the Lagrange one.
_COARSE_RAD = 0.1


@kernel
def line_before(times: Array, first: int, last: int, t: float) -> int:
    """The line, from `first` to `last` - 1, that begins the step nearest to `t`."""
    while last - first > 1:
        middle = (first + last) // 2
        if times[middle] <= t:
            first = middle
        else:
            last = middle
    return first


@kernel
def _stencil(times: Array, first: int, last: int, line: int, lines: Indices) -> tuple[int, int]:
    """Put `line` in lines[3] and its neighbours around it; return the range that is filled."""
    spacing_s = _LEAST_SPACING * (times[line + 1] - times[line])
    lines[3], lines[4] = line, line + 1
    low, high = 3, 4
    candidate = line - 1
    while low > 0 and candidate >= first:
        if times[lines[low]] - times[candidate] >= spacing_s:
            low -= 1
            lines[low] = candidate
        candidate -= 1
    candidate = line + 2
    while high < 7 and candidate <= last:
        if times[candidate] - times[lines[high]] >= spacing_s:
            high += 1
            lines[high] = candidate
        candidate += 1
    return low, high + 1


@kernel
def _add_interpolant(offsets_s: Array, departures: Array, by_slope: bool, out: Array) -> None:
    """Add the Hermite position, and its velocity, at the time from which `offsets_s` count."""
    for i in range(len(offsets_s)):
        basis, slope, own_slope = 1.0, 0.0, 0.0
        for j in range(len(offsets_s)):
            if j != i:
                inverse = 1.0 / (offsets_s[i] - offsets_s[j])
                slope = (basis - slope * offsets_s[j]) * inverse
                basis *= -offsets_s[j] * inverse
                own_slope += inverse
        for axis in range(3):
            position, velocity = departures[i, axis], departures[i, axis + 3]
            gradient = velocity + departures[i, axis + 6] - 2.0 * own_slope * position
            height = position - offsets_s[i] * gradient
            out[axis] += height * basis * basis
            if by_slope:
                out[axis + 3] += basis * (gradient * basis + 2.0 * height * slope)
            else:
                out[axis + 3] += basis * velocity


@kernel
def blend_weight(interpolant: int, t: float, start: float, stop: float) -> float:
    """The share of the later interpolant at `t`."""
    if interpolant == BLEND:
        return min(max((t - start) / max(stop - start, 1e-9), 0.0), 1.0)
    return 0.0 if interpolant == EARLIER else 1.0


@kernel
def interpolate_states(
    times: Array, states: Array, slips_mps: Array, arc_lines: Indices, at: Array, interpolant: int
) -> Array:
    """The state at each time `at[k]`, from the lines `arc_lines[k]` (first, last) alone.

    At each line the slope of the position is the velocity plus `slips_mps`.
    """
    result, earlier, later = np.empty((len(at), 6)), np.empty(6), np.empty(6)
    lines, offsets_s, departures = np.empty(8, np.int64), np.empty(8), np.empty((8, 9))
    elements, two_body = np.empty(6), np.empty(6)
    for k, t in enumerate(at):
        line = line_before(times, arc_lines[k, 0], arc_lines[k, 1], t)
        if t == times[line]:
            for i in range(6):
                result[k, i] = states[line, i]
            continue
        low, high = _stencil(times, arc_lines[k, 0], arc_lines[k, 1], line, lines)
        count = min(high - low, POINTS)
        early, late = max(min(1, high - count), low), max(min(2, high - count), low)
        signs = fit_orbit(states[line], elements)
        for j in range(early, late + count):
            follow_orbit(elements, signs, times[lines[j]] - times[line], two_body)
            offsets_s[j] = times[lines[j]] - t
            for i in range(6):
                departures[j, i] = states[lines[j], i] - two_body[i]
            for i in range(3):
                departures[j, i + 6] = slips_mps[lines[j], i]
        follow_orbit(elements, signs, t - times[line], two_body)
        step_rad = (times[line + 1] - times[line]) * pace_rad_s(states[line])
        by_slope = count < POINTS or step_rad > _COARSE_RAD
        for first, state in ((early, earlier), (late, later)):
            for i in range(6):
                state[i] = two_body[i]
            points = slice(first, first + count)
            _add_interpolant(offsets_s[points], departures[points], by_slope, state)
        weight = blend_weight(interpolant, t, times[line], times[line + 1])
        for i in range(6):
            result[k, i] = earlier[i] + weight * (later[i] - earlier[i])
    return result
