"""An event's messages as points on their valid impact planes, oldest first and without repeats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.evidence.jump import same_orbit
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.rate.valid_plane import ValidPass, valid_pass
from pcdesk.engine.rate.validity import NOTABLE

# A message's point has five variables: the miss along ξ and ζ, and its covariance.
VARIABLES = 5
MISS_X, MISS_Y, VAR_X, VAR_Y, COV_XY = range(VARIABLES)
_LEAST_VARIANCE_M2 = 1e-6
_GREATEST_CORRELATION = 1.0 - 1e-10
_SAME_PC = 0.25


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PlaneSequence:
    indices: list[int]  # into the samples that were given
    pcs: Array  # (n,) each message's own valid Pc
    # These two are None if a message has no valid plane.
    points: Array | None  # (n, VARIABLES)
    axes: Array | None  # (n, 2, 3)
    effective: bool  # some of the planes are effective ones
    repeats: int
    unusable: int  # without both covariances, or without a Pc
    newest_unusable: bool
    repaired: int


def usable_pass(sample: EventMessage, hbr_m: float) -> ValidPass | None:
    """None unless the message has both covariances and gives a Pc."""
    conjunction = sample.conjunction
    if conjunction.primary.cov is None or conjunction.secondary.cov is None:
        return None
    found = valid_pass(conjunction, hbr_m)
    return None if found.pc is None else found


def plane_sequence(
    samples: Sequence[EventMessage], passes: Sequence[ValidPass | None]
) -> PlaneSequence | None:
    """`passes` has each sample's `usable_pass`. None if no sample can be used.

    Of repeats the newest stays. The order given has no effect.
    """
    usable = {i: found for i, found in enumerate(passes) if found is not None}
    if not usable:
        return None
    numbers = {i: _numbers(samples[i], found) for i, found in usable.items()}
    kept: list[int] = []
    for i in sorted(
        usable, key=lambda i: (samples[i].time_to_tca_s, numbers[i], samples[i].orbit_key)
    ):
        if not any(
            numbers[i] == numbers[k] or _repeats(samples[i], usable[i], samples[k], usable[k])
            for k in kept
        ):
            kept.append(i)
    kept.reverse()
    planes = [plane for i in kept if (plane := usable[i].plane) is not None]
    on_planes = len(planes) == len(kept)
    points = [_point(numbers[i]) for i in kept] if on_planes else []
    newest_s = samples[kept[-1]].time_to_tca_s
    return PlaneSequence(
        indices=kept,
        pcs=np.array([usable[i].pc for i in kept]),
        points=np.array(points) if on_planes else None,
        axes=np.array([plane.axes for plane in planes]) if on_planes else None,
        effective=on_planes and any(usable[i].effective for i in kept),
        repeats=len(usable) - len(kept),
        unusable=len(samples) - len(usable),
        newest_unusable=any(sample.time_to_tca_s < newest_s for sample in samples),
        repaired=sum(
            usable[i].repaired or (on_planes and points[row] != numbers[i])
            for row, i in enumerate(kept)
        ),
    )


def _numbers(sample: EventMessage, found: ValidPass) -> tuple[float, ...]:
    """The five variables; without a plane, the Pc and the relative state."""
    if found.plane is None:
        conjunction = sample.conjunction
        return found.pc or 0.0, *(conjunction.secondary.state - conjunction.primary.state).tolist()
    (vx, c), (_, vy) = found.plane.cov.tolist()
    return *found.plane.miss_m.tolist(), vx, vy, c


def _point(numbers: tuple[float, ...]) -> tuple[float, ...]:
    """The five variables, with a flat ellipse given the least width that the searches need."""
    x, y, vx, vy, c = numbers
    vx, vy = max(vx, _LEAST_VARIANCE_M2), max(vy, _LEAST_VARIANCE_M2)
    most = _GREATEST_CORRELATION * math.sqrt(vx * vy)
    return x, y, vx, vy, min(max(c, -most), most)


def _repeats(sample: EventMessage, found: ValidPass, newer: EventMessage, kept: ValidPass) -> bool:
    """Equal fit statistics only suggest a repeat. The states and the Pc must agree as well."""
    if not sample.orbit_key or sample.orbit_key != newer.orbit_key:
        return False
    first, second = sample.conjunction, newer.conjunction
    return (
        math.isclose(found.pc or 0.0, kept.pc or 0.0, rel_tol=_SAME_PC, abs_tol=NOTABLE)
        and same_orbit(first.primary, first.tca, second.primary, second.tca)
        and same_orbit(first.secondary, first.tca, second.secondary, second.tca)
    )
