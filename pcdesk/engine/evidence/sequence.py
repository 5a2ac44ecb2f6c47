"""An event's messages as points on the impact plane, oldest first and without repeats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.covariance import is_semidefinite, repair
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.projection import project_states

# A message's point has five variables: the miss along ξ and ζ, and its covariance.
VARIABLES = 5
MISS_X, MISS_Y, VAR_X, VAR_Y, COV_XY = range(VARIABLES)
_SOUND, _FLAT, _INDEFINITE, _UNUSABLE = 0.0, 1.0, 2.0, 3.0
_LEAST_VARIANCE_M2 = 1e-6
_GREATEST_CORRELATION = 1.0 - 1e-10


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PlaneSequence:
    indices: list[int]  # into the samples that were given
    points: Array  # (n, VARIABLES)
    axes: Array  # (n, 2, 3)
    repeats: int
    unusable: int  # without both covariances, or without an impact plane
    newest_unusable: bool
    repaired: int


def plane_sequence(samples: Sequence[EventMessage]) -> PlaneSequence | None:
    """None if no sample can be used. Of repeats the newest stays; the order given has no effect."""
    pairs = enumerate(sample.conjunction for sample in samples)
    complete = [i for i, c in pairs if c.primary.cov is not None and c.secondary.cov is not None]
    if not complete:
        return None
    points, axes, conditions = _project([samples[i] for i in complete])
    usable = [
        (samples[i].time_to_tca_s, tuple(point), samples[i].orbit_key, row)
        for row, (i, point) in enumerate(zip(complete, points.tolist(), strict=True))
        if conditions[row] != _UNUSABLE
    ]
    if not usable:
        return None
    rows: list[int] = []
    seen: set[object] = set()
    for _, point, key, row in sorted(usable):
        if point not in seen and not (key and key in seen):
            rows.append(row)
        seen.update((point, key))
    rows.reverse()
    newest_s = samples[complete[rows[-1]]].time_to_tca_s
    return PlaneSequence(
        indices=[complete[row] for row in rows],
        points=points.take(rows, 0),
        axes=axes.take(rows, 0),
        repeats=len(usable) - len(rows),
        unusable=len(samples) - len(usable),
        newest_unusable=any(sample.time_to_tca_s < newest_s for sample in samples),
        repaired=sum(conditions[row] != _SOUND for row in rows),
    )


def _project(samples: Sequence[EventMessage]) -> tuple[Array, Array, list[float]]:
    bodies = [body for s in samples for body in (s.conjunction.primary, s.conjunction.secondary)]
    states = np.array([body.state for body in bodies], dtype=np.float64)
    covs = np.array([body.cov for body in bodies], dtype=np.float64)
    points, axes, codes = _project_all(states, covs)
    conditions = codes.tolist()
    if _INDEFINITE in conditions:
        for i, cov in enumerate(covs):
            if conditions[i // 2] == _INDEFINITE:
                cov[:3, :3] = repair(cov[:3, :3].copy())[0]
        points, axes, _ = _project_all(states, covs)
    return points, axes, conditions


@kernel
def _project_all(states: Array, covs: Array) -> tuple[Array, Array, Array]:
    """The rows of `states` and `covs` alternate between primary and secondary."""
    count = len(states) // 2
    size = int(np.int64(3))  # a literal would compile `is_semidefinite` again
    points, conditions = np.empty((count, VARIABLES)), np.empty(count)
    axes = np.empty((count, 2, 3))
    for i in range(count):
        first, second = covs[2 * i], covs[2 * i + 1]
        plane = project_states(states[2 * i], states[2 * i + 1], first, second)
        for k in range(3):
            axes[i, 0, k], axes[i, 1, k] = plane.axes[0, k], plane.axes[1, k]
        x, y = plane.miss_m[0], plane.miss_m[1]
        vx, vy, c = plane.cov[0, 0], plane.cov[1, 1], plane.cov[0, 1]
        safe_x, safe_y = max(vx, _LEAST_VARIANCE_M2), max(vy, _LEAST_VARIANCE_M2)
        most = _GREATEST_CORRELATION * math.sqrt(safe_x * safe_y)
        for variable, value in enumerate((x, y, safe_x, safe_y, min(max(c, -most), most))):
            points[i, variable] = value
        if not (plane.relative_speed_mps > 0.0 and math.isfinite(x + y + vx + vy + c)):
            conditions[i] = _UNUSABLE
        elif not (is_semidefinite(first, size) and is_semidefinite(second, size)):
            conditions[i] = _INDEFINITE
        else:
            conditions[i] = _FLAT if min(vx, vy) < _LEAST_VARIANCE_M2 or abs(c) > most else _SOUND
    return points, axes, conditions
