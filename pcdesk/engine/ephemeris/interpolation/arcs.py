"""Splits a segment into smooth arcs wherever its thrust starts, stops or jumps."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.ephemeris.interpolation.j2_motion import paces_rad_s, unexplained_motion
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M

# Beyond J2, the Earth's field (at its surface), and the Sun and the Moon, pull at most this hard.
_FIELD_M_S2 = 3e-4
_THIRD_BODY_M_S2 = 5e-6
# Rounding to the digits of a file can move a line by this much.
_ROUNDING_M, _ROUNDING_MPS = 1.0, 1.8e-3
# A jump counts when it is this many times the median of the jumps around it.
_NOISE_FACTOR, _NEIGHBOURS = 6.0, 6
# Operators mark even a weak burn by a run of short steps: five or more, four times shorter.
_MARKING_STEPS, _MARKING_RATIO = 5, 4.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Arc:
    """Lines `first` to `last` of a segment. Next to an impulse it reaches beyond its lines."""

    first: int
    last: int
    start: float
    stop: float
    burn_error_m: float = 0.0  # how far off the path may be, if `start` is an impulse


def smooth_arcs(times: Array, states: Array, j2: float) -> list[Arc]:
    """Arcs that abut and cover `times`, which has at least two lines."""
    misfit = unexplained_motion(times, states, j2)
    steps_s = np.diff(times)
    thrust = _mean_thrust(steps_s, misfit)
    breaks = np.union1d(_jumps(thrust, steps_s, states), _step_changes(steps_s))
    edges = [0, *breaks.tolist(), len(times) - 1]
    arcs = [Arc(first=a, last=b, start=times[a], stop=times[b]) for a, b in pairwise(edges)]
    kept = arcs[:1]
    for index in range(1, len(arcs)):
        arc = arcs[index]
        if index + 1 < len(arcs) and _is_lone_burn(kept[-1], arc, arcs[index + 1], thrust):
            at, error_m = _impulse(times, arc.first, misfit[arc.first])
            if at is not None:
                kept[-1] = replace(kept[-1], stop=at)
                arcs[index + 1] = replace(arcs[index + 1], start=at, burn_error_m=error_m)
                continue
        kept.append(arc)
    return kept


def _mean_thrust(steps_s: Array, misfit: Array) -> Array:
    """(n - 1, 6) accelerations that would explain each step's misfit in position and velocity."""
    thrust = np.empty_like(misfit)
    for columns, rounding, scale in (
        (slice(0, 3), _ROUNDING_M, steps_s**2),
        (slice(3, 6), _ROUNDING_MPS, steps_s),
    ):
        size = np.maximum(_lengths(misfit[:, columns]), rounding)
        thrust[:, columns] = misfit[:, columns] * ((1.0 - rounding / size) / scale)[:, None]
    return thrust


def _jumps(thrust: Array, steps_s: Array, states: Array) -> Indices:
    """The lines at which the thrust changes by more than nature and noise explain."""
    jumps = _lengths(np.diff(thrust, axis=0))
    radii = np.maximum(_lengths(states[1:-1, :3]) / EARTH_RADIUS_M, 1.0)
    sizes = _lengths(thrust)
    turns_rad = 0.5 * (steps_s[1:] + steps_s[:-1]) * paces_rad_s(states[1:-1])
    steering = np.minimum(sizes[1:], sizes[:-1]) * turns_rad  # a steady thrust turns with the orbit
    excess = jumps - steering - _FIELD_M_S2 / radii**4 - _THIRD_BODY_M_S2
    suspects = np.flatnonzero(excess > 0.0)
    if not len(suspects):
        return suspects
    padded = np.pad(jumps, _NEIGHBOURS, mode="reflect")
    noise = np.median(padded[suspects[:, None] + np.arange(2 * _NEIGHBOURS + 1)], axis=1)
    return suspects[excess[suspects] > _NOISE_FACTOR * noise] + 1


def _step_changes(steps_s: Array) -> Indices:
    """The lines at which a run of long steps meets a run of short ones."""
    lines = np.arange(_MARKING_STEPS, len(steps_s) - _MARKING_STEPS + 1)
    lines = lines[np.abs(np.log(steps_s[lines] / steps_s[lines - 1])) > np.log(_MARKING_RATIO)]
    after = steps_s[lines[:, None] + np.arange(_MARKING_STEPS)]
    before = steps_s[lines[:, None] - 1 - np.arange(_MARKING_STEPS)]
    ratio = np.maximum(before.min(1) / after.max(1), after.min(1) / before.max(1))
    return lines[ratio > _MARKING_RATIO]


def _is_lone_burn(before: Arc, arc: Arc, after: Arc, thrust: Array) -> bool:
    if arc.last - arc.first != 1 or before.last != arc.first:
        return False
    left, own, right = _lengths(thrust[arc.first - 1 : after.first + 1])
    return bool(own > 4.0 * max(left, right))


def _impulse(times: Array, line: int, misfit: Array) -> tuple[float | None, float]:
    """When the coasts from either side meet, and the error if the burn in truth lasted the step.

    The time is None for a steady burn that has a line of its own at each end.
    """
    before_s, step_s, after_s = np.diff(times[line - 1 : line + 3])
    speed_mps = max(float(np.linalg.norm(misfit[3:])), _ROUNDING_MPS)
    lead_s = float(np.clip(misfit[:3] @ misfit[3:] / speed_mps**2, 0.0, step_s))
    on_the_grid = abs(step_s - before_s) + abs(step_s - after_s) < 0.02 * step_s
    if abs(lead_s / step_s - 0.5) < 0.02 and not on_the_grid:
        return None, 0.0
    leap_m = float(np.linalg.norm(misfit[:3] - lead_s * misfit[3:]))
    return times[line + 1] - lead_s, leap_m + 0.25 * speed_mps * min(lead_s, step_s - lead_s)


def _lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
