"""An ephemeris made ready for the kernels: flat tables, cut into smooth arcs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.covariance import repair
from pcdesk.engine.ephemeris.burns import Arc, smooth_arcs
from pcdesk.engine.ephemeris.coast import fit_gravity, paces_rad_s
from pcdesk.engine.ephemeris.covariances import (
    NO_NODES,
    SAME_TIME_S,
    Nodes,
    impossible,
    lacks_velocity,
    segment_nodes,
)
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.time import format_time

Indices = NDArray[np.int64]
_NOTABLE_BURN_ERROR_M = 0.5
_UNNATURAL_M_S2 = 0.05
_COARSE_STEP_RAD = 0.75
_NOTABLE_CARRY_RAD = 0.6
_DOUBTFUL_CARRY_RAD = 2.0 * np.pi


class Track(NamedTuple):
    """Times count from an origin near the span, which resolves the shortest pass."""

    times: Array  # (n,)
    states: Array  # (n, 6)
    spans: Array  # (arcs, 2) the usable start and stop of each arc, in order
    lines: Indices  # (arcs, 4) its first and last state, and its first and last covariance node
    nodes: Nodes

    @property
    def has_cov(self) -> NDArray[np.bool_]:
        """(arcs,)"""
        return self.lines[:, 3] >= self.lines[:, 2]


def prepare_track(ephemeris: Ephemeris, origin: float, caveats: list[Caveat]) -> Track:
    times, states, nodes = [np.empty(0)], [np.empty((0, 6))], []
    spans: list[tuple[float, float]] = []
    lines: list[tuple[int, int, int, int]] = []
    line_count = node_count = 0
    for segment, start, stop in _usable_segments(ephemeris, caveats):
        times.append(segment.times - origin)
        states.append(segment.states)
        for arc, own in _arcs_and_nodes(ephemeris.name, segment, origin, caveats):
            span = (max(arc.start, start - origin), min(arc.stop, stop - origin))
            if span[1] > span[0]:
                spans.append(span)
                nodes.append(own)
                last_node = node_count + len(own.times) - 1
                lines.append((line_count + arc.first, line_count + arc.last, node_count, last_node))
                node_count = last_node + 1
        line_count += len(segment.times)
    return Track(
        np.concatenate(times),
        np.concatenate(states),
        np.array(spans, dtype=float).reshape(-1, 2),
        np.array(lines, dtype=np.int64).reshape(-1, 4),
        _joined(nodes),
    )


def _joined(nodes: list[Nodes]) -> Nodes:
    if len(nodes) == 1:
        return nodes[0]
    return Nodes(*map(np.concatenate, zip(NO_NODES, *nodes, strict=True)))


def _usable_range(segment: Segment) -> tuple[float, float]:
    return max(segment.usable_start, segment.times[0]), min(segment.usable_stop, segment.times[-1])


def _usable_segments(
    ephemeris: Ephemeris, caveats: list[Caveat]
) -> list[tuple[Segment, float, float]]:
    """Each segment with the times it answers for. Where two overlap, the later one does."""
    usable: list[tuple[Segment, float, float]] = []
    ranges = [(each, *_usable_range(each)) for each in ephemeris.segments if len(each.times) > 1]
    for segment, start, stop in sorted(ranges, key=lambda entry: entry[1]):
        if stop <= start:
            continue
        covered = [entry for entry in usable if entry[2] > start]
        del usable[len(usable) - len(covered) :]
        if covered and covered[-1][2] > start + 1.0:
            text = f"Segments of {ephemeris.name} overlap; the later one is used there."
            caveats.append(Caveat("segments-overlap", text))
        usable += [(other, a, start) for other, a, _ in covered if a < start]
        usable.append((segment, start, stop))
        usable += [(other, max(a, stop), b) for other, a, b in covered if b > stop]
    return usable


def _arcs_and_nodes(
    name: str, segment: Segment, origin: float, caveats: list[Caveat]
) -> list[tuple[Arc, Nodes]]:
    # Kernels are compiled for writable arrays; those that come from a cluster may not be.
    times, states = segment.times - origin, np.require(segment.states, float, ["C", "W"])
    j2, left_over_m_s2 = fit_gravity(times, states)
    if left_over_m_s2 > _UNNATURAL_M_S2:
        text = (
            f"The states of {name} do not follow the Earth's gravity. Unless it is under strong "
            "thrust, check the file's frame and units."
        )
        caveats.append(Caveat("motion-unnatural", text, doubt=True))
    arcs = smooth_arcs(times, states, j2)
    cov_times, covs = _valid_covariances(name, segment, caveats)
    paces = paces_rad_s(states)
    caveats += _step_caveats(name, np.diff(times), paces)
    caveats += _burn_caveats(name, arcs, origin)
    if len(cov_times):
        start, stop = _usable_range(segment)
        carried_s = max(cov_times[0] - start, stop - cov_times[-1])
        caveats += _carry_caveats(name, carried_s, float(paces.mean()))
    nodes = segment_nodes(times, states, arcs, cov_times - origin, covs, j2)
    return list(zip(arcs, nodes, strict=True))


def _valid_covariances(name: str, segment: Segment, caveats: list[Caveat]) -> tuple[Array, Array]:
    times, covs = segment.cov_times, np.require(segment.covs, float, ["C", "W"])
    variances = covs[:, 0, 0] + covs[:, 1, 1] + covs[:, 2, 2]
    # A σ larger than the orbit is a provider's way to say "unknown", and would dilute Pc to nil.
    largest = np.einsum("ij,ij->i", segment.states[:, :3], segment.states[:, :3]).max()
    valid = (
        np.isfinite(covs.sum(axis=(1, 2)))
        & (variances > 0.0)
        & (variances < largest)
        & (times > segment.times[0] - SAME_TIME_S)
        & (times < segment.times[-1] + SAME_TIME_S)
    )
    if not valid.all():
        text = (
            f"Covariances of {name} that are zero, larger than the orbit, not numbers or outside "
            "the times of its states were left out."
        )
        caveats.append(
            Caveat("covariance-unusable", text, doubt=bool((variances >= largest).any()))
        )
        times, covs = times[valid], covs[valid]
    if (broken := impossible(covs)).any():
        given, covs = covs, covs.copy()
        covs[broken] = [repair(cov)[0] for cov in given[broken]]
        text = (
            f"Covariances of {name} are not positive definite and were repaired. If they were "
            "printed with few digits, ask for more, or for the RTN frame."
        )
        caveats.append(
            Caveat(
                "covariance-repaired",
                text,
                doubt=not np.allclose(covs[:, :3, :3], given[:, :3, :3], rtol=1e-13, atol=0.0),
            )
        )
    if lacks_velocity(covs).any():
        text = (
            f"{name} has no velocity covariance. Its position covariance was taken to turn with "
            "the orbit, which can misjudge a slow encounter."
        )
        caveats.append(Caveat("velocity-covariance-missing", text))
    return times, covs


def _step_caveats(name: str, steps_s: Array, paces: Array) -> Iterator[Caveat]:
    angles = steps_s * np.maximum(paces[1:], paces[:-1])
    widest = int(np.argmax(angles))
    if angles[widest] > _COARSE_STEP_RAD:
        yield Caveat(
            "steps-coarse",
            f"{name} has steps of {steps_s[widest]:.0f} s, too long for its orbit: positions "
            "between its lines may be tens of metres off or more. Ask for a finer ephemeris.",
            doubt=bool(angles[widest] > 2.0 * _COARSE_STEP_RAD),
        )


def _burn_caveats(name: str, arcs: list[Arc], origin: float) -> Iterator[Caveat]:
    worst = max(arcs, key=lambda arc: arc.burn_error_m)
    if worst.burn_error_m > _NOTABLE_BURN_ERROR_M:
        yield Caveat(
            "burn-between-lines",
            f"{name} has a burn or a jump between two lines, taken as an impulse at "
            f"{format_time(origin + worst.start, 0)} UTC. Within that step its position may be "
            f"{worst.burn_error_m:.0f} m off.",
        )


def _carry_caveats(name: str, carried_s: float, pace_rad_s: float) -> Iterator[Caveat]:
    if carried_s * pace_rad_s > _NOTABLE_CARRY_RAD:
        yield Caveat(
            "covariance-extrapolated",
            f"The states of {name} run {carried_s / HOUR_S:.1f} h beyond its covariances. The "
            "nearest one was carried there by gravity alone, without the growth that drag adds.",
            doubt=bool(carried_s * pace_rad_s > _DOUBTFUL_CARRY_RAD),
        )
