"""Scenarios for the demo's small fleet."""

from dataclasses import replace

from pcdesk.engine.synthetic.encounters import Crossing
from pcdesk.engine.synthetic.scenarios import Orbit, Scenario, SimulatedObject
from pcdesk.engine.synthetic.tracking import Tracking

GNSS = Tracking(radial_m=2.0, along_m=8.0, normal_m=2.0, axis_m=0.1, decay_m_per_day=0.1)
GOOD = Tracking(radial_m=8.0, along_m=40.0, normal_m=7.0, axis_m=0.4, decay_m_per_day=0.1)
FAIR = Tracking(radial_m=22.0, along_m=150.0, normal_m=25.0, axis_m=1.0, decay_m_per_day=0.3)
POOR = Tracking(radial_m=250.0, along_m=1500.0, normal_m=200.0, axis_m=6.0, decay_m_per_day=1.5)
DRAGGED = Tracking(radial_m=8.0, along_m=200.0, normal_m=12.0, axis_m=6.0, decay_m_per_day=4.0)

# For each type of object: how its name ends, and its radius.
_KINDS = {"DEBRIS": ("DEB", 1.0), "ROCKET BODY": ("R/B", 4.0), "PAYLOAD": ("SAT", 2.5)}


def satellite(designator: int, name: str, radius_m: float) -> SimulatedObject:
    return SimulatedObject(
        designator=designator,
        name=f"SIM-{name}",
        object_type="PAYLOAD",
        radius_m=radius_m,
        tracking=GOOD,
        maneuverable=True,
    )


def other(designator: int, object_type: str, tracking: Tracking) -> SimulatedObject:
    ending, radius_m = _KINDS[object_type]
    return SimulatedObject(
        designator=designator,
        name=f"SIM-{ending} {designator}",
        object_type=object_type,
        radius_m=radius_m,
        tracking=tracking,
        maneuverable=object_type == "PAYLOAD",
        poorly_tracked=tracking is POOR,
    )


_AURORA_1 = satellite(90001, "AURORA 1", 6.0), Orbit(705.0, 98.2, 40.0, 10.0)
_AURORA_2 = satellite(90002, "AURORA 2", 6.0), Orbit(705.0, 98.2, 40.0, 190.0)
_BOREAS = satellite(90003, "BOREAS", 9.0), Orbit(540.0, 53.0, 210.0, 75.0)
_CIRRUS = satellite(90004, "CIRRUS", 3.0), Orbit(620.0, 86.4, 300.0, 250.0)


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
    steady = _scenario(_AURORA_1, other(91001, "DEBRIS", FAIR), 41.3, 9, 112.0, (14.0, -70.0))
    tracked = _scenario(_AURORA_2, other(91006, "DEBRIS", FAIR), 58.6, 7, 141.0, (88.0, 120.0))
    own_orbit = replace(tracked.primary, tracking=GNSS, ephemeris_name="SIM-AURORA-2-OPS")
    jump = _scenario(_CIRRUS, other(91005, "PAYLOAD", FAIR), 22.4, 8, 67.0, (310.0, 1900.0))
    slow = _scenario(_BOREAS, other(91003, "ROCKET BODY", DRAGGED), 31.7, 6, 0.7, (0.0, 0.0))
    blind = replace(other(91008, "PAYLOAD", FAIR), has_covariance=False)
    return {
        "red, and the messages agree": steady,
        "the same satellite's next event": _scenario(
            _AURORA_1, other(91002, "ROCKET BODY", FAIR), 66.2, 6, -78.0, (105.0, 420.0)
        ),
        "the 2D Pc falsely reassures": replace(
            slow, crossing=replace(slow.crossing, faster_mps=60.0), drift_sigmas=-1.6, scatter=0.1
        ),
        "red, with time to prepare": _scenario(
            _AURORA_2, other(91004, "ROCKET BODY", FAIR), 94.8, 5, 158.0, (-10.0, 45.0)
        ),
        "an update jumps": replace(
            jump, before_burn=(replace(jump.crossing, radial_m=12.0, across_m=60.0), 2)
        ),
        "yellow, from tracking": tracked,
        "yellow, from the operator's ephemeris": replace(
            tracked, primary=own_orbit, count=4, hours_apart=12.0, last_hours_ago=0.8
        ),
        "diluted by poor tracking": _scenario(
            _CIRRUS, other(91007, "DEBRIS", POOR), 80.5, 4, -124.0, (60.0, 500.0)
        ),
        "no covariance": _scenario(_BOREAS, blind, 51.9, 3, 95.0, (150.0, 2600.0)),
        "green and near": _scenario(
            _AURORA_2, other(91009, "DEBRIS", FAIR), 10.4, 10, -163.0, (-340.0, 800.0)
        ),
        "green, with time": _scenario(
            _BOREAS, other(91010, "DEBRIS", FAIR), 103.1, 5, 48.0, (420.0, -3100.0)
        ),
        "too early to tell": _scenario(
            _CIRRUS, other(91011, "DEBRIS", FAIR), 141.5, 2, 133.0, (55.0, -900.0)
        ),
        "green, with two messages": _scenario(
            _AURORA_2, other(91012, "PAYLOAD", GOOD), 115.0, 2, -101.0, (-260.0, 5200.0)
        ),
    }
