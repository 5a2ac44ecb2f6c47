"""Conjunction and orbit messages, whatever format they came in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.forces.model import AreaToMass

_AMOUNT_UNITS = {
    "MASS": "kg",
    "AREA_PC": "m**2",
    "CD_AREA_OVER_MASS": "m**2/kg",
    "CR_AREA_OVER_MASS": "m**2/kg",
    "CDRG_DRG": "m**4/kg**2",
}


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class MessageSection:
    """Every field of one part of a message as it was written, known or not, in order."""

    values: Mapping[str, str]  # by upper-case CCSDS keyword, without the unit; "" if empty
    units: Mapping[str, str]  # for the keywords that stated one
    comments: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Radius(HasCaveats):
    metres: float
    source: str  # in words that the operator reads: "message (COMMENT HBR)"
    caveats: tuple[Caveat, ...] = ()  # each is a doubt: the value is assumed, or may be misread

    @property
    def warning(self) -> str | None:
        return " ".join(self.warnings) or None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ObjectNumbers:
    designator: str  # catalogue numbers without leading zeros
    name: str  # the designator if the message gives none
    radius: Radius | None  # of this object alone: as stated, else by its type or its area
    # This is equal in two messages when they rest on the same orbit determination of this object.
    orbit_key: str


Object = TypeVar("Object", bound=ObjectNumbers)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class MessageNumbers(Generic[Object]):
    """The part of a message that its event's history and evidence need. The database keeps it."""

    originator: str
    created: float  # times are on the scale of engine/orbit/time.py
    tca: float
    primary: Object
    secondary: Object
    conjunction: Conjunction | None  # None for a summary row, which has no states
    combined_radius: Radius | None  # only where the message states the sum itself
    pc_reported: float | None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SpaceObject(ObjectNumbers):
    object_type: str | None  # PAYLOAD, ROCKET BODY, DEBRIS, UNKNOWN ...
    maneuverable: bool | None
    ephemeris_name: str | None  # None for an orbit from tracking
    placeholder_cov: bool  # the covariance is a provider's default; Body.cov is None
    section: MessageSection

    def number(self, keyword: str) -> float | None:
        """An optional field, if it is there and holds a finite number."""
        try:
            value = float(self.section.values.get(keyword, ""))
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def amount(self, keyword: str) -> float | None:
        """A field that cannot be negative, if it is above 0 and in the standard's unit."""
        value, standard = self.number(keyword), _AMOUNT_UNITS[keyword]
        unit = self.section.units.get(keyword) or standard
        is_standard = unit.lower().replace("^", "**").replace(" ", "") == standard
        return value if value is not None and 1e-30 < value < 1e30 and is_standard else None

    @property
    def area_to_mass(self) -> AreaToMass:
        drag, radiation = self.number("CD_AREA_OVER_MASS"), self.number("CR_AREA_OVER_MASS")
        return AreaToMass(drag_m2_kg=drag, radiation_m2_kg=radiation)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Message(MessageNumbers[SpaceObject], HasCaveats):
    message_id: str
    pc_method_reported: str | None
    miss_reported_m: float | None
    speed_reported_mps: float | None
    section: MessageSection  # header and relative data
    caveats: tuple[Caveat, ...]
    raw: bytes  # this message alone, in its own format; `read_message(raw)` gives it back
    digest: str  # SHA-256 of the content, which other line ends or another encoding do not change


class Outline(NamedTuple):
    """All that the database takes from a message, besides its text."""

    numbers: MessageNumbers
    digest: str
    ephemeris_names: tuple[str | None, ...]  # of each object
    international_designators: tuple[str, ...]

    @classmethod
    def of(cls, message: Message) -> "Outline":
        objects = message.primary, message.secondary
        stated = (each.section.values.get("INTERNATIONAL_DESIGNATOR", "") for each in objects)
        names = (each.ephemeris_name for each in objects)
        return cls(message, message.digest, tuple(names), tuple(stated))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Maneuver:
    ignition: float
    duration_s: float  # 0 for an impulse
    frame: str  # of `dv_mps`: "EME2000", "RTN" or "TNW"
    dv_mps: Array  # (3,)
    delta_mass_kg: float = 0.0  # negative


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class OrbitMessage(HasCaveats):
    """One object's state at one time, and its planned burns: an OPM."""

    name: str
    designator: str
    epoch: float
    body: Body
    mass_kg: float | None = None
    drag_area_m2: float | None = None
    drag_coefficient: float | None = None
    radiation_area_m2: float | None = None
    radiation_coefficient: float | None = None
    maneuvers: tuple[Maneuver, ...] = ()
    originator: str = ""
    created: float | None = None
    earth_fixed: bool = False  # it was converted from Earth-fixed axes
    caveats: tuple[Caveat, ...] = ()
