"""An event's results against the thresholds and the clock.

This takes microseconds, so a changed threshold applies to the whole list at once.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pcdesk.desk.assess.burn_judgement import BurnStanding
from pcdesk.desk.assess.results import EventResults, SeriesResults
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.events.event import Event, SampledPc
from pcdesk.desk.pc.consequence import Collision
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.policy.conditions import Conditions, GivenMasses
from pcdesk.desk.policy.levels import Level, Thresholds, worst_level
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.ephemeris.result import riskiest_first
from pcdesk.engine.evidence.classify import BURN_CLASSES, Classification, classify
from pcdesk.engine.evidence.parameters import Criteria
from pcdesk.engine.evidence.results import ScaledPc
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.progress import right_of_way

# The classes, from the most demanding to the least.
CLASS_ORDER = (1, 0, 2, 3, 4, 5)

EVENTS_PER_BATCH = 64  # the window takes in a batch of assessments at one go


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Assessment:
    event: Event
    results: EventResults
    pc_result: SourcedPc  # the one that sets the level
    series: SeriesResults | None  # the series of `pc_result`; an ephemeris pair has none
    evidence_series: SeriesResults | None  # the one whose evidence sets the class
    thresholds: Thresholds
    criteria: Criteria
    settings: Settings  # those that it was assessed by
    given_masses: GivenMasses
    level: Level
    classification: Classification | None
    tca: float
    as_of: float  # the time from which the time to TCA runs
    past: bool
    deadline: float
    sampled: SampledPc | None  # only if it is of the present data and radius
    other_passes: tuple[float, ...] = ()  # the Pcs of the pair's other events: see `with_passes`
    standing: BurnStanding | None = None  # of its satellite's burn: see `with_standings`
    # `verdict_on` keeps its answer here, since a list's words, colours and counts all ask for it.
    known_verdict: list[Any] = field(default_factory=list, init=False, repr=False)

    @property
    def id(self) -> str:
        return self.event.id

    @property
    def title(self) -> str:
        return f"{self.results.primary.name} × {self.results.secondary.name}"

    @property
    def satellite(self) -> str:
        """The designator of the primary, which is the object that would burn."""
        return self.event.designators[0]

    @property
    def time_to_tca_s(self) -> float:
        return self.tca - self.as_of

    @property
    def dst_class(self) -> int | None:
        return None if self.classification is None else self.classification.dst_class

    @property
    def class_calls_for_burn(self) -> bool:
        return self.dst_class in BURN_CLASSES

    @property
    def scaled(self) -> ScaledPc | None:
        return None if self.series is None else self.series.scaled

    @property
    def pair_pc(self) -> float | None:
        """The Pc of all of this pair's passes together."""
        pc = self.pc_result.pc
        return pc_of_any([pc, *self.other_passes]) if pc is not None and self.other_passes else pc

    @property
    def can_manoeuvre(self) -> tuple[bool | None, ...]:
        """Of the primary and of the secondary: by its setting, else by the messages."""
        chosen = (self.settings.of(name).can_manoeuvre for name in self.event.designators)
        both = zip(chosen, self.results.facts, strict=True)
        return tuple(facts.can_manoeuvre if own is None else own for own, facts in both)

    @property
    def collision(self) -> Collision:
        """Its consequence is computed only where it is shown, and no verdict reads it."""
        facts, speed_mps = (
            [each.mass for each in self.results.facts],
            self.pc_result.relative_speed_mps,
        )
        return Collision(self.event.designators, facts, speed_mps, self.settings, self.given_masses)

    @property
    def updated(self) -> float | None:
        """When its newest message was created, or the older of its two ephemerides."""
        return self.event.entries[-1].created if self.event.entries else self.results.created

    @property
    def status(self) -> Status:
        return self.event.decisions[-1].status if self.event.decisions else Status.NEW


def assess_event(event: Event, results: EventResults, conditions: Conditions) -> Assessment:
    right_of_way.give()
    settings, clock = conditions.settings, conditions.clock()
    thresholds = settings.thresholds(*event.designators)
    criteria = _criteria(settings.criteria, thresholds.red)
    counted = results.counted_series
    worst = min(counted, key=lambda series: _severity(series.pc_result, thresholds), default=None)
    result = results.pc_result if worst is None else worst.pc_result
    assert result is not None
    tca, past = _next_tca(results, result, counted, clock)
    as_of = min(results.newest_before_tca, tca) if past else clock
    classes = [
        (_classify(series, result, tca - as_of, criteria), series)
        for series in sorted(counted, key=lambda series: series is not worst)
        if series.evidence is not None
    ]
    classification, evidence_series = min(
        classes, key=lambda pair: CLASS_ORDER.index(pair[0].dst_class), default=(None, worst)
    )
    sampled = _current_sampling(event, worst, result)
    level = _level(result, sampled, thresholds)
    return Assessment(
        event=event,
        results=results,
        pc_result=result,
        series=worst,
        evidence_series=evidence_series,
        thresholds=thresholds,
        criteria=criteria,
        settings=settings,
        given_masses=conditions.given_masses,
        level=level,
        classification=classification,
        tca=tca,
        as_of=as_of,
        past=past,
        deadline=_deadline(event, tca, settings, level),
        sampled=sampled,
    )


def _deadline(event: Event, tca: float, settings: Settings, level: Level) -> float:
    """A pending burn brings forward the deadline of its own event, and of every red."""
    deadline, adopted = tca - settings.deadline_s(*event.designators), event.burn
    if adopted is None or not adopted.state.is_pending:
        return deadline
    if level is not Level.RED and not adopted.outcomes[0].is_of(event.objects, tca):
        return deadline
    return min(deadline, adopted.burn.start - settings.planning_lead_s(adopted.satellite))


def _severity(result: SourcedPc, thresholds: Thresholds) -> tuple[int, float]:
    return result.level(thresholds).rank, -(result.pc or 0.0)


@functools.lru_cache(maxsize=64)
def _criteria(general: Criteria, red: float) -> Criteria:
    return replace(general, pc0=red, pc_floor=min(general.pc_floor, red / 10))


def _classify(
    series: SeriesResults, result: SourcedPc, time_to_tca_s: float, criteria: Criteria
) -> Classification:
    assert series.evidence is not None
    return classify(series.evidence, time_to_tca_s, criteria, valid_pc=result.pc)


def _next_tca(
    results: EventResults, result: SourcedPc, counted: Sequence[SeriesResults], clock: float
) -> tuple[float, bool]:
    """The TCA to count down to, and whether all of the event is over."""
    encounters = results.eph_pc.encounters if results.eph_pc else ()
    ahead = riskiest_first(encounter for encounter in encounters if encounter.tca >= clock)
    if ahead:
        return ahead[0].tca, False
    tcas = [result.tca, *(series.pc_result.tca for series in counted)]
    return result.tca, max(*tcas, results.ends or result.tca) < clock


def _current_sampling(
    event: Event, series: SeriesResults | None, result: SourcedPc
) -> SampledPc | None:
    sampled = event.sampled
    if sampled is None or result.radius is None or sampled.hbr_m != result.radius.metres:
        return None
    return sampled if sampled.data_id == event.data_id(series.id if series else None) else None


def _level(result: SourcedPc, sampled: SampledPc | None, thresholds: Thresholds) -> Level:
    """Sampling can make a level worse, when its whole interval says so, and never better."""
    level = result.level(thresholds)
    if sampled is None or sampled.estimate.ci95 is None:
        return level
    return worst_level([level, thresholds.level(sampled.estimate.ci95[0])])
