"""The real motion of the samples: two-body, or the full force model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.forces.environment import Environment, prepare
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.forces.path import columns_at
from pcdesk.engine.orbit.forces.propagator import trace
from pcdesk.engine.sampling import contact
from pcdesk.engine.sampling.kepler import (
    Orbits,
    difference,
    elements_and_jacobians,
    states_and_jacobians,
    states_of,
)
from pcdesk.engine.sampling.prior import Prior
from pcdesk.engine.sampling.problem import ROLES, SamplingProblem
from pcdesk.engine.sampling.result import Unanswerable

Window = tuple[float, float]
# Gives, for each time, two-body orbits with that epoch that stand in for the real motion near it.
Tangent = Callable[[Array], Orbits]


@dataclass(frozen=True, slots=True, eq=False)
class TwoBody:
    prior: Prior

    def tangent(self, anchor: Array, window: Window) -> Tangent:
        """Exact for every z: only the mean longitude moves."""
        orbits = self.prior.orbits

        def at(times_s: Array) -> Orbits:
            rows = orbits[np.zeros(len(times_s), dtype=int)]
            dts_s = times_s[:, None] - rows.epochs_s
            rows.means[..., 5] += dts_s * rows.means[..., 0]
            rows.roots[..., 5, :] += dts_s[..., None] * rows.roots[..., 0, :]
            rows.epochs_s[:] = times_s[:, None]
            return rows

        return at

    def relative(self, z: Array, times_s: Array) -> tuple[Array, Array]:
        return self.prior.orbits.relative(z, times_s)

    def contacts(self, z: Array, window: Window, pins: Array | None = None) -> Array:
        """A row of contact.py for each sample."""
        paths = np.empty((len(z), 2, 1, 7))
        paths[:, :, 0, :6] = self.prior.orbits.elements(z)
        paths[:, :, 0, 6] = self.prior.orbits.epochs_s
        out = np.empty((len(z), contact.COLUMNS))
        contact.search_orbits(paths, _frame(self.prior, window), _pins(pins, len(z)), out)
        return out

    def cost_s(self, window: Window) -> float:
        """A rough and fixed guess at the time one path takes, to size blocks of work."""
        return 2e-6 + 4e-7 * (window[1] - window[0]) / self.prior.step_s


@dataclass(frozen=True, slots=True, eq=False)
class FullModel:
    prior: Prior
    environment: Environment
    ratios: tuple[tuple[float, float], ...]  # Cd·A/m and Cr·A/m of each object

    def tangent(self, anchor: Array, window: Window) -> Tangent:
        """Keplerian motion with a correction that is linear in z and exact at `anchor` (12,).

        This is Eq. 6 of Sztamfater-García and others, with the correction made to the elements
        and its Jacobian taken from the transition matrix.
        """
        paths = self._paths(self._starts(anchor[None])[0], window)

        def at(times_s: Array) -> Orbits:
            columns = np.stack([columns_at(path, times_s) for path in paths], axis=1)
            elements, jacobians = elements_and_jacobians(columns[:, :, 0])
            roots = np.nan_to_num(jacobians @ columns[:, :, 1:].swapaxes(2, 3))
            means = elements - np.einsum("njik,jk->nji", roots, anchor.reshape(2, 6))
            return Orbits(epochs_s=np.stack([times_s, times_s], axis=1), means=means, roots=roots)

        return at

    def relative(self, z: Array, times_s: Array) -> tuple[Array, Array]:
        columns = np.empty((len(z), 2, 7, 6))
        for i, (starts, t_s) in enumerate(zip(self._starts(z), times_s, strict=True)):
            for j, path in enumerate(self._paths(starts, (t_s, t_s))):
                columns[i, j] = columns_at(path, times_s[i : i + 1])[0]
        return difference(columns[:, :, 0], columns[:, :, 1:].swapaxes(2, 3))

    def contacts(self, z: Array, window: Window, pins: Array | None = None) -> Array:
        frame, pins = _frame(self.prior, window), _pins(pins, len(z))
        out = np.empty((len(z), contact.COLUMNS))
        for i, starts in enumerate(states_of(self.prior.orbits.elements(z), np.zeros((len(z), 2)))):
            first, second = self._paths(starts[:, None], window)
            contact.search(first, second, frame, pins[i], out[i])
        return out

    def cost_s(self, window: Window) -> float:
        span_s = sum(np.ptp([epoch, *window]) for epoch in self.prior.orbits.epochs_s[0])
        segments = 4.0 + span_s / (6.0 * self.prior.step_s)
        return segments * (5e-5 + 1e-8 * self.environment.gravity.size)

    def _starts(self, z: Array) -> Array:
        """(n, 2, 7, 6): each state at its epoch, then its variation with each of its six z."""
        orbits = self.prior.orbits
        states, jacobians = states_and_jacobians(orbits.elements(z), np.zeros((len(z), 2)))
        variations = (jacobians @ orbits.roots).swapaxes(2, 3)
        return np.concatenate([states[:, :, None], variations], axis=2)

    def _paths(self, starts: Array, window: Window) -> list[Array]:
        epochs_s = self.prior.orbits.epochs_s[0]
        return [
            trace(self.environment, self.ratios[j], starts[j], epochs_s[j], *window) for j in (0, 1)
        ]


Dynamics = TwoBody | FullModel


def full_model(
    problem: SamplingProblem, prior: Prior, forces: ForceModel
) -> tuple[FullModel, tuple[str, ...]]:
    """The dynamics and their caveats. Raises Unanswerable."""
    times_s = np.array([*problem.window, *problem.epochs]) - prior.reference
    environment = prepare(forces, prior.reference, times_s.min(), times_s.max(), prior.axes)
    filled = [a.filled(forces, role) for a, role in zip(problem.area_to_mass, ROLES, strict=True)]
    model = FullModel(prior, environment, tuple(ratios[:2] for ratios in filled))
    caveats = filled[0][2] + filled[1][2]
    probes_s = np.append(times_s[:2], times_s[:2].mean())
    ends = model.tangent(np.zeros(12), (times_s[0], times_s[1]))(probes_s).means[:, :, 0]
    for role, lost in zip(ROLES, np.isnan(ends).T, strict=True):
        if lost.all():
            raise Unanswerable(f"The {role} re-enters before the encounter.")
        if lost.any():
            caveats += (f"The {role} comes below 80 km in the window, where its path ends.",)
    return model, caveats


def _frame(prior: Prior, window: Window) -> tuple[float, float, float, float]:
    return float(window[0]), float(window[1]), float(prior.step_s), float(prior.radius_m)


def _pins(pins: Array | None, count: int) -> Array:
    return np.full((count, 4), np.nan) if pins is None else np.ascontiguousarray(pins)
