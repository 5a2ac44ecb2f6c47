"""What is asked of a screening, and what it finds. This compiles nothing."""

from dataclasses import dataclass, field
from typing import Any

from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.policy.settings import Settings, check_radius
from pcdesk.desk.policy.texts import counted, iso_time, time_text
from pcdesk.engine.arrays import Triple
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import require
from pcdesk.engine.screening.volume import DEFAULT_DISTANCE_M, Volume
from pcdesk.store.problems import FileProblem

DEFAULT_DAYS, MOST_DAYS = 7.0, 30.0
_SPHERE = Volume.sphere(DEFAULT_DISTANCE_M)
RECORD_KEYS = (
    "primary", "secondary", "secondary_name", "file", "tca", "miss_distance_m", "miss_rtn_m",
    "relative_speed_mps", "pc", "age_s", "warnings", "caveats", "uncertain",
)  # fmt: skip
ROUGH_ELEMENTS = (
    "Element sets err by kilometres, and more with age. They give no Pc, and an object that is not "
    "listed may still come close."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class ScreeningRequest:
    start: float | None = None  # by default now, if the satellite's orbit is of this time
    days: float = DEFAULT_DAYS
    volume: Volume | None = _SPHERE  # None: the usual one for its orbit
    hbr_m: float | None = None
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        require(0 < self.days <= MOST_DAYS, f"A screening covers at most {MOST_DAYS:g} days.")
        check_radius(self.hbr_m)


@dataclass(frozen=True, slots=True, kw_only=True)
class CloseApproach:
    secondary: ObjectName
    file: str
    tca: float
    miss_distance_m: float
    miss_rtn_m: Triple
    relative_speed_mps: float
    pc: float | None = None  # only between two ephemerides with covariances
    age_s: float | None = None  # of the other object's element set at TCA, if it is one
    caveats: tuple[Caveat, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Screening:
    primary: ObjectName
    start: float
    stop: float
    volume: Volume
    approaches: tuple[CloseApproach, ...]  # in order of time
    element_sets: int  # how many were screened, for at least a part of the time
    ephemerides: int
    # Objects that have decayed, or cover only a part of the time, each with the reason.
    incomplete: tuple[tuple[ObjectName, str], ...]
    problems: tuple[FileProblem, ...]  # what could not be read
    caveats: tuple[Caveat, ...]

    @property
    def has_objects(self) -> bool:
        return bool(self.element_sets or self.ephemerides)

    def summary(self) -> str:
        counts = (
            counted(self.element_sets, "element set") * bool(self.element_sets),
            counted(self.ephemerides, "ephemeris", "ephemerides") * bool(self.ephemerides),
        )
        first, last = (time_text(each, seconds=False) for each in (self.start, self.stop))
        text = (
            f"{counted(len(self.approaches), 'close approach', 'close approaches')} of "
            f"{self.primary.name} within {self.volume}, from {first} to {last} UTC, among "
            f"{' and '.join(filter(None, counts)) or 'no objects'}."
        )
        if self.incomplete:
            text += f" Decayed, or not covering all of that time: {len(self.incomplete):,}."
        if unreadable := sum(not problem.skipped for problem in self.problems):
            text += f" Unreadable: {unreadable:,}."
        return text

    def incomplete_lines(self) -> list[str]:
        return [f"{each.name} ({each.designator}): {why}" for each, why in self.incomplete]

    def records(self) -> list[dict[str, Any]]:
        return list(map(self.record, self.approaches))

    def record(self, each: CloseApproach) -> dict[str, Any]:
        return {
            "primary": self.primary.designator,
            "secondary": each.secondary.designator,
            "secondary_name": each.secondary.name,
            "file": each.file,
            "tca": iso_time(each.tca),
            "miss_distance_m": each.miss_distance_m,
            "miss_rtn_m": list(each.miss_rtn_m),
            "relative_speed_mps": each.relative_speed_mps,
            "pc": each.pc,
            "age_s": each.age_s,
            **caveat_keys(each.caveats),
        }
