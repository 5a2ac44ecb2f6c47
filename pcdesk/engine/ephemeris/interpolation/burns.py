"""Finds the burn that takes an object from one line of its table to the next, and flies it.

Two lines fix a burn's Δv and the middle of its time, but hardly its length. A burn that runs on
into the next step has its length confirmed by an equal thrust there.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.interpolation.j2_motion import fly, pace_rad_s
from pcdesk.engine.ephemeris.interpolation.misfit import Misfit, spread_over_step
from pcdesk.engine.orbit.frames import rtn_axes

_EDGE_S = 1e-3  # an impulse keeps this far from a line, whose covariance so stays on its own side
_FIT_ROUNDS, _FITTED_M = 8, 1e-4
_LEAST_SIGNAL_M = 0.02
_TOUCHING = 0.05  # a burn that comes within this share of a step of a line may go on beyond it
_PARALLEL = 0.8  # the least cosine between two parts of one burn
_UNCONFIRMED = 0.05  # thrusts that differ by this share confirm nothing
_LINE_STEP_RAD, _MOST_LINES = 0.1, 200


class Burn(NamedTuple):
    """A thrust that is steady in R, T and N. Its times count from the start of its step."""

    dv_rtn_mps: Array
    middle_s: float
    length_s: float  # 0 for an impulse
    left_over: Array  # (6,) the step's last line less the flight with this burn

    @property
    def dv_mps(self) -> float:
        return float(np.linalg.norm(self.dv_rtn_mps))


class Piece(NamedTuple):
    """Lines along a part of a step in which the thrust is steady."""

    times: Array
    states: Array
    errors_m: Array


class StepFlights:
    """The steps of one segment, each of which can be flown by itself."""

    def __init__(self, times: Array, states: Array, misfit: Misfit, j2: float) -> None:
        self._times, self._states, self._misfit, self._j2 = times, states, misfit, j2
        self._longest_burns: dict[int, Burn] = {}

    def holds_burn(self, step: int) -> bool:
        misfit = self._misfit
        natural_mps = misfit.natural_m_s2[step] * misfit.steps_s[step]
        return bool(np.linalg.norm(misfit.rtn[step, 3:]) > natural_mps)

    def pieces(self, step: int, noise_m: float) -> list[Piece]:
        """The step before, during and after its burn. `noise_m` is the error of steps nearby."""
        start, stop = self._times[step : step + 2]
        step_s = stop - start
        burn, unknown = self._likeliest(step, noise_m)
        on, off = burn.middle_s - burn.length_s / 2, burn.middle_s + burn.length_s / 2
        edges, pieces = [start, start + on, start + off, stop], []
        for part in range(3):
            span_s = edges[part + 1] - edges[part]
            if span_s < 0.5 * _EDGE_S:
                edges[part + 1] = edges[part]
                continue
            pairs = math.ceil(span_s * pace_rad_s(self._states[step]) / (2 * _LINE_STEP_RAD))
            last = stop if stop - edges[part + 1] < 0.5 * _EDGE_S else edges[part + 1]
            times = np.linspace(edges[part], last, min(2 * max(pairs, 2) + 1, _MOST_LINES))
            t_s = times - start
            # The piece before an impulse ends without it, and the piece after it begins with it.
            dv = burn.dv_rtn_mps * (part > 0)
            states = fly(self._states[step], t_s, dv, on, off, self._j2)
            states += spread_over_step(burn.left_over[None], np.array([step_s]), t_s / step_s)
            # Any thrust in one direction keeps between the impulse and the chord across the step.
            chord_s = np.minimum(t_s * (step_s - burn.middle_s), (step_s - t_s) * burn.middle_s)
            errors_m = unknown * burn.dv_mps * chord_s / step_s + noise_m
            pieces.append(Piece(times, states, errors_m + np.linalg.norm(burn.left_over[:3])))
        return pieces

    def _likeliest(self, step: int, noise_m: float) -> tuple[Burn, float]:
        """The step's burn, and from 0 to 1 how far its course is unknown."""
        step_s = self._misfit.steps_s[step]
        if not self.holds_burn(step):
            return self._flown(step, self._misfit.rtn[step, 3:], step_s / 2, step_s), 1.0
        longest = self._longest(step)
        if differences := self._differences_from_neighbours(step):
            return longest, min(min(differences) / _UNCONFIRMED, 1.0)
        around_s = self._misfit.steps_s[max(step - 1, 0) : step + 2]
        if longest.length_s > (1 - _TOUCHING) * step_s and np.ptp(around_s) > 0.02 * step_s:
            return longest, 1.0  # the burn has a line of its own at each end
        # A thrust that turns with the orbit leaves a sideways trace, as the square of its length.
        impulse = self._fit(step, 0.0)
        trace_m = (impulse.left_over - longest.left_over)[:3]
        size_m = max(float(np.linalg.norm(trace_m)), 1e-12)
        seen_m = float(impulse.left_over[:3] @ trace_m) / size_m
        if not min(seen_m, size_m) > noise_m + _LEAST_SIGNAL_M:
            return impulse, 1.0
        return self._fit(step, longest.length_s * math.sqrt(seen_m / size_m)), 1.0

    def _differences_from_neighbours(self, step: int) -> list[float]:
        """How far the thrust differs, as a share, in each step into which the burn may run on."""
        own, differences = self._longest(step), []
        for side in (-1, 1):
            other = step + side
            if not (0 <= other < len(self._misfit.steps_s) and self.holds_burn(other)):
                continue
            theirs = self._longest(other)
            parallel = own.dv_rtn_mps @ theirs.dv_rtn_mps > _PARALLEL * own.dv_mps * theirs.dv_mps
            if parallel and self._touches(step, side) and self._touches(other, -side):
                thrusts = [burn.dv_rtn_mps / burn.length_s for burn in (own, theirs)]
                apart = np.linalg.norm(thrusts[0] - thrusts[1]) / np.linalg.norm(thrusts[0])
                differences.append(float(apart))
        return differences

    def _touches(self, step: int, side: int) -> bool:
        share = self._longest(step).middle_s / self._misfit.steps_s[step]
        return bool(side * (2 * share - 1) > -_TOUCHING)

    def _longest(self, step: int) -> Burn:
        if step not in self._longest_burns:
            self._longest_burns[step] = self._fit(step, math.inf)
        return self._longest_burns[step]

    def _fit(self, step: int, length_s: float) -> Burn:
        """The burn of this length, or as long as the step allows, that ends nearest to the line."""
        step_s, axes = self._misfit.steps_s[step], rtn_axes(self._states[step + 1])
        misfit = self._misfit.inertial[step]
        dv, left_over, middle_s = np.zeros(3), misfit, float(step_s)
        heading = misfit[3:] / (misfit[3:] @ misfit[3:])
        for _ in range(_FIT_ROUNDS):
            late_m = left_over[:3] - left_over[3:] * (step_s - middle_s)
            moved_s = float(np.clip(middle_s - late_m @ heading, _EDGE_S, step_s - _EDGE_S))
            settled = abs(moved_s - middle_s) * np.linalg.norm(dv) < _FITTED_M
            dv, middle_s = dv + axes @ left_over[3:], moved_s
            fitting_s = min(length_s, 2 * middle_s, 2 * (step_s - middle_s))
            burn = self._flown(step, dv, middle_s, fitting_s)
            left_over = burn.left_over
            if settled and np.linalg.norm(left_over[3:]) * step_s < _FITTED_M:
                break
        return burn

    def _flown(self, step: int, dv_rtn_mps: Array, middle_s: float, length_s: float) -> Burn:
        dv, at = np.array(dv_rtn_mps), self._misfit.steps_s[step : step + 1].copy()
        on, off = middle_s - length_s / 2, middle_s + length_s / 2
        (end,) = fly(self._states[step], at, dv, on, off, self._j2)
        return Burn(dv, middle_s, length_s, self._states[step + 1] - end)
