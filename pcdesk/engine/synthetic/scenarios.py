"""A scripted event of a simulated fleet, and the updates that a screening provider would send."""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, HOUR_S
from pcdesk.engine.orbit.twobody import propagate
from pcdesk.engine.synthetic.encounters import Crossing, circular_state, passing_state
from pcdesk.engine.synthetic.tracking import AXIS, Tracking, at_closest_approach, estimate_orbits

_MEMORY = 0.7  # the correlation of successive fits, which share most of their observations


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulatedObject:
    designator: int
    name: str
    object_type: str
    radius_m: float
    tracking: Tracking
    maneuverable: bool = False
    ephemeris_name: str | None = None  # set when the orbit is the operator's own
    poorly_tracked: bool = False
    has_covariance: bool = True


@dataclass(frozen=True, slots=True)
class Orbit:
    """A circular orbit, with its angles at the time when the scenario is played."""

    altitude_km: float
    inclination_deg: float
    node_deg: float
    latitude_deg: float

    def state(self) -> Array:
        angles = map(math.radians, (self.inclination_deg, self.node_deg, self.latitude_deg))
        return circular_state(EARTH_RADIUS_M + 1e3 * self.altitude_km, *angles)


@dataclass(frozen=True, slots=True, kw_only=True)
class Scenario:
    primary: SimulatedObject
    orbit: Orbit
    secondary: SimulatedObject
    crossing: Crossing
    hours_to_tca: float
    count: int  # of messages
    hours_apart: float = 8.0
    last_hours_ago: float = 1.5
    scatter: float = 1.0  # of the true errors, against what the covariances claim
    drift_sigmas: float = 0.0  # a lasting error in the secondary's period
    # The secondary was to pass otherwise until it manoeuvred, before this many last messages.
    before_burn: tuple[Crossing, int] | None = None

    @property
    def hbr_m(self) -> float:
        return self.primary.radius_m + self.secondary.radius_m


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SimulatedMessage:
    created: float
    conjunction: Conjunction
    last_observed: tuple[float, float]  # the primary and the secondary


def play(scenario: Scenario, now: float, random: np.random.Generator) -> list[SimulatedMessage]:
    """The scenario's messages, oldest first, all created before `now`."""
    to_tca_s = scenario.hours_to_tca * HOUR_S
    ages_h = scenario.last_hours_ago + scenario.hours_apart * np.arange(scenario.count)[::-1]
    ages_s = ages_h * HOUR_S
    observed_ago_s = ages_s + random.uniform(1.0, 3.0, (2, scenario.count)) * HOUR_S
    if scenario.secondary.poorly_tracked:
        observed_ago_s[1] += 60.0 * HOUR_S
    leads_s = to_tca_s + observed_ago_s
    draws = scenario.scatter * _correlated_draws(random, scenario.count)
    draws[1, :, AXIS] += scenario.drift_sigmas
    truth = propagate(scenario.orbit.state(), to_tca_s)[0]
    primaries = estimate_orbits(truth, leads_s[0], scenario.primary.tracking, draws[0])
    secondaries = _secondaries(scenario, truth, leads_s[1], draws[1])
    return [
        SimulatedMessage(
            created=now - ages_s[i],
            conjunction=at_closest_approach(now + to_tca_s, primaries[i], secondaries[i]),
            last_observed=(now - observed_ago_s[0, i], now - observed_ago_s[1, i]),
        )
        for i in range(scenario.count)
    ]


def _secondaries(scenario: Scenario, primary: Array, leads_s: Array, draws: Array) -> list[Body]:
    tracking = scenario.secondary.tracking
    bodies = estimate_orbits(passing_state(primary, scenario.crossing), leads_s, tracking, draws)
    if scenario.before_burn is not None:
        crossing, since = scenario.before_burn
        before = estimate_orbits(passing_state(primary, crossing), leads_s, tracking, draws)
        bodies = before[:-since] + bodies[-since:]
    if not scenario.secondary.has_covariance:
        return [Body(state=body.state, cov=None) for body in bodies]
    return bodies


def _correlated_draws(random: np.random.Generator, count: int) -> Array:
    draws = random.normal(size=(2, count, 6))
    for i in range(1, count):
        draws[:, i] = _MEMORY * draws[:, i - 1] + math.sqrt(1.0 - _MEMORY**2) * draws[:, i]
    return draws
