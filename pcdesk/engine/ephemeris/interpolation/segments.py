"""Chooses the usable segments of an ephemeris, checks each, and cuts it into arcs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.covariance import repair
from pcdesk.engine.ephemeris.interpolation import covariances
from pcdesk.engine.ephemeris.interpolation.arcs import Arc, smooth_arcs
from pcdesk.engine.ephemeris.interpolation.covariance_error import GivenMatrices, printed_rounding
from pcdesk.engine.ephemeris.interpolation.j2_motion import fit_gravity, paces_rad_s
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.time import format_time

_NOTABLE_BURN_ERROR_M = 0.5
_UNNATURAL_M_S2 = 0.05
_COARSE_STEP_RAD = 0.75
_NOTABLE_CARRY_RAD, _DOUBTFUL_CARRY_RAD = 0.6, 2.0 * np.pi

UsableSegment = tuple[Segment, float, float]  # with the start and stop of the time it answers for


class ArcWithNodes(NamedTuple):
    arc: Arc
    nodes: covariances.Nodes
    given: GivenMatrices  # this and `j2` are of the arc's whole segment
    j2: float


def _usable_range(segment: Segment) -> tuple[float, float]:
    return max(segment.usable_start, segment.times[0]), min(segment.usable_stop, segment.times[-1])


def usable_segments(ephemeris: Ephemeris, caveats: list[Caveat]) -> list[UsableSegment]:
    """The segments in order of time. Where two overlap, the later one is used."""
    usable: list[UsableSegment] = []
    ranges = [(each, *_usable_range(each)) for each in ephemeris.segments if len(each.times) > 1]
    for segment, start, stop in sorted(ranges, key=lambda entry: entry[1]):
        if stop <= start:
            continue
        covered = [(other, a, b) for other, a, b in usable if b > start]
        del usable[len(usable) - len(covered) :]
        if covered and covered[-1][2] > start + 1.0:
            text = f"Segments of {ephemeris.name} overlap; the later one is used there."
            caveats.append(Caveat("segments-overlap", text))
        usable += [(other, a, start) for other, a, _ in covered if a < start]
        usable.append((segment, start, stop))
        usable += [(other, max(a, stop), b) for other, a, b in covered if b > stop]
    return usable


def arcs_with_nodes(
    name: str, segment: Segment, origin: float, caveats: list[Caveat]
) -> list[ArcWithNodes]:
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
    caveats += _step_caveats(name, np.diff(times), paces, arcs, origin)
    if len(cov_times):
        start, stop = _usable_range(segment)
        carried_s = float(max(cov_times[0] - start, stop - cov_times[-1]))
        if (carried_rad := carried_s * float(paces.mean())) > _NOTABLE_CARRY_RAD:
            text = (
                f"The states of {name} run {carried_s / HOUR_S:.1f} h beyond its covariances. "
                "The nearest one was carried there by gravity alone, without the growth that "
                "drag adds."
            )
            doubt = carried_rad > _DOUBTFUL_CARRY_RAD
            caveats.append(Caveat("covariance-extrapolated", text, doubt=doubt))
    bare = covariances.lacks_velocity(covs)
    given = GivenMatrices(cov_times - origin, bare, *printed_rounding(covs))
    nodes = covariances.segment_nodes(arcs, given.times, covs, j2)
    return [ArcWithNodes(arc, own, given, j2) for arc, own in zip(arcs, nodes, strict=True)]


def _valid_covariances(name: str, segment: Segment, caveats: list[Caveat]) -> tuple[Array, Array]:
    times, covs = segment.cov_times, np.require(segment.covs, float, ["C", "W"])
    variances = covs[:, 0, 0] + covs[:, 1, 1] + covs[:, 2, 2]
    # A σ larger than the orbit is a provider's way to say "unknown", and would dilute Pc to nil.
    largest = np.einsum("ij,ij->i", segment.states[:, :3], segment.states[:, :3]).max()
    valid = (
        np.isfinite(covs.sum(axis=(1, 2)))
        & (variances > 0.0)
        & (variances < largest)
        & (times > segment.times[0] - covariances.SAME_TIME_S)
        & (times < segment.times[-1] + covariances.SAME_TIME_S)
    )
    if not valid.all():
        text = (
            f"Covariances of {name} that are zero, larger than the orbit, not numbers or outside "
            "the times of its states were left out."
        )
        has_placeholder = bool((variances >= largest).any())
        caveats.append(Caveat("covariance-unusable", text, doubt=has_placeholder))
        times, covs = times[valid], covs[valid]
    if (broken := covariances.needs_repair(covs)).any():
        given, covs = covs, covs.copy()
        covs[broken] = [repair(cov)[0] for cov in given[broken]]
        text = (
            f"Covariances of {name} are not positive definite and were repaired. If they were "
            "printed with few digits, ask for more, or for the RTN frame."
        )
        same_position = np.allclose(covs[:, :3, :3], given[:, :3, :3], rtol=1e-13, atol=0.0)
        caveats.append(Caveat("covariance-repaired", text, doubt=not same_position))
    if covariances.lacks_velocity(covs).any():
        text = (
            f"{name} has no velocity covariance. Its position covariance was taken to keep its "
            "shape as it turns with the orbit."
        )
        caveats.append(Caveat("velocity-covariance-missing", text))
    return times, covs


def _step_caveats(
    name: str, steps_s: Array, paces: Array, arcs: list[Arc], origin: float
) -> Iterator[Caveat]:
    angles = steps_s * np.maximum(paces[1:], paces[:-1])
    widest = int(np.argmax(angles))
    if angles[widest] > _COARSE_STEP_RAD:
        yield Caveat(
            "steps-coarse",
            f"{name} has steps of {steps_s[widest]:.0f} s, too long for its orbit: positions "
            "between its lines may be tens of metres off or more. Ask for a finer ephemeris.",
            doubt=bool(angles[widest] > 2.0 * _COARSE_STEP_RAD),
        )
    burning = [arc for arc in arcs if arc.in_burn_step]
    worst = max(burning, key=lambda arc: arc.errors_m.max(), default=None)
    if worst is not None and worst.errors_m.max() > _NOTABLE_BURN_ERROR_M:
        when = format_time(origin + worst.times[worst.errors_m.argmax()], 0)
        yield Caveat(
            "burn-between-lines",
            f"{name} has a burn or a jump between two lines, at about {when} UTC. Within that "
            f"step its position may be {worst.errors_m.max():.0f} m off.",
        )
