"""The synthetic database of Sánchez and others (2024), §4.1.1: events whose outcome is known."""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.synthetic.encounters import Crossing, circular_state, passing_state
from pcdesk.engine.synthetic.tracking import Tracking, at_closest_approach, estimate_orbits

SEED = 2024
_YEAR_START = parse_time("2023-01-01T00:00:00")
_AXIS_SIGMA_M = 1.0  # ours: the paper gives no velocity errors
_LEAST_ANGLE_DEG = 2.0  # ours: the paper treats fast encounters only


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SimulatedEvent:
    samples: tuple[EventMessage, ...]  # oldest first
    hbr_m: float
    true_miss_m: float

    @property
    def collision(self) -> bool:
        return self.true_miss_m < self.hbr_m


def simulate_event(
    index: int, seed: int = SEED, *, understate: float = 1.0, exact_velocity: bool = False
) -> SimulatedEvent:
    """One event, which depends only on the arguments. Each observation gives a message.

    `understate` divides the σ that the messages report and leaves their true errors as they are.
    `exact_velocity` takes the paper to the letter, with errors in position alone.
    """
    rule = f"the understatement of σ must be above 0, but is {understate}"
    require(0.0 < understate < math.inf, rule)
    random = np.random.default_rng([seed, index])
    miss_m = random.lognormal(3.0, 1.0)
    hbr_m = random.uniform(1.0, 10.0) + random.uniform(0.5, 1.5)
    tca = _YEAR_START + random.uniform(0.0, 365.0 * DAY_S)
    first_s = random.uniform(1.5, 7.0) * DAY_S
    fits = []
    for truth in _true_states(random, miss_m):
        leads_s = np.append(first_s, random.uniform(0.0, first_s, random.integers(6, 16) - 1))
        leads_s = np.sort(leads_s)[::-1]
        radial, along, normal = random.uniform((50.0, 250.0, 50.0), (75.0, 300.0, 75.0))
        axis_m = None if exact_velocity else _AXIS_SIGMA_M
        tracking = Tracking(radial_m=radial, along_m=along, normal_m=normal, axis_m=axis_m)
        draws = random.normal(size=(len(leads_s), 6))
        fits.append((leads_s, estimate_orbits(truth, leads_s, tracking, draws, understate)))
    return SimulatedEvent(samples=_messages(tca, fits), hbr_m=hbr_m, true_miss_m=miss_m)


def _true_states(random: np.random.Generator, miss_m: float) -> tuple[Array, Array]:
    """Both orbits are circular, as the paper's nearly are, and inclined by at most 90°."""
    inclination, node, latitude, bearing = random.uniform(0.0, 2.0 * math.pi, 4)
    primary = circular_state(random.uniform(6850e3, 7200e3), inclination / 4.0, node, latitude)
    while True:
        crossing = Crossing(
            angle_deg=random.uniform(_LEAST_ANGLE_DEG, 360.0 - _LEAST_ANGLE_DEG),
            radial_m=miss_m * math.cos(bearing),
            across_m=miss_m * math.sin(bearing),
        )
        secondary = passing_state(primary, crossing)
        if rtn_axes(secondary)[2, 2] >= 0.0:
            return primary, secondary


def _messages(tca: float, fits: list[tuple[Array, list[Body]]]) -> tuple[EventMessage, ...]:
    """At each observation of either object, the latest fit of both."""
    (primary_leads_s, primaries), (secondary_leads_s, secondaries) = fits
    samples = []
    for lead_s in np.union1d(primary_leads_s, secondary_leads_s)[::-1].tolist():
        i, j = np.sum(primary_leads_s >= lead_s) - 1, np.sum(secondary_leads_s >= lead_s) - 1
        conjunction = at_closest_approach(tca, primaries[i], secondaries[j])
        samples.append(EventMessage(lead_s, conjunction, f"{i}/{j}"))
    return tuple(samples)
