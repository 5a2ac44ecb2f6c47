"""The real motion of the samples: two-body, or the full force model."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.forces.environment import Environment, environment_for
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.forces.path import columns_at
from pcdesk.engine.orbit.forces.propagator import trace
from pcdesk.engine.sampling import kepler
from pcdesk.engine.sampling.contact import Contacts, Search, search_pair, search_two_body
from pcdesk.engine.sampling.kepler import OrbitPairs
from pcdesk.engine.sampling.problem import ROLES, SamplingProblem
from pcdesk.engine.sampling.result import Unanswerable
from pcdesk.engine.sampling.uncertainty import Uncertainty

Window = tuple[float, float]
# A local model gives, for each time, two-body orbits that stand in for the real motion near it.
LocalModel = Callable[[Array], OrbitPairs]


@dataclass(frozen=True, slots=True, eq=False)
class TwoBody:
    uncertainty: Uncertainty

    def local_model(self, anchor: Array, window: Window) -> LocalModel:
        """The model is exact for every z, since only the mean longitude moves."""
        orbits = self.uncertainty.orbits

        def at(times_s: Array) -> OrbitPairs:
            rows = orbits[np.zeros(len(times_s), dtype=int)]
            dts_s = times_s[:, None] - rows.epochs_s
            rows.means[..., 5] += dts_s * rows.means[..., 0]
            rows.roots[..., 5, :] += dts_s[..., None] * rows.roots[..., 0, :]
            rows.epochs_s[:] = times_s[:, None]
            return rows

        return at

    def relative(self, z: Array, times_s: Array) -> tuple[Array, Array]:
        return self.uncertainty.orbits.relative(z, times_s)

    def contacts(self, z: Array, window: Window, pins: Array | None = None) -> Contacts:
        paths = np.empty((len(z), 2, 1, 7))
        paths[:, :, 0, :6] = self.uncertainty.orbits.elements(z)
        paths[:, :, 0, 6] = self.uncertainty.orbits.epochs_s
        search, pins, out = _start_search(self.uncertainty, window, pins, len(z))
        search_two_body(paths, search, pins, out)
        return out

    def cost_s(self, window: Window) -> float:
        """A rough and fixed guess at the time one path takes, to size blocks of work."""
        return 2e-6 + 4e-7 * (window[1] - window[0]) / self.uncertainty.step_s


@dataclass(frozen=True, slots=True, eq=False)
class FullModel:
    uncertainty: Uncertainty
    environment: Environment
    ratios: tuple[tuple[float, float], ...]  # Cd·A/m and Cr·A/m of each object

    def local_model(self, anchor: Array, window: Window) -> LocalModel:
        """Keplerian motion with a correction that is linear in z and exact at `anchor` (12,).

        This is Eq. 6 of Sztamfater-García and others, with the correction made to the elements
        and its Jacobian taken from the transition matrix.
        """
        paths = self._paths(self._starts(anchor[None])[0], window)

        def at(times_s: Array) -> OrbitPairs:
            columns = np.stack([columns_at(path, times_s) for path in paths], axis=1)
            elements, jacobians = kepler.elements_and_jacobians(columns[:, :, 0].copy())
            roots = np.nan_to_num(jacobians @ columns[:, :, 1:].swapaxes(2, 3))
            means = elements - np.einsum("njik,jk->nji", roots, anchor.reshape(2, 6))
            return OrbitPairs(np.stack([times_s, times_s], axis=1), means, roots)

        return at

    def relative(self, z: Array, times_s: Array) -> tuple[Array, Array]:
        columns = np.empty((len(z), 2, 7, 6))
        for i, (starts, t_s) in enumerate(zip(self._starts(z), times_s, strict=True)):
            for j, path in enumerate(self._paths(starts, (t_s, t_s))):
                columns[i, j] = columns_at(path, times_s[i : i + 1])[0]
        return kepler.relative_position(columns[:, :, 0], columns[:, :, 1:].swapaxes(2, 3))

    def contacts(self, z: Array, window: Window, pins: Array | None = None) -> Contacts:
        search, pins, out = _start_search(self.uncertainty, window, pins, len(z))
        states = kepler.states_of(self.uncertainty.orbits.elements(z), np.zeros((len(z), 2)))
        for i, starts in enumerate(states):
            primary, secondary = self._paths(starts[:, None], window)
            search_pair(primary, secondary, search, pins[i], out, i)
        return out

    def cost_s(self, window: Window) -> float:
        span_s = sum(np.ptp([epoch, *window]) for epoch in self.uncertainty.orbits.epochs_s[0])
        segments = 4.0 + span_s / (6.0 * self.uncertainty.step_s)
        return segments * (5e-5 + 1e-8 * self.environment.gravity.size)

    def _starts(self, z: Array) -> Array:
        """(n, 2, 7, 6): each state at its epoch, then its variation with each of its six z."""
        orbits = self.uncertainty.orbits
        states, jacobians = kepler.states_and_jacobians(orbits.elements(z), np.zeros((len(z), 2)))
        variations = (jacobians @ orbits.roots).swapaxes(2, 3)
        return np.concatenate([states[:, :, None], variations], axis=2)

    def _paths(self, starts: Array, window: Window) -> list[Array]:
        epochs_s = self.uncertainty.orbits.epochs_s[0]
        objects = zip(self.ratios, starts, epochs_s, strict=True)
        return [trace(self.environment, *start, *window) for start in objects]


Dynamics = TwoBody | FullModel
_DRAG_MATTERS_S = 6 * HOUR_S


def full_model(
    problem: SamplingProblem, uncertainty: Uncertainty, forces: ForceModel, caveats: list[Caveat]
) -> FullModel:
    """What had to be assumed is added to `caveats`."""
    times_s = np.array([*problem.window, *problem.epochs]) - problem.epochs[0]
    environment = environment_for(
        forces, problem.epochs[0], times_s.min(), times_s.max(), uncertainty.axes
    )
    filled = [a.filled(forces, role) for a, role in zip(problem.area_to_mass, ROLES, strict=True)]
    model = FullModel(uncertainty, environment, tuple(ratios[:2] for ratios in filled))
    # From states at TCA, drag has no time to matter. Over days it moves a low orbit by kilometres.
    blind = not problem.at_tca and bool(np.ptp(times_s) > _DRAG_MATTERS_S)
    caveats += (replace(each, doubt=blind) for each in filled[0][2] + filled[1][2])
    probes_s = np.append(times_s[:2], times_s[:2].mean())
    ends = model.local_model(np.zeros(12), (times_s[0], times_s[1]))(probes_s).means[:, :, 0]
    for role, lost in zip(ROLES, np.isnan(ends).T, strict=True):
        if lost.all():
            text = f"The {role} re-enters before the encounter."
            raise Unanswerable(Caveat("re-enters-before-encounter", text, doubt=True))
        if lost.any():
            text = f"The {role} comes below 80 km in the window, where its path ends."
            caveats.append(Caveat("re-enters-in-window", text))
    return model


def _start_search(
    uncertainty: Uncertainty, window: Window, pins: Array | None, count: int
) -> tuple[Search, Array, Contacts]:
    search = Search(*map(float, (*window, uncertainty.step_s, uncertainty.radius_m)))
    pins = np.full((count, 4), np.nan) if pins is None else np.ascontiguousarray(pins)
    return search, pins, Contacts(np.zeros(count), np.zeros(count), np.zeros((count, 3)))
