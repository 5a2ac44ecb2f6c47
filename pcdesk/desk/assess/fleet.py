"""The events of a whole fleet: the risk that each satellite carries, and finding one event."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.policy.levels import Level, worst_level
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.independent_risks import pc_of_any


@dataclass(frozen=True, slots=True, kw_only=True)
class SatelliteRisk:
    satellite: ObjectName
    events: tuple[Assessment, ...]  # those still ahead, in order of TCA
    pc: float | None  # of at least one collision, taking the events as independent
    without_pc: int
    level: Level  # the worst of the total's and the events'


def satellite_risks(assessments: Iterable[Assessment], settings: Settings) -> list[SatelliteRisk]:
    """The total for each object that is the primary of an event ahead, the worst first."""
    ahead = sorted((each for each in assessments if not each.past), key=lambda each: each.tca)
    satellites = {assessment.satellite: assessment.results.primary for assessment in ahead}
    events = defaultdict(list)
    for assessment in ahead:
        for designator in set(assessment.event.designators) & satellites.keys():
            events[designator].append(assessment)
    totals = [_total(satellite, events[key], settings) for key, satellite in satellites.items()]
    return sorted(totals, key=lambda t: (t.level.rank, -(t.pc or 0.0), t.satellite.name))


def _total(satellite: ObjectName, events: list[Assessment], settings: Settings) -> SatelliteRisk:
    known = [event.pc_result.pc for event in events if event.pc_result.pc is not None]
    pc = pc_of_any(known) if known else None
    level = settings.thresholds(satellite.designator).level(pc)
    return SatelliteRisk(
        satellite=satellite,
        events=tuple(events),
        pc=pc,
        without_pc=len(events) - len(known),
        level=worst_level([level, *(event.level for event in events)]),
    )


def other_upcoming_events(assessment: Assessment, fleet: Iterable[Assessment]) -> list[Assessment]:
    """The satellite's other events ahead. A burn changes them too, even those that are closed."""
    return [
        other
        for other in fleet
        if other.id != assessment.id
        and assessment.satellite in other.event.designators
        and not (other.past or other.event.archived)
    ]


def find_events(fleet: Sequence[Assessment], name: str) -> list[Assessment]:
    """The event with this id, or else all events of the object with this designator or name."""
    wanted = {name.casefold(), name.lstrip("0").casefold()}
    return [each for each in fleet if each.id == name] or [
        each
        for each in fleet
        if wanted & {text.casefold() for text in (*each.results.primary, *each.results.secondary)}
    ]
