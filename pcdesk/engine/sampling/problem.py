"""What is to be sampled: two uncertain states, a radius, and the time in which contact counts."""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass
from pcdesk.engine.orbit.twobody import period_s

ROLES = ("primary", "secondary")
_SEARCH_S = 7.0 * DAY_S
_LONGEST_DAYS = 60
_SLOW = 0.01  # an encounter is slow below this share of the primary's speed


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SamplingProblem:
    bodies: tuple[Body, Body]
    epochs: tuple[float, float]
    hbr_m: float
    window: tuple[float, float]
    area_to_mass: tuple[AreaToMass, AreaToMass]
    at_tca: bool = False  # the epochs are the time of closest approach
    trim: bool = False  # the window is only searched, then cut down to the passes found

    def __post_init__(self) -> None:
        hbr_m, span_s = self.hbr_m, np.ptp([*self.epochs, *self.window])
        require(0.0 < hbr_m < math.inf, f"the hard-body radius must be above 0 m, not {hbr_m}")
        require(self.window[0] < self.window[1], "the window must start before it stops")
        rule = f"the epochs and the window must lie within {_LONGEST_DAYS} days"
        require(span_s <= _LONGEST_DAYS * DAY_S, rule)


def from_conjunction(
    conjunction: Conjunction,
    hbr_m: float,
    *,
    area_to_mass: tuple[AreaToMass, AreaToMass] = (UNKNOWN_AREA, UNKNOWN_AREA),
    half_span_s: float | None = None,
) -> SamplingProblem:
    """States at TCA, as in a CDM.

    Contact counts for half an orbit each side of TCA in a slow encounter. In a fast one it is 0.4
    of an orbit, which leaves out the pass at the opposite node: that is another event.
    """
    tca, bodies = conjunction.tca, (conjunction.primary, conjunction.secondary)
    if half_span_s is None:
        first, second = (np.array(body.state, dtype=float) for body in bodies)
        slow = np.linalg.norm(second[3:] - first[3:]) < _SLOW * np.linalg.norm(first[3:])
        half_span_s = (0.5 if slow else 0.4) * min(period_s(first), period_s(second), _SEARCH_S)
    return SamplingProblem(
        bodies=bodies,
        epochs=(tca, tca),
        hbr_m=float(hbr_m),
        window=(tca - half_span_s, tca + half_span_s),
        area_to_mass=area_to_mass,
        at_tca=True,
    )


def from_epochs(
    primary: Body,
    primary_epoch: float,
    secondary: Body,
    secondary_epoch: float,
    hbr_m: float,
    *,
    window: tuple[float, float] | None = None,
    area_to_mass: tuple[AreaToMass, AreaToMass] = (UNKNOWN_AREA, UNKNOWN_AREA),
) -> SamplingProblem:
    """States away from the encounter, as in two OPMs. Every pass in the window counts.

    Without a window, the seven days after the later epoch are searched.
    """
    latest = max(primary_epoch, secondary_epoch)
    return SamplingProblem(
        bodies=(primary, secondary),
        epochs=(primary_epoch, secondary_epoch),
        hbr_m=float(hbr_m),
        window=(latest, latest + _SEARCH_S) if window is None else window,
        area_to_mass=area_to_mass,
        trim=window is None,
    )
