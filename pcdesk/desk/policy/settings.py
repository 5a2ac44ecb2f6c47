"""The operator's settings, kept in the database."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from pcdesk.desk.policy.levels import Thresholds
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.formats.ocm.contact import Contact
from pcdesk.store import codec, records
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.record_formats import SETTINGS

PAPERS = ("A4", "Letter")
GREATEST_MASS_KG = 1e7


def check_radius(metres: float | None) -> None:
    require(metres is None or 0 < metres <= 1e5, "A radius lies above 0 and at most at 100,000 m.")


def check_mass(kg: float | None) -> None:
    require(
        kg is None or 0 < kg <= GREATEST_MASS_KG, "A mass lies above 0 and at most at 10,000 t."
    )


def _check_lead(hours: float) -> None:
    require(0 <= hours <= 240, "The planning lead lies from 0 to 240 hours.")


@dataclass(frozen=True, slots=True, kw_only=True)
class ObjectSettings:
    """The settings of one satellite, or of any other object. None means the general setting."""

    radius_m: float | None = None
    mass_kg: float | None = None
    red: float | None = None
    yellow: float | None = None
    deadline_h: float | None = None
    planning_lead_h: float | None = None
    can_manoeuvre: bool | None = None  # None goes by the messages
    blackouts: tuple[tuple[float, float], ...] = ()  # start and stop of times with no burn

    def __post_init__(self) -> None:
        check_radius(self.radius_m)
        check_mass(self.mass_kg)
        for pc in (self.red, self.yellow):
            require(pc is None or 0 < pc < 1, "A threshold lies between 0 and 1.")
        if self.red is not None and self.yellow is not None:
            require(self.yellow <= self.red, "Yellow cannot lie above red.")
        require(0 <= (self.deadline_h or 0) < math.inf, "The deadline cannot be negative.")
        _check_lead(self.planning_lead_h or 0.0)
        require(
            all(start < stop for start, stop in self.blackouts), "A blackout ends after it starts."
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    red: float = 1e-4
    yellow: float = 1e-7
    default_hbr_m: float = 20.0
    deadline_h: float = 12.0
    planning_lead_h: float = 4.0  # from a decision to ignition, with screening and uplink
    window_min: float = 15.0
    shared_drag: bool = False
    class_orders_burn: bool = False  # class 0, 1 or 2 counts as red, whatever the last Pc
    criteria: Criteria = field(default_factory=Criteria)
    evidence: EvidenceParameters = field(default_factory=EvidenceParameters)
    thruster: BurnModel = field(default_factory=BurnModel)
    forces: ForceModel = field(default_factory=ForceModel)
    contact: Contact = field(default_factory=Contact)
    objects: dict[str, ObjectSettings] = field(default_factory=dict)  # by designator
    watched_folders: tuple[str, ...] = ()
    catalogue: tuple[str, ...] = ()  # the files or folders of element sets that pre-screen burns
    recent_folders: tuple[str, ...] = ()
    operator: str = ""
    theme: str = "system"
    paper: str = "A4"

    def __post_init__(self) -> None:
        require(0 < self.yellow <= self.red < 1, "Thresholds go 0 < yellow ≤ red < 1.")
        check_radius(self.default_hbr_m)
        require(0 <= self.deadline_h < math.inf, "The deadline cannot be negative.")
        _check_lead(self.planning_lead_h)
        require(0 < self.window_min <= 1440, "The event window lies above 0 and within a day.")
        require(self.paper in PAPERS, f"The paper is {' or '.join(PAPERS)}.")

    @property
    def window_s(self) -> float:
        return self.window_min * 60

    def of(self, designator: str) -> ObjectSettings:
        return self.objects.get(designator, _GENERAL)

    def with_object(self, designator: str, own: ObjectSettings) -> "Settings":
        return replace(self, objects={**self.objects, designator: own})

    def with_blackouts(self, designator: str, more: Iterable[tuple[float, float]]) -> "Settings":
        own = self.of(designator)
        return self.with_object(designator, replace(own, blackouts=(*own.blackouts, *more)))

    def thresholds(self, primary: str = "", secondary: str = "") -> Thresholds:
        """These are the primary's, or the general ones. The secondary's can only tighten them."""
        first, second = self.of(primary), self.of(secondary)
        red = min(first.red or self.red, second.red or 1.0)
        yellow = min(first.yellow or self.yellow, second.yellow or 1.0)
        return Thresholds(red, min(yellow, red))

    def planning_lead_s(self, satellite: str) -> float:
        own = self.of(satellite).planning_lead_h
        return HOUR_S * (self.planning_lead_h if own is None else own)

    def deadline_s(self, primary: str, secondary: str) -> float:
        own = self.of(primary).deadline_h
        hours = self.deadline_h if own is None else own
        return HOUR_S * max(hours, self.of(secondary).deadline_h or 0.0)


_GENERAL = ObjectSettings()


def load_settings(database: Database) -> Settings:
    """The defaults stand in for damaged settings, and every event of the database then says so."""
    return stored_settings(database) or Settings()


def stored_settings(database: Database) -> Settings | None:
    """None if they are damaged."""
    try:
        text = records.setting(database, "settings")
        return Settings() if text is None else codec.decode(text, Settings, SETTINGS)
    except DamagedRow:
        return None


def save_settings(database: Database, settings: Settings) -> None:
    records.put_setting(database, "settings", codec.encode(settings, SETTINGS))
