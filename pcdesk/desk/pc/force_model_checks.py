"""Whether an orbit was fitted with the forces that it needs.

The limits are those of NASA's Conjunction Assessment Best Practices Handbook, Tables P-1 and P-2.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from pcdesk.desk.pc.check import Check, within
from pcdesk.engine.orbit.shape import OrbitShape
from pcdesk.formats.message import SpaceObject

_LEAST_AREA_TO_MASS = 0.001  # m²/kg
_GREATEST_AREA_TO_MASS = {"PAYLOAD": 0.1, "ROCKET BODY": 0.2}
_GREATEST_AREA_TO_MASS_OTHER = 1.0
_DEGREE = re.compile(r"(\d+)\s*(?:D\s*\d+\s*O|X\s*\d+)")  # as in "EGM-96: 36D 36O" or "8x8"
_OFF = ("NO", "NONE", "N", "FALSE", "OFF")


class _Needs(NamedTuple):
    degree: int
    drag: bool
    radiation: bool


def force_model_checks(space_object: SpaceObject, shape: OrbitShape) -> Iterator[Check]:
    needs = _needs(shape)

    def stated(keyword: str) -> str | None:
        text = space_object.section.values.get(keyword, "").upper()
        return None if text in ("", "N/A", "NULL", "UNKNOWN") else text

    def is_on(keyword: str) -> bool | None:
        text = stated(keyword)
        return None if text is None else text not in _OFF

    degree = _DEGREE.search(stated("GRAVITY_MODEL") or "")
    yield within("Gravity degree", degree and float(degree[1]), (needs.degree, math.inf))
    yield _switch("Drag", is_on("ATMOSPHERIC_MODEL"), needs.drag)
    yield _switch("Radiation pressure", is_on("SOLAR_RAD_PRESSURE"), needs.radiation)
    bodies = stated("N_BODY_PERTURBATIONS")
    both = None if bodies is None else "SUN" in bodies and "MOON" in bodies
    yield _switch("Pull of Sun and Moon", both, True)
    yield _switch("Pull of the solid tides", is_on("EARTH_TIDES"), True)
    kind, ratios = space_object.object_type or "", space_object.area_to_mass
    limits = _LEAST_AREA_TO_MASS, _GREATEST_AREA_TO_MASS.get(kind, _GREATEST_AREA_TO_MASS_OTHER)
    for name, ratio, needed in (
        ("Drag's Cd·A/m", ratios.drag_m2_kg, needs.drag),
        ("Radiation's Cr·A/m", ratios.radiation_m2_kg, needs.radiation),
    ):
        check = within(name, ratio and abs(ratio), limits, " m²/kg")
        yield check if needed else Check(name, "not needed", "", None)


def _needs(shape: OrbitShape) -> _Needs:
    perigee_km, eccentric = shape.perigee_m / 1e3, shape.eccentricity > 0.25
    if perigee_km < 500:
        return _Needs(36, drag=True, radiation=False)
    if perigee_km >= 2000:
        return _Needs(12 if perigee_km < 10_000 else 8, drag=False, radiation=True)
    if eccentric:
        return _Needs(24 if perigee_km < 1000 else 18, drag=perigee_km < 1000, radiation=True)
    return _Needs(36 if perigee_km < 900 else 24, drag=True, radiation=True)


def _switch(name: str, is_on: bool | None, needed: bool) -> Check:
    words = {True: "on", False: "off", None: "not given"}
    return Check(name, words[is_on], words[needed], None if is_on is None else is_on == needed)
