"""Makes up element sets that pass through a given point."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.elements.flight import sgp4_record, teme_states

_ROUNDS = 12


def elements_through(state: Array, time: float, number: int, bstar: float = 0.0) -> ElementSet:
    """The set with its epoch at `time` for which SGP4 gives this state in TEME."""
    from sgp4.ext import rv2coe

    guess = state
    for _ in range(_ROUNDS):
        _, a_km, e, *angles = rv2coe(guess[:3] / 1e3, guess[3:] / 1e3, MU_M3_S2 / 1e9)
        inclination, node, perigee, _, anomaly = map(math.degrees, angles[:5])
        motion = math.sqrt(MU_M3_S2 / (1e3 * a_km) ** 3) * DAY_S / math.tau
        numbers = motion, e, inclination, node, perigee, anomaly, bstar
        elements = ElementSet(f"SIM-DEB {number}", str(number), 1, time, *numbers)
        guess = guess + state - teme_states(elements, np.array([time]))[0][0]
    return elements


def at_epoch(elements: ElementSet, epoch: float) -> ElementSet:
    """The same orbit, for a near-Earth set without drag."""
    record, minutes = sgp4_record(elements), (epoch - elements.epoch) / 60
    return elements._replace(
        epoch=epoch,
        node_deg=(elements.node_deg + math.degrees(record.nodedot * minutes)) % 360,
        perigee_deg=(elements.perigee_deg + math.degrees(record.argpdot * minutes)) % 360,
        mean_anomaly_deg=(elements.mean_anomaly_deg + math.degrees(record.mdot * minutes)) % 360,
    )


def crossing(state: Array, angle_rad: float, offset_m: Array, speed_ratio: float = 1.0) -> Array:
    """A state beside this one, whose velocity is turned about the vertical."""
    up, velocity = state[:3] / np.linalg.norm(state[:3]), state[3:]
    level = velocity - up * (up @ velocity)
    turned = (
        velocity - level + math.cos(angle_rad) * level + math.sin(angle_rad) * np.cross(up, level)
    )
    return np.concatenate([state[:3] + offset_m, speed_ratio * turned])


def as_csv(sets: list[ElementSet]) -> str:
    """An OMM table, as CelesTrak lays it out."""
    header = (
        "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,"
        "ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
    )
    rows = (
        ",".join([each.name, each.designator, format_time(each.epoch, 6)])
        + "".join(f",{number:.12f}" for number in each[4:11])
        for each in sets
    )
    return "\n".join([header, *rows, ""])
