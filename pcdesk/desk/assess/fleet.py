"""Events taken together: the risk of each satellite and of each pair, and finding one event."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.ranking import urgency
from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.orbit.constants import DAY_S

_SCREENED_AHEAD_S = 10 * DAY_S


@dataclass(frozen=True, slots=True, kw_only=True)
class SatelliteRisk:
    satellite: ObjectName
    events: tuple[Assessment, ...]  # those still ahead, in order of TCA
    pc: float | None  # of at least one collision, taking the events as independent
    without_pc: int
    level: Level  # of that total
    most_urgent: Assessment


def satellite_risks(assessments: Iterable[Assessment]) -> list[SatelliteRisk]:
    """The total for each object that is the primary of an event ahead, the most urgent first."""
    ahead = sorted(filter(_lies_ahead, assessments), key=lambda each: each.tca)
    satellites = {assessment.satellite: assessment.results.primary for assessment in ahead}
    events = defaultdict(list)
    for assessment in ahead:
        for designator in set(assessment.event.designators) & satellites.keys():
            events[designator].append(assessment)
    totals = [_total(satellite, events[key]) for key, satellite in satellites.items()]
    return sorted(totals, key=lambda total: urgency(total.most_urgent))


def _lies_ahead(assessment: Assessment) -> bool:
    event = assessment.event
    return not (assessment.past or event.is_hypothetical or event.superseded)


def _total(satellite: ObjectName, events: list[Assessment]) -> SatelliteRisk:
    known = [event.pc_result.pc for event in events if event.pc_result.pc is not None]
    pc = pc_of_any(known) if known else None
    return SatelliteRisk(
        satellite=satellite,
        events=tuple(events),
        pc=pc,
        without_pc=len(events) - len(known),
        level=events[0].settings.thresholds(satellite.designator).level(pc),
        most_urgent=min(events, key=urgency),
    )


def with_passes(assessments: Iterable[Assessment]) -> list[Assessment]:
    """Tells each event the Pcs of its pair's other passes, which must all be among these."""
    by_pair = defaultdict(list)
    for assessment in assessments:
        by_pair[assessment.event.anchor.pair].append(assessment)
    return [_told_of(passes, each) for passes in by_pair.values() for each in passes]


def _told_of(passes: list[Assessment], assessment: Assessment) -> Assessment:
    """A past event counts the passes that lay ahead when it was last assessed."""
    until = assessment.as_of + _SCREENED_AHEAD_S if assessment.past else math.inf
    others = (each for each in passes if each is not assessment and not each.event.is_hypothetical)
    pcs = (each.pc_result.pc for each in others if assessment.as_of <= each.tca <= until)
    known = tuple(sorted(filter(None, pcs)))
    if known == assessment.other_passes:
        return assessment
    return replace(assessment, other_passes=known)


def other_upcoming_events(assessment: Assessment, fleet: Iterable[Assessment]) -> list[Assessment]:
    """The satellite's other events ahead. A burn changes them too, even those that are closed."""
    return [
        other
        for other in fleet
        if other.id != assessment.id
        and assessment.satellite in other.event.designators
        and _lies_ahead(other)
        and not other.event.archived
    ]


def find_events(fleet: Iterable[Assessment], name: str) -> list[Assessment]:
    """The event with this id, or else all events of the object with this designator or name."""
    wanted = {name.casefold(), name.lstrip("0").casefold()}
    found = [
        each
        for each in fleet
        if each.id == name
        or wanted & {text.casefold() for text in (*each.results.primary, *each.results.secondary)}
    ]
    return [each for each in found if each.id == name] or found
