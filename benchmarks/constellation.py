"""A simulated constellation with any number of events."""

import math

import numpy as np

from pcdesk.desk.simulated.demo_messages import SEED, scenario_messages
from pcdesk.engine.synthetic.demo_scenarios import DRAGGED, FAIR, GOOD, POOR, other, satellite
from pcdesk.engine.synthetic.encounters import Crossing
from pcdesk.engine.synthetic.scenarios import Orbit, Scenario

_PLANES, _PER_PLANE = 12, 20


def event_messages(index: int, now: float, count: int = 10, seed: int = SEED) -> list[str]:
    """The KVN texts of one event of a constellation, oldest first, with its own secondary."""
    random = np.random.default_rng([seed, index])
    scenario = constellation_scenario(index, count, random)
    return [text for _, text in scenario_messages(scenario, now, random)]


def constellation_scenario(index: int, count: int, random: np.random.Generator) -> Scenario:
    """A random event inside a typical screening volume. About 3% are slow passes."""
    number = index % (_PLANES * _PER_PLANE)
    plane, place = divmod(number, _PER_PLANE)
    orbit = Orbit(600.0, 70.0, 360.0 * plane / _PLANES, 360.0 * (place + plane / 7) / _PER_PLANE)
    object_type = ("DEBRIS", "DEBRIS", "DEBRIS", "PAYLOAD", "ROCKET BODY")[random.integers(5)]
    tracking = (GOOD, FAIR, DRAGGED, POOR)[random.choice(4, p=(0.25, 0.66, 0.06, 0.03))]
    slow = random.random() < 0.03
    angle_deg = (
        random.uniform(0.3, 2.0) if slow else math.degrees(math.acos(random.uniform(-1, 0.95)))
    )
    crossing = Crossing(
        angle_deg=angle_deg * random.choice((-1.0, 1.0)),
        radial_m=random.uniform(-400.0, 400.0),
        across_m=random.normal(0.0, 6000.0),
        climb_mps=random.normal(0.0, 10.0 if slow else 25.0),
        faster_mps=abs(random.normal(0.0, 30.0)),
    )
    return Scenario(
        primary=satellite(90100 + number, f"SWIFT {number + 1}", 4.0),
        orbit=orbit,
        secondary=other(9_000_000 + index, object_type, tracking),
        crossing=crossing,
        hours_to_tca=random.uniform(6.0, 144.0),
        count=count,
        hours_apart=min(8.0, 72.0 / count),
        last_hours_ago=random.uniform(0.2, 6.0),
    )
