"""Splits a segment into smooth arcs wherever its thrust starts, stops or jumps."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.ephemeris.columns import take
from pcdesk.engine.ephemeris.interpolation.burns import StepFlights
from pcdesk.engine.ephemeris.interpolation.j2_motion import paces_rad_s
from pcdesk.engine.ephemeris.interpolation.misfit import (
    Misfit,
    lengths,
    line_errors_m,
    misfit_of,
    slips_mps,
)
from pcdesk.engine.ephemeris.interpolation.states import POINTS

# Rounding to the digits of a file can move a line by this much.
_ROUNDING_M, _ROUNDING_MPS = 1.0, 1.8e-3
# A jump counts when it is this many times the median of the jumps around it.
_NOISE_FACTOR, _NEIGHBOURS = 6.0, 6
# Operators mark even a weak burn by a run of short steps: five or more, four times shorter.
_MARKING_STEPS, _MARKING_RATIO = 5, 4.0
_SHORTEST_FLOWN_S = 0.05


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Arc:
    """Lines along which the thrust is steady: the file's own, or ones flown between two of them."""

    times: Array
    states: Array
    slips_mps: Array  # (n, 3) the slope of the position less the velocity
    errors_m: Array  # (n,) how far the position may be off near each line
    in_burn_step: bool = False  # it is a part of a step that holds a burn or a jump


def smooth_arcs(times: Array, states: Array, j2: float) -> list[Arc]:
    """Arcs that abut and cover `times`, which has at least two lines."""
    misfit = misfit_of(times, states, j2)
    breaks = np.union1d(_jumps(misfit, states), _step_changes(misfit.steps_s))
    arcs: list[Arc] = []
    short_steps: list[int] = []
    noise_m = np.full(len(misfit.steps_s), np.nan)
    for first, last in pairwise([0, *breaks.tolist(), len(times) - 1]):
        if last - first + 1 < POINTS:
            short_steps += range(first, last)
            continue
        own, lines = take(misfit, slice(first, last)), slice(first, last + 1)
        slips = slips_mps(own)
        errors_m = line_errors_m(own, slips)
        noise_m[first:last] = errors_m[1:] + lengths(own.leaps_m)
        arc = Arc(times=times[lines], states=states[lines], slips_mps=slips, errors_m=errors_m)
        arcs.append(arc)
    flights = StepFlights(times, states, misfit, j2)
    for step in short_steps:
        arcs += _flown(times, states, misfit, flights, step, _noise_near(noise_m, misfit, step))
    return sorted(arcs, key=lambda arc: arc.times[0])


def _noise_near(noise_m: Array, misfit: Misfit, step: int) -> float:
    near = noise_m[max(step - _NEIGHBOURS, 0) : step + _NEIGHBOURS + 1]
    if np.isnan(near).all():
        return float(misfit.natural_m_s2[step] * misfit.steps_s[step] ** 2 / 16)
    return float(np.median(near[~np.isnan(near)]))


def _flown(
    times: Array, states: Array, misfit: Misfit, flights: StepFlights, step: int, noise_m: float
) -> list[Arc]:
    """A step with too few smooth neighbours for the polynomials is flown by itself."""
    lines, leap_m = slice(step, step + 2), float(np.linalg.norm(misfit.inertial[step, :3]))
    pieces = flights.pieces(step, noise_m) if misfit.steps_s[step] > _SHORTEST_FLOWN_S else []
    parts: list[tuple[Array, Array, Array]] = list(pieces)
    if not (pieces and all(np.isfinite(piece.states).all() for piece in pieces)):
        parts = [(times[lines], states[lines], np.full(2, leap_m + noise_m))]
    natural_m = misfit.natural_m_s2[step] * misfit.steps_s[step] ** 2 + _ROUNDING_M
    return [
        Arc(
            times=own_times,
            states=own_states,
            slips_mps=np.zeros((len(own_times), 3)),
            errors_m=errors_m,
            in_burn_step=flights.holds_burn(step) or bool(leap_m > natural_m),
        )
        for own_times, own_states, errors_m in parts
    ]


def _mean_thrust(steps_s: Array, misfit: Array) -> Array:
    """(n - 1, 6) accelerations that would explain each step's misfit in position and velocity."""
    thrust = np.empty_like(misfit)
    for columns, rounding, scale in (
        (slice(0, 3), _ROUNDING_M, steps_s**2),
        (slice(3, 6), _ROUNDING_MPS, steps_s),
    ):
        size = np.maximum(lengths(misfit[:, columns]), rounding)
        thrust[:, columns] = misfit[:, columns] * ((1.0 - rounding / size) / scale)[:, None]
    return thrust


def _jumps(misfit: Misfit, states: Array) -> Indices:
    """The lines at which the thrust changes by more than nature and noise explain."""
    steps_s = misfit.steps_s
    inertial = _mean_thrust(steps_s, misfit.inertial)
    jumps = lengths(np.diff(inertial, axis=0))
    if not (jumps > misfit.natural_m_s2[:-1]).any():
        return np.empty(0, np.int64)
    # A steady thrust is fixed in space, or it turns with the orbit.
    jumps = np.minimum(jumps, lengths(np.diff(_mean_thrust(steps_s, misfit.rtn), axis=0)))
    sizes, paces = lengths(inertial), paces_rad_s(states[1:-1])
    turns_rad = np.abs(np.diff(steps_s)) * paces + 0.1 * steps_s[1:] * paces
    excess = jumps - np.minimum(sizes[1:], sizes[:-1]) * turns_rad - misfit.natural_m_s2[:-1]
    suspects = np.flatnonzero(excess > 0.0)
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
