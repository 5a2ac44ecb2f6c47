"""What gravity leaves unexplained in each step of a table, and the errors that this shows."""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.interpolation.j2_motion import unexplained_motion
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.frames import rtn_axes

# Beyond J2, the Earth's field (at its surface), and the Sun and the Moon, pull at most this hard.
_FIELD_M_S2 = 3e-4
_THIRD_BODY_M_S2 = 5e-6
_LEAST_SLIP_M = 0.05
_SLIPS_AGREE = 0.2


class Misfit(NamedTuple):
    """A row for each step. Positions and velocities are those at its end, less those of a coast."""

    steps_s: Array
    inertial: Array  # (n - 1, 6)
    rtn: Array  # (n - 1, 6)
    leaps_m: Array  # (n - 1, 3) the part of the position that no steady thrust explains
    natural_m_s2: Array  # the most that forces other than J2 and thrust could pull


def misfit_of(times: Array, states: Array, j2: float) -> Misfit:
    steps_s, inertial = np.diff(times), unexplained_motion(times, states, j2)
    with np.errstate(all="ignore"):  # a state of zeros has no axes
        axes = np.nan_to_num(rtn_axes(states[1:]))
    rtn = (inertial.reshape(-1, 2, 3) @ axes.swapaxes(1, 2)).reshape(-1, 6)
    radii_m = np.maximum(lengths(states[1:, :3]), EARTH_RADIUS_M)
    turns_rad = steps_s * np.einsum("ij,ij->i", axes[:, 1], states[1:, 3:]) / radii_m
    tides = steps_s**2 * MU_M3_S2 / radii_m**3
    # A steady thrust moves the object by half of Δv × step, less what its turn and the tide take.
    dv = rtn[:, 3:]
    turned = np.column_stack([-dv[:, 1], dv[:, 0], np.zeros(len(dv))])
    steady = dv / 2 - turned * turns_rad[:, None] / 12 - dv * [2, -1, -1] * tides[:, None] / 24
    leaps_m = np.einsum("nij,ni->nj", axes, rtn[:, :3] - steady * steps_s[:, None])
    natural_m_s2 = _FIELD_M_S2 * (EARTH_RADIUS_M / radii_m) ** 4 + _THIRD_BODY_M_S2
    return Misfit(steps_s, inertial, rtn, leaps_m, natural_m_s2)


def slips_mps(misfit: Misfit) -> Array:
    """(n, 3): the slope of the positions less the velocity, at lines where they steadily differ.

    A provider that blends two orbits prints such lines. `misfit` has two steps or more.
    """
    steps_s = misfit.steps_s
    explained_m = (lengths(misfit.rtn[:, 3:]) + misfit.natural_m_s2 * steps_s) * steps_s / 4
    clear = lengths(misfit.leaps_m) > explained_m + _LEAST_SLIP_M
    slips = np.zeros((len(steps_s) + 1, 3))
    if clear.any():
        own = misfit.leaps_m / steps_s[:, None]
        mean = 0.5 * (own[1:] + own[:-1])
        agree = lengths(np.diff(own, axis=0)) < _SLIPS_AGREE * lengths(mean)
        slips[1:-1] = mean * (clear[1:] & clear[:-1] & agree)[:, None]
        for end, step, inner in ((0, 0, 1), (-1, -1, -2)):
            if slips[inner].any():
                slips[end] = 2.0 * own[step] - slips[inner]
    return slips


def line_errors_m(misfit: Misfit, slips: Array) -> Array:
    """(n,): how far a smooth curve through these lines may be from the truth, near each line.

    Rounded numbers show as leaps. A burn too weak to be found shows as a step whose thrust is not
    that of its neighbours, and it puts a cubic off by less than a sixth of Δv × step.
    """
    steps_s = misfit.steps_s
    thrust = misfit.rtn[:, 3:] / steps_s[:, None]
    around = np.pad(thrust, ((1, 1), (0, 0)), mode="reflect")
    # The rounding of a short step's velocities is no thrust over a long step beside it.
    beside_s = np.pad(steps_s, 1, mode="reflect")[:, None]
    around *= beside_s
    usual = (around[2:] + around[:-2]) / (beside_s[2:] + beside_s[:-2])
    kinks_m = lengths(thrust - usual) * steps_s**2 / 6
    slipped_m = 0.5 * (slips[1:] + slips[:-1]) * steps_s[:, None]
    # If the velocities are right after all, the path winds about the positions by a tenth of that.
    noise_m = lengths(misfit.leaps_m - slipped_m) + 0.1 * lengths(slipped_m)
    return _greatest_near(kinks_m, 1) + _greatest_near(noise_m, 3)


def _greatest_near(of_steps: Array, reach: int) -> Array:
    """For each line, the greatest value of the `reach` steps on either side."""
    padded = np.pad(of_steps, reach)
    return np.maximum.reduce([padded[k : k + len(of_steps) + 1] for k in range(2 * reach)])


def spread_over_step(misfits: Array, steps_s: Array, shares: Array) -> Array:
    """(n, 6): the cubic from nothing to each misfit, at these shares of its step."""
    x, step_s = shares[:, None], steps_s[:, None]
    dr, dv = misfits[:, :3], misfits[:, 3:]
    position = x * x * ((3 - 2 * x) * dr + (x - 1) * step_s * dv)
    return np.hstack([position, x * (6 * (1 - x) * dr / step_s + (3 * x - 2) * dv)])


def lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
