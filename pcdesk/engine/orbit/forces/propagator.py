"""Motion under the full force model."""

from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.forces.accelerations import Ratios
from pcdesk.engine.orbit.forces.collocation import TERMS
from pcdesk.engine.orbit.forces.environment import Environment, environment_for
from pcdesk.engine.orbit.forces.integrator import integrate
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass, ForceModel
from pcdesk.engine.orbit.forces.path import HEADER, columns_at
from pcdesk.engine.orbit.time import format_time

_ROWS_AT_ONCE = 64
# Paths reach at least this far each way, since a very short step has no precise velocity.
_LEAST_REACH_S = 10.0


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Trajectory(HasCaveats):
    states: Array  # (..., 6), shaped like the times
    transitions: Array | None  # (..., 6, 6): ∂state/∂(state at the epoch), if asked for
    caveats: tuple[Caveat, ...]


def propagate(
    state: Array,
    epoch: float,
    times: Array | float,
    model: ForceModel,
    *,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
    transition: bool = False,
) -> Trajectory:
    """An EME2000 state at `times`: on the epoch's scale, in any order and on either side of it.

    Raises UnusableValue if the object re-enters before one of them.
    """
    times_s = np.ravel(times) - float(epoch)
    if np.shape(state) != (6,) or not (np.isfinite(state).all() and np.isfinite(times_s).all()):
        raise UnusableValue("a state of six finite numbers and finite times are needed")
    start_s, stop_s = times_s.min(initial=0.0), times_s.max(initial=0.0)
    drag, radiation, caveats = area_to_mass.filled(model, "object")
    environment = environment_for(model, epoch, start_s, stop_s, np.eye(3))
    columns = np.vstack([state, np.eye(6)]) if transition else np.array([state])
    path = trace(environment, (drag, radiation), columns, 0.0, start_s, stop_s)
    values = columns_at(path, times_s)
    lost_s = times_s[np.isnan(values[:, 0, 0])]
    if len(lost_s):
        when = format_time(epoch + lost_s[np.argmin(np.abs(lost_s))], 0)
        raise UnusableValue(f"the object re-enters between its epoch and {when} UTC")
    shape = np.shape(times)
    return Trajectory(
        states=values[:, 0].reshape(*shape, 6).copy(),
        transitions=values[:, 1:].swapaxes(1, 2).reshape(*shape, 6, 6) if transition else None,
        caveats=caveats,
    )


def trace(
    environment: Environment,
    ratios: Ratios,
    columns: Array,
    epoch_s: float,
    start_s: float,
    stop_s: float,
) -> Array:
    """The path of a state and its variations (columns, 6) over a span, or until re-entry."""
    parts = []
    if start_s < epoch_s:
        end_s = min(start_s, epoch_s - _LEAST_REACH_S)
        parts.append(_one_way(environment, ratios, columns, epoch_s, end_s)[::-1])
    if stop_s > epoch_s or not parts:
        end_s = max(stop_s, epoch_s + _LEAST_REACH_S)
        parts.append(_one_way(environment, ratios, columns, epoch_s, end_s))
    return np.concatenate(parts)


def _one_way(
    environment: Environment, ratios: Ratios, columns: Array, t_s: float, end_s: float
) -> Array:
    columns = np.array(columns, dtype=float, order="C")
    parts = []
    while True:
        rows = np.empty((_ROWS_AT_ONCE, HEADER + 3 * TERMS * len(columns)))
        count, t_s = integrate(environment, ratios, columns, float(t_s), float(end_s), rows)
        parts.append(rows[:count])
        if t_s == end_s or count < _ROWS_AT_ONCE:
            return np.concatenate(parts)
