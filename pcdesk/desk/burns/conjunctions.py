"""The conjunctions that a burn by an event's primary would change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcdesk.desk.assess.after_burn import with_burns
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.fleet import other_upcoming_events
from pcdesk.desk.assess.from_ephemerides import EphemerisTask, stored_task
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.series import SAME_MINIMUM_S, Series, evidence_entries
from pcdesk.desk.events.stored_messages import (
    StoredMessages,
    conjunction_of,
    evidence_samples,
    objects_of,
)
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.ephemeris.result import riskiest_first
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.maneuver.passes import distinct_passes
from pcdesk.engine.maneuver.plan import ConjunctionToAvoid
from pcdesk.store.database import Database
from pcdesk.store.messages import originals

# Of the encounters between two ephemerides, a burn is planned against this many of the riskiest.
MOST_ENCOUNTERS = 12


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class AffectedEvent:
    assessment: Assessment
    # Its separate chances to collide. The first sets its level. There is none without states.
    passes: list[ConjunctionToAvoid]
    other_series: list[ConjunctionToAvoid]  # the same pass by other sources, so never added up
    files: EphemerisTask | None  # of an ephemeris pair, whose Pc comes from the whole of them


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class AffectedConjunctions:
    events: list[AffectedEvent]  # the first is the one that the burn is planned for
    history: list[EventMessage]  # the messages that its evidence is weighed from

    @property
    def own(self) -> list[ConjunctionToAvoid]:
        return self.events[0].passes

    def by_earlier_messages(self) -> list[ConjunctionToAvoid]:
        """The same pass as each earlier message saw it. Any of them could be the true one."""
        own = self.own[0]
        earlier = [each.conjunction for each in self.history]
        return [
            replace(own, name=f"{own.name}, by message {number}", conjunction=conjunction)
            for number, conjunction in enumerate(earlier, 1)
            if not np.array_equal(_relative_state(conjunction), _relative_state(own.conjunction))
        ]


def affected_conjunctions(
    database: Database, assessment: Assessment, fleet: Sequence[Assessment] = ()
) -> AffectedConjunctions:
    satellite, others = assessment.satellite, other_upcoming_events(assessment, fleet)
    events = [_affected(database, each, satellite) for each in (assessment, *others)]
    require(
        bool(events[0].passes),
        "This event has no states, so the effect of a burn cannot be computed.",
    )
    messages, history = _messages_of(database, assessment.event), []
    weighed = assessment.evidence_series
    if weighed is not None and weighed.pc_result.radius is not None:
        all_series = assessment.event.series()
        entries = evidence_entries(all_series[weighed.id], all_series.values())
        history = evidence_samples(messages.of(entries), satellite)
    return AffectedConjunctions(events=events, history=history)


def _affected(database: Database, assessment: Assessment, satellite: str) -> AffectedEvent:
    event, files = assessment.event, None
    passes = list(_conjunctions_of(database, assessment, satellite))
    others = (
        list(_other_series(assessment, satellite, _messages_of(database, event), passes))
        if passes
        else []
    )
    if assessment.results.eph_pc is not None:
        files = stored_task(database, event, Conditions(settings=assessment.settings))
        passes = distinct_passes(passes)
    return AffectedEvent(
        assessment=assessment,
        passes=[_as_it_stands(each, assessment) for each in passes],
        other_series=[_as_it_stands(each, assessment) for each in others],
        files=files,
    )


def lacked_burns(assessment: Assessment) -> list[AdoptedBurn]:
    """The executed burns that the event's data is known not to hold yet."""
    event, test = assessment.event, assessment.results.after_burn
    burns = filter(None, (*event.earlier_burns, event.burn))
    return [burn for burn in burns if test is not None and burn.id in test.lacks]


def _as_it_stands(to_avoid: ConjunctionToAvoid, assessment: Assessment) -> ConjunctionToAvoid:
    """With the event's thresholds, and with the burns that its data lacks."""
    conjunction = with_burns(to_avoid.conjunction, lacked_burns(assessment), to_avoid.area_to_mass)
    limits = assessment.thresholds
    return replace(to_avoid, conjunction=conjunction, notable_pc=limits.yellow, grave_pc=limits.red)


def _messages_of(database: Database, event: Event) -> StoredMessages:
    return StoredMessages(originals(database, [entry.id for entry in event.entries]))


def _other_series(
    assessment: Assessment,
    satellite: str,
    messages: StoredMessages,
    own: Sequence[ConjunctionToAvoid],
) -> Iterator[ConjunctionToAvoid]:
    taken = [_relative_state(each.conjunction) for each in own]
    all_series = assessment.event.series()
    for series in assessment.results.series:
        if not (series.current and series.pc_result.radius):
            continue
        last = messages[all_series[series.id].entries[-1].id]
        both = conjunction_of(last, satellite)
        if both and not any(np.array_equal(_relative_state(both), state) for state in taken):
            name, hbr_m = f"{assessment.title} by “{series.label}”", series.pc_result.radius.metres
            yield ConjunctionToAvoid(name, both, hbr_m, own[0].area_to_mass)


def _relative_state(conjunction: Conjunction) -> Array:
    return conjunction.secondary.state - conjunction.primary.state


def _conjunctions_of(
    database: Database, assessment: Assessment, satellite: str
) -> Iterator[ConjunctionToAvoid]:
    radius, title, eph_pc = assessment.pc_result.radius, assessment.title, assessment.results.eph_pc
    if radius is None:
        return
    if assessment.series is not None:
        all_series, messages = assessment.event.series(), _messages_of(database, assessment.event)
        governing = all_series[assessment.series.id]
        minima = (series for series in all_series.values() if _is_other_minimum(series, governing))
        for number, series in enumerate([governing, *minima], 1):
            message = messages[series.entries[-1].id]
            if (conjunction := conjunction_of(message, satellite)) is not None:
                name = title if series is governing else f"{title}, minimum {number}"
                area = objects_of(message, satellite)[0].area_to_mass
                yield ConjunctionToAvoid(name, conjunction, radius.metres, area)
    elif eph_pc is not None:
        ahead = riskiest_first(each for each in eph_pc.encounters if each.tca >= assessment.as_of)
        ahead.sort(key=lambda encounter: encounter.tca != assessment.tca)
        approaches = {each.tca: each.conjunction for each in ahead}  # two peaks may share one
        for both in list(approaches.values())[:MOST_ENCOUNTERS]:
            name = f"{title} at {time_text(both.tca, seconds=False)}"
            both = both if assessment.satellite == satellite else both.swapped()
            yield ConjunctionToAvoid(name, both, radius.metres)


def _is_other_minimum(series: Series, governing: Series) -> bool:
    """Another minimum of a slow pair is another chance to collide. Another source is not."""
    last, other = series.entries[-1], governing.entries[-1]
    alike = (series.sources, last.originator) == (governing.sources, other.originator)
    apart = abs(last.tca - other.tca) >= SAME_MINIMUM_S
    return series.parallel and series.current and alike and apart
