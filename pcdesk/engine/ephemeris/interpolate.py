"""An object's state and covariance between the lines of its ephemeris: Hall (2025), Sec. III."""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.covariances import Nodes
from pcdesk.engine.ephemeris.states import BLEND, EARLIER, LATER, interpolate_state, line_before
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.ephemeris.track import Indices, Track, prepare_track
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import sandwich
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.orbit.twobody import advance


def body_at(ephemeris: Ephemeris, t: float) -> Body:
    """The object at `t`; on a boundary, as the later segment has it. Raises ValueError outside."""
    return bodies_at(ephemeris, np.array([t]))[0]


def bodies_at(ephemeris: Ephemeris, times: Array) -> list[Body]:
    """As `body_at`, going through the table once for all the times."""
    origin = float(times[0])
    track = prepare_track(ephemeris, origin, [])
    at = times - origin
    arcs = np.searchsorted(track.spans[:, 0], at, side="right") - 1
    for t, arc in zip(at, arcs, strict=True):
        if arc < 0 or not t <= track.spans[arc, 1]:
            raise UnusableValue(
                f"{ephemeris.name} has no usable state at {format_time(origin + t)} UTC"
            )
    return track_bodies(track, arcs, at)


def track_bodies(track: Track, arcs: Indices, at: Array) -> list[Body]:
    states, covs = track_gaussians(track, arcs, at, BLEND)
    return [
        Body(state=state, cov=cov if np.isfinite(cov).all() else None)
        for state, cov in zip(states, covs, strict=True)
    ]


def track_states(track: Track, arcs: Indices, at: Array, row: int = BLEND) -> Array:
    """(n, 6) at times `at`, each within its own arc."""
    return _states(track.times, track.states, track.lines[arcs], at, row)


def track_gaussians(track: Track, arcs: Indices, at: Array, row: int) -> tuple[Array, Array]:
    """States and covariances by the interpolant `row`. A covariance that is absent is NaN."""
    return track_states(track, arcs, at, row), _covariances(track.nodes, track.lines[arcs], at, row)


@kernel
def _states(times: Array, states: Array, lines: Indices, at: Array, row: int) -> Array:
    found, rows = np.empty((len(at), 6)), np.empty((3, 6))
    for k in range(len(at)):
        interpolate_state(times, states, lines[k, 0], lines[k, 1], at[k], rows)
        for i in range(6):
            found[k, i] = rows[row, i]
    return found


@kernel
def _covariances(nodes: Nodes, lines: Indices, at: Array, row: int) -> Array:
    """Eq. 21: the blend of the matrices carried from the nodes on either side."""
    found = np.zeros((len(at), 6, 6))
    work = np.empty((3, 6, 6))
    for k in range(len(at)):
        first, last = lines[k, 2], lines[k, 3]
        if last < first:
            found[k, 0, 0] = np.nan
            continue
        before = line_before(nodes.times, first, last, at[k])
        after = min(before + 1, last)
        start, stop = nodes.sources[before, 0], nodes.sources[after, 1]
        weight = min(max((at[k] - start) / max(stop - start, 1e-9), 0.0), 1.0)
        if row != BLEND:
            weight = 0.0 if row == EARLIER else 1.0
        if row != LATER:
            dt_s = at[k] - nodes.times[before]
            _add_carried(
                nodes.states[before], nodes.ahead[before], dt_s, 1.0 - weight, work, found[k]
            )
        if row != EARLIER:
            dt_s = at[k] - nodes.times[after]
            _add_carried(nodes.states[after], nodes.behind[after], dt_s, weight, work, found[k])
    return found


@kernel
def _add_carried(
    state: Array, cov: Array, dt_s: float, weight: float, work: Array, total: Array
) -> None:
    """Eq. 19, with the two-body transition matrix of the node's own state."""
    if not advance(state, dt_s, work[2, 0], work[0]):
        total[0, 0] = np.nan
        return
    sandwich(work[0], cov, work[1])
    for i in range(6):
        for j in range(6):
            total[i, j] += weight * work[1, i, j]
