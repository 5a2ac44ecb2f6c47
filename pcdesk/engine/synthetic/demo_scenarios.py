"""Scenarios for the demo's small fleet, and for a constellation with any number of events."""

import math
from dataclasses import replace

import numpy as np

from pcdesk.engine.synthetic.encounters import Crossing
from pcdesk.engine.synthetic.scenarios import Orbit, Scenario, SimulatedObject
from pcdesk.engine.synthetic.tracking import Tracking

_GNSS = Tracking(radial_m=2.0, along_m=8.0, normal_m=2.0, axis_m=0.1, decay_m_per_day=0.1)
_GOOD = Tracking(radial_m=8.0, along_m=40.0, normal_m=7.0, axis_m=0.4, decay_m_per_day=0.1)
_FAIR = Tracking(radial_m=22.0, along_m=150.0, normal_m=25.0, axis_m=1.0, decay_m_per_day=0.3)
_POOR = Tracking(radial_m=250.0, along_m=1500.0, normal_m=200.0, axis_m=6.0, decay_m_per_day=1.5)
_DRAGGED = Tracking(radial_m=8.0, along_m=200.0, normal_m=12.0, axis_m=6.0, decay_m_per_day=4.0)

# For each type of object: how its name ends, and its radius.
_KINDS = {"DEBRIS": ("DEB", 1.0), "ROCKET BODY": ("R/B", 4.0), "PAYLOAD": ("SAT", 2.5)}
_PLANES, _PER_PLANE = 12, 20


def _satellite(designator: int, name: str, radius_m: float) -> SimulatedObject:
    return SimulatedObject(
        designator=designator,
        name=f"SIM-{name}",
        object_type="PAYLOAD",
        radius_m=radius_m,
        tracking=_GOOD,
        maneuverable=True,
    )


def _other(designator: int, object_type: str, tracking: Tracking) -> SimulatedObject:
    ending, radius_m = _KINDS[object_type]
    return SimulatedObject(
        designator=designator,
        name=f"SIM-{ending} {designator}",
        object_type=object_type,
        radius_m=radius_m,
        tracking=tracking,
        maneuverable=object_type == "PAYLOAD",
        poorly_tracked=tracking is _POOR,
    )


_AURORA_1 = _satellite(90001, "AURORA 1", 6.0), Orbit(705.0, 98.2, 40.0, 10.0)
_AURORA_2 = _satellite(90002, "AURORA 2", 6.0), Orbit(705.0, 98.2, 40.0, 190.0)
_BOREAS = _satellite(90003, "BOREAS", 9.0), Orbit(540.0, 53.0, 210.0, 75.0)
_CIRRUS = _satellite(90004, "CIRRUS", 3.0), Orbit(620.0, 86.4, 300.0, 250.0)


def _scenario(
    satellite: tuple[SimulatedObject, Orbit],
    secondary: SimulatedObject,
    hours_to_tca: float,
    count: int,
    angle_deg: float,
    miss_m: tuple[float, float],
) -> Scenario:
    return Scenario(
        primary=satellite[0],
        orbit=satellite[1],
        secondary=secondary,
        crossing=Crossing(angle_deg=angle_deg, radial_m=miss_m[0], across_m=miss_m[1]),
        hours_to_tca=hours_to_tca,
        count=count,
        last_hours_ago=0.5 + secondary.designator % 7 * 0.45,
        scatter=0.25,  # full noise would hide what the scenario is meant to show
    )


def demo_scenarios() -> dict[str, Scenario]:
    """A key says what its scenario shows. Two with one secondary are two series of one event."""
    steady = _scenario(_AURORA_1, _other(91001, "DEBRIS", _FAIR), 41.3, 9, 112.0, (14.0, -70.0))
    tracked = _scenario(_AURORA_2, _other(91006, "DEBRIS", _FAIR), 58.6, 7, 141.0, (88.0, 120.0))
    own_orbit = replace(tracked.primary, tracking=_GNSS, ephemeris_name="SIM-AURORA-2-OPS")
    jump = _scenario(_CIRRUS, _other(91005, "PAYLOAD", _FAIR), 22.4, 8, 67.0, (310.0, 1900.0))
    slow = _scenario(_BOREAS, _other(91003, "ROCKET BODY", _DRAGGED), 31.7, 6, 0.7, (0.0, 0.0))
    blind = replace(_other(91008, "PAYLOAD", _FAIR), has_covariance=False)
    return {
        "red, and the messages agree": steady,
        "the same satellite's next event": _scenario(
            _AURORA_1, _other(91002, "ROCKET BODY", _FAIR), 66.2, 6, -78.0, (105.0, 420.0)
        ),
        "the 2D Pc falsely reassures": replace(
            slow,
            crossing=replace(slow.crossing, faster_mps=60.0),
            drift_sigmas=-1.6,
            scatter=0.1,
        ),
        "red, with time to prepare": _scenario(
            _AURORA_2, _other(91004, "ROCKET BODY", _FAIR), 94.8, 5, 158.0, (-10.0, 45.0)
        ),
        "an update jumps": replace(
            jump, before_burn=(replace(jump.crossing, radial_m=12.0, across_m=60.0), 2)
        ),
        "yellow, from tracking": tracked,
        "yellow, from the operator's ephemeris": replace(
            tracked, primary=own_orbit, count=4, hours_apart=12.0, last_hours_ago=0.8
        ),
        "diluted by poor tracking": _scenario(
            _CIRRUS, _other(91007, "DEBRIS", _POOR), 80.5, 4, -124.0, (60.0, 500.0)
        ),
        "no covariance": _scenario(_BOREAS, blind, 51.9, 3, 95.0, (150.0, 2600.0)),
        "green and near": _scenario(
            _AURORA_2, _other(91009, "DEBRIS", _FAIR), 10.4, 10, -163.0, (-340.0, 800.0)
        ),
        "green, with time": _scenario(
            _BOREAS, _other(91010, "DEBRIS", _FAIR), 103.1, 5, 48.0, (420.0, -3100.0)
        ),
        "too early to tell": _scenario(
            _CIRRUS, _other(91011, "DEBRIS", _FAIR), 141.5, 2, 133.0, (55.0, -900.0)
        ),
        "green, with two messages": _scenario(
            _AURORA_2, _other(91012, "PAYLOAD", _GOOD), 115.0, 2, -101.0, (-260.0, 5200.0)
        ),
    }


def constellation_scenario(index: int, count: int, random: np.random.Generator) -> Scenario:
    """A random event inside a typical screening volume. About 3% are slow passes."""
    number = index % (_PLANES * _PER_PLANE)
    plane, place = divmod(number, _PER_PLANE)
    orbit = Orbit(600.0, 70.0, 360.0 * plane / _PLANES, 360.0 * (place + plane / 7) / _PER_PLANE)
    object_type = ("DEBRIS", "DEBRIS", "DEBRIS", "PAYLOAD", "ROCKET BODY")[random.integers(5)]
    tracking = (_GOOD, _FAIR, _DRAGGED, _POOR)[random.choice(4, p=(0.25, 0.66, 0.06, 0.03))]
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
        primary=_satellite(90100 + number, f"SWIFT {number + 1}", 4.0),
        orbit=orbit,
        secondary=_other(9_000_000 + index, object_type, tracking),
        crossing=crossing,
        hours_to_tca=random.uniform(6.0, 144.0),
        count=count,
        hours_apart=min(8.0, 72.0 / count),
        last_hours_ago=random.uniform(0.2, 6.0),
    )
