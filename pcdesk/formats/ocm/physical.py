"""The object's mass and its own radius. A fault in them costs the file only a caveat."""

import math
from dataclasses import replace

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.errors import Refusal
from pcdesk.formats.message import Radius
from pcdesk.formats.ocm.draft import Draft

# A radius outside these was most likely written in another unit.
_LEAST_M, _MOST_M = 0.02, 1000.0
_SIDES = ("OEB_MAX", "OEB_INT", "OEB_MIN")


def read_mass_kg(ocm: Draft, caveats: list[Caveat]) -> float | None:
    try:
        return _positive(ocm, "PHYS", "WET_MASS", "kg")
    except Refusal as refusal:
        caveats.append(refusal.as_caveat())
        return None


def read_radius(ocm: Draft, caveats: list[Caveat]) -> Radius | None:
    """The stated radius, else that of the box around the object, else that of its area."""
    faults: list[Caveat] = []
    readers = ("USER_DEFINED_HBR", _stated), ("OEB_MAX", _of_box), ("AREA_MAX_FOR_PC", _of_area)
    for key, read in readers:
        try:
            if (radius := read(ocm)) is None:
                continue
            if not _LEAST_M <= radius.metres <= _MOST_M:
                cause = f"{key} gives a radius of {radius.metres:g} m, which is not plausible"
                raise Refusal(None, cause)
        except Refusal as refusal:
            faults.append(Caveat("radius-unreadable", refusal.as_caveat().text))
            continue
        doubts = (replace(fault, doubt=True) for fault in faults)
        return replace(radius, caveats=(*doubts, *radius.caveats))
    caveats += faults
    return None


def _stated(ocm: Draft) -> Radius | None:
    metres = _positive(ocm, "USER", "USER_DEFINED_HBR", "m")
    return Radius(metres=metres, source="file (USER_DEFINED_HBR)") if metres else None


def _of_box(ocm: Draft) -> Radius | None:
    """A side that is not given is no longer than the one before it."""
    longest, middle, shortest = (_positive(ocm, "PHYS", key, "m") for key in _SIDES)
    if longest is None:
        return None
    diagonal_m = math.hypot(longest, middle or longest, shortest or middle or longest)
    return Radius(metres=diagonal_m / 2, source="file (half the diagonal of its box)")


def _of_area(ocm: Draft) -> Radius | None:
    if (area_m2 := _positive(ocm, "PHYS", "AREA_MAX_FOR_PC", "m**2")) is None:
        return None
    metres = math.sqrt(area_m2 / math.pi)
    text = (
        f"The radius of {metres:.3g} m is that of a disc with the file's AREA_MAX_FOR_PC. "
        "A long object reaches further: enter the true radius."
    )
    caveat = Caveat("radius-from-area", text, doubt=True)
    return Radius(metres=metres, source="file (AREA_MAX_FOR_PC)", caveats=(caveat,))


def _positive(ocm: Draft, kind: str, key: str, unit: str) -> float | None:
    """Zero stands for a value that is not known."""
    section = ocm.only(kind)
    value = section.optional(key, unit)
    if value is not None and value < 0:
        raise section.refusal(key, f"{key} is negative")
    return value or None
