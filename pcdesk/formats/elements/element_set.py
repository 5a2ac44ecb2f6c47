"""One set of mean elements, whatever it was read from."""

from typing import NamedTuple

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.errors import Refusal, quoted

_SGP4_TYPES = ("", "0", "2", "3")
_FASTEST_REV_DAY = 18.0  # an orbit that grazes the Earth makes 17


class ElementSet(NamedTuple):
    """Elements for SGP4 with the constants of WGS-72. They are not Keplerian elements."""

    name: str
    designator: str  # the catalogue number, if there is one
    line: int  # where it begins in its file
    epoch: float
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    mean_anomaly_deg: float
    bstar: float  # per Earth radius
    caveats: tuple[Caveat, ...] = ()


def checked(elements: ElementSet) -> ElementSet:
    """Raises Refusal for elements that no orbit has."""
    for what, value, low, high in (
        ("mean motion", elements.mean_motion_rev_day, 0.01, _FASTEST_REV_DAY),
        ("eccentricity", elements.eccentricity, 0, 0.9999999),
        ("inclination", elements.inclination_deg, 0, 180),
        ("ascending node", elements.node_deg, -360, 360),
        ("argument of perigee", elements.perigee_deg, -360, 360),
        ("mean anomaly", elements.mean_anomaly_deg, -360, 360),
        ("drag term B*", elements.bstar, -100, 100),
    ):
        if not low <= value <= high:
            cause = f"the {what} is {value:.9g}, but must be between {low:.7g} and {high:.7g}"
            raise Refusal(elements.line, cause)
    return elements


def check_type(ephemeris_type: str, line: int) -> None:
    """Elements fitted with another theory would give a wrong orbit in SGP4, with no sign of it."""
    kind = ephemeris_type.strip().partition(".")[0]
    if kind not in _SGP4_TYPES:
        what = "4 (SGP4-XP)" if kind == "4" else quoted(kind)
        raise Refusal(line, f"the ephemeris type is {what}; only elements for SGP4 are read")
