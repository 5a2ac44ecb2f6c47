"""An event's burn plan, and what came of studying it. This compiles nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.burn_judgement import Judgement
from pcdesk.desk.events.burn_plan import BurnPlan, StoredPlan
from pcdesk.desk.events.event import Event
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.curves import InstantCurve, RateCurve
from pcdesk.engine.evidence.classify import BURN_CLASSES, Classification, classify
from pcdesk.engine.evidence.results import Evidence
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.results import BurnEffect, TradeSpace
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import PLAN_KIND, STORED_PLAN

# The first burn that is offered leaves this long, up to twice over, to decide in. Its time is a
# round one, so that a request gives the same burn a moment later.
_TO_DECIDE_S = 1800.0
UNFLYABLE = ("burn-is-past", "burn-in-blackout", "burn-re-enters")
NOT_SCREENED = Caveat(
    "path-not-screened",
    "Other objects were not screened: send the new path for screening before you fly this burn.",
)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class BurnOutcome:
    """What one burn would do."""

    burn: Burn
    effects: tuple[BurnEffect, ...]  # the first is on what sets this event's level
    judgement: Judgement
    caveats: tuple[Caveat, ...]
    deadline: float  # for deciding on it

    @property
    def effect(self) -> BurnEffect:
        return self.effects[0]

    @property
    def flags(self) -> tuple[str, ...]:
        unflyable = (c.text for c in self.caveats if c.code in UNFLYABLE)
        return *self.judgement.flags, *unflyable


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class BurnPictures:
    """An event as it would look after a burn."""

    effect: BurnEffect
    # The valid planes of its messages, oldest first. If `effect` has no valid plane there are
    # none, and `rate` stands in for them.
    planes: tuple[ImpactPlane, ...]
    plane_is_effective: bool
    rate: RateCurve | None
    instant: InstantCurve
    evidence: Evidence | None

    def classification(self, assessment: Assessment) -> Classification | None:
        """The class that the event would have after the burn."""
        if self.evidence is None:
            return None
        return classify(
            self.evidence,
            assessment.time_to_tca_s,
            assessment.criteria,
            valid_pc=self.effect.pc_after,
        )

    def leaves_red_plausible(self, assessment: Assessment) -> bool:
        """Whether the Pc after the burn is not red, and yet the evidence calls for a burn."""
        after = self.classification(assessment)
        red = assessment.thresholds.level(self.effect.pc_after) is Level.RED
        return after is not None and after.dst_class in BURN_CLASSES and not red


class Option(StrEnum):
    CHEAPEST = "cheapest"
    AFTER_NEXT_MESSAGE = "after the next message"
    LAST_CHANCE = "last chance"
    ALL_EVENTS = "all events"


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class BurnStudy:
    """Burns that were tried. None of them is adopted by that."""

    plan: BurnPlan
    space: TradeSpace | None = None  # None if it was not asked for, or a caveat says why
    options: Mapping[Option, BurnOutcome] = field(default_factory=dict)
    outcome: BurnOutcome | None = None  # of the burn on show, if there is one
    pictures: BurnPictures | None = None  # likewise
    plan_caveats: tuple[Caveat, ...] = ()

    @property
    def burns(self) -> list[Burn]:
        """The one on show, and then the options."""
        return [each.burn for each in (self.outcome, *self.options.values()) if each]

    @property
    def outcome_caveats(self) -> tuple[Caveat, ...]:
        return distinct(self.plan_caveats, self.outcome.caveats if self.outcome else ())

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        return distinct(self.outcome_caveats, self.space.caveats if self.space else ())

    def cost_of_waiting(self) -> str:
        """Each later burn is set against the cheapest early one that clears as much."""
        early = [self.options.get(name) for name in (Option.ALL_EVENTS, Option.CHEAPEST)]
        costs = []
        for name, words in (
            (Option.AFTER_NEXT_MESSAGE, "for the next message"),
            (Option.LAST_CHANCE, "to the last chance"),
        ):
            if (later := self.options.get(name)) is None:
                continue
            alike = (e for e in early if e and e.judgement.on_target <= later.judgement.on_target)
            if (base := next(alike, None)) is not None:
                ratio = later.burn.dv_mps / base.burn.dv_mps
                cost = "costs nothing" if ratio < 1.05 else f"takes {ratio:.1f} times the Δv"
                costs.append(f"Waiting {words} {cost}.")
        return " ".join(costs)


def soonest_ignition(assessment: Assessment, decided: float) -> float:
    """The first burn that is offered for a decision taken at this time."""
    ready = decided + assessment.settings.planning_lead_s(assessment.satellite) + _TO_DECIDE_S
    return math.ceil(ready / _TO_DECIDE_S) * _TO_DECIDE_S


def plan_for(
    assessment: Assessment,
    *,
    max_lead_s: float | None = None,
    target_pc: float | None = None,
    **choices: Any,
) -> BurnPlan:
    """By default a plan keeps the planning lead if that leaves a burn, and aims at red / 100."""
    tca, as_of = assessment.tca, assessment.as_of
    lead_s = assessment.settings.planning_lead_s(assessment.satellite)
    if max_lead_s is not None:
        earliest = tca - max_lead_s
    elif assessment.past and tca <= as_of:  # no message came before TCA
        earliest = tca - DAY_S
    else:
        starts = (soonest_ignition(assessment, as_of), as_of + lead_s)
        hasty = as_of + min(_TO_DECIDE_S, max(tca - as_of, 0.0) / 10)
        earliest = next((start for start in starts if start < tca - _TO_DECIDE_S), hasty)
    target_pc = assessment.thresholds.red / 100 if target_pc is None else target_pc
    choices = {"model": assessment.settings.thruster} | choices
    return BurnPlan(earliest=earliest, target_pc=target_pc, **choices)


def save_plan(database: Database, event: Event, plan: BurnPlan | None) -> None:
    """pcdesk 1.0 stored each trial. Such a plan opens as a trial, until it is discarded."""
    records.put_on_events(database, PLAN_KIND, [event.anchor.row(StoredPlan(plan), STORED_PLAN)])


def load_plan(database: Database, event: Event) -> BurnPlan | None:
    rows = records.on_events(database, PLAN_KIND, event.anchor.pair)
    stored = event.anchor.pick(rows, StoredPlan, STORED_PLAN)
    return stored[-1].plan if stored else None


def why_no_burn(space: TradeSpace) -> str:
    if space.best is None:
        return "No allowed burn was found that is sure to reach the target."
    return "The target is met without a burn."
