"""The optional numbers that a message gives about an object."""

import math

from pcdesk.engine.orbit.forces.model import AreaToMass
from pcdesk.formats.message import SpaceObject


def stated_number(space_object: SpaceObject, keyword: str) -> float | None:
    try:
        value = float(space_object.section.values.get(keyword, ""))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def area_to_mass(space_object: SpaceObject) -> AreaToMass:
    return AreaToMass(
        drag_m2_kg=stated_number(space_object, "CD_AREA_OVER_MASS"),
        radiation_m2_kg=stated_number(space_object, "CR_AREA_OVER_MASS"),
    )
