"""An event's messages as points on the impact plane, oldest first and without repeats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.covariance import is_semidefinite, repair
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.projection import COV, GEOMETRY, PLANE_BLOCKS, project_into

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
    blocks: Array  # (n, PLANE_BLOCKS, 2, 2), as `project_into` writes them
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
    points, blocks, axes, conditions = _project([samples[i] for i in complete])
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
        blocks=blocks.take(rows, 0),
        axes=axes.take(rows, 0),
        repeats=len(usable) - len(rows),
        unusable=len(samples) - len(usable),
        newest_unusable=any(sample.time_to_tca_s < newest_s for sample in samples),
        repaired=sum(conditions[row] != _SOUND for row in rows),
    )


def _project(samples: Sequence[EventMessage]) -> tuple[Array, Array, Array, list[float]]:
    bodies = [body for s in samples for body in (s.conjunction.primary, s.conjunction.secondary)]
    states = np.array([body.state for body in bodies], dtype=np.float64)
    covs = np.array([body.cov for body in bodies], dtype=np.float64)
    points, blocks, axes, codes = _project_all(states, covs)
    conditions = codes.tolist()
    if _INDEFINITE in conditions:
        for i, cov in enumerate(covs):
            if conditions[i // 2] == _INDEFINITE:
                cov[:3, :3] = repair(cov[:3, :3].copy())[0]
        points, blocks, axes, _ = _project_all(states, covs)
    return points, blocks, axes, conditions


@kernel
def _project_all(states: Array, covs: Array) -> tuple[Array, Array, Array, Array]:
    """The rows of `states` and `covs` alternate between primary and secondary."""
    count = len(states) // 2
    size = int(np.int64(3))  # a literal would compile `is_semidefinite` again
    points, conditions = np.empty((count, VARIABLES)), np.empty(count)
    blocks, axes = np.empty((count, PLANE_BLOCKS, 2, 2)), np.empty((count, 2, 3))
    for i in range(count):
        first, second, out = covs[2 * i], covs[2 * i + 1], blocks[i]
        project_into(states[2 * i], states[2 * i + 1], first, second, out, axes[i])
        x, y = out[GEOMETRY, 0, 0], out[GEOMETRY, 0, 1]
        vx, vy, c = out[COV, 0, 0], out[COV, 1, 1], out[COV, 0, 1]
        safe_x, safe_y = max(vx, _LEAST_VARIANCE_M2), max(vy, _LEAST_VARIANCE_M2)
        most = _GREATEST_CORRELATION * math.sqrt(safe_x * safe_y)
        for variable, value in enumerate((x, y, safe_x, safe_y, min(max(c, -most), most))):
            points[i, variable] = value
        if not (out[GEOMETRY, 1, 0] > 0.0 and math.isfinite(x + y + vx + vy + c)):
            conditions[i] = _UNUSABLE
        elif not (is_semidefinite(first, size) and is_semidefinite(second, size)):
            conditions[i] = _INDEFINITE
        else:
            conditions[i] = _FLAT if min(vx, vy) < _LEAST_VARIANCE_M2 or abs(c) > most else _SOUND
    return points, blocks, axes, conditions
