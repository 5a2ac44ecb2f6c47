"""Works out a burn plan for an event: its options, and its trade space."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.updates import next_update
from pcdesk.desk.burns import conjunctions
from pcdesk.desk.burns.plan import (
    BurnOutcome,
    BurnStudy,
    Option,
    load_plan,
    plan_for,
    soonest_ignition,
)
from pcdesk.desk.burns.sizing import size_by_trials
from pcdesk.desk.burns.trial import pictures_after, try_burn
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.burn_plan import DIRECTIONS, BurnPlan
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.events.event import Event
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import duration_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.maneuver.plan import Burn, ConjunctionToAvoid
from pcdesk.engine.maneuver.trade_space.compute import cheapest_burn, trade_space
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.store.database import Database

_ENCOUNTERS_ALONE = Caveat(
    "encounters-planned-alone",
    f"The map takes the riskiest encounters alone, at most {conjunctions.MOST_ENCOUNTERS}. The Pc "
    "after a burn is that of the whole ephemerides.",
)


@dataclass(frozen=True, slots=True)
class BurnPlanner:
    assessment: Assessment
    affected: conjunctions.AffectedConjunctions
    settings: Settings
    progress: Progress

    def study(self, plan: BurnPlan, runner: Runner = run_serially) -> BurnStudy:
        return self.with_map(self.options(plan, runner), runner)

    def options(self, plan: BurnPlan, runner: Runner = run_serially) -> BurnStudy:
        """A few burns to choose from. It shows the plan's burn, or else the plan's cheapest."""
        options = {name: each for name, each in self._options(plan, runner) if each}
        study = BurnStudy(plan=plan, options=options, plan_caveats=tuple(self._of_plan(plan)))
        if plan.burn is not None and plan.burn.dv_mps:
            return self.with_outcome(study, plan.burn)
        shown = options.get(self._mapped_option(plan)) or options.get(Option.CHEAPEST)
        return study if shown is None else self.showing(study, shown)

    def with_map(self, study: BurnStudy, runner: Runner = run_serially) -> BurnStudy:
        """The map's search is more thorough, so it can better the option that it is of."""
        plan, name = study.plan, self._mapped_option(study.plan)
        space = trade_space(self._to_avoid(plan), plan.model, **self._limits(plan, runner))
        if self.assessment.event.ephemerides:
            space = replace(space, caveats=(_ENCOUNTERS_ALONE, *space.caveats))
        known = study.options.get(name)
        if space.best and 0 < space.best.dv_mps < (known.burn.dv_mps if known else math.inf):
            found = self._try(plan, space.best)
            if not found.judgement.misses_target:
                options = {**study.options, name: found}
                study = replace(
                    study, options={key: options[key] for key in Option if key in options}
                )
                study, known = self.showing(study, found) if plan.burn is None else study, found
        return replace(study, space=space if known is None else replace(space, best=known.burn))

    def with_outcome(self, study: BurnStudy, burn: Burn) -> BurnStudy:
        """The study, showing what `burn` does to this event and to the satellite's others."""
        return self.showing(study, self._try(study.plan, burn))

    def showing(self, study: BurnStudy, outcome: BurnOutcome) -> BurnStudy:
        pictures = pictures_after(self.affected, study.plan, outcome, self.settings)
        return replace(study, outcome=outcome, pictures=pictures)

    def of_adopted(self, adopted: AdoptedBurn) -> BurnStudy:
        self.require_lacking(adopted)
        plan = plan_for(self.assessment, target_pc=adopted.target_pc, model=adopted.model)
        return self.with_outcome(BurnStudy(plan=plan), adopted.burn)

    def require_lacking(self, adopted: AdoptedBurn) -> None:
        """Raises UnusableValue unless the event's latest orbit is known to lack the burn."""
        test = self.assessment.results.after_burn
        require(
            adopted.satellite == self.assessment.satellite and adopted.state.is_pending,
            f"Burn {adopted.id} is not a pending burn of {self.assessment.results.primary.name}.",
        )
        require(
            test is not None and test.held is False,
            f"The latest orbit in {self.assessment.title} may hold burn {adopted.id} already, so "
            "the burn is not added to it again. Send the ephemeris that holds it.",
        )

    def _mapped_option(self, plan: BurnPlan) -> Option:
        return Option.ALL_EVENTS if plan.together and self._others() else Option.CHEAPEST

    def _options(
        self, plan: BurnPlan, runner: Runner
    ) -> Iterator[tuple[Option, BurnOutcome | None]]:
        """A later burn clears all events too, if the plan asks for that and one is found."""
        cheapest = self._cheapest(replace(plan, together=False), runner)
        for_all = self._cheapest(replace(plan, together=True), runner) if self._others() else None
        yield Option.CHEAPEST, cheapest
        for name, earliest in self._later_starts():
            if cheapest is not None and plan.earliest < earliest < self.assessment.tca:
                later = replace(plan, earliest=earliest)
                found = self._cheapest(later, runner) if plan.together and for_all else None
                yield name, found or self._cheapest(replace(later, together=False), runner)
        yield Option.ALL_EVENTS, for_all

    def _later_starts(self) -> Iterator[tuple[Option, float]]:
        """The last chance is the burn that a decision at the deadline still allows."""
        assessment, settings = self.assessment, self.settings
        period_s = orbit_shape(self.affected.own[0].conjunction.primary.state).period_s
        deadline = assessment.tca - settings.deadline_s(*assessment.event.designators)
        last = deadline + settings.planning_lead_s(assessment.satellite)
        if deadline <= assessment.as_of or last > assessment.tca - period_s / 2:
            last = assessment.tca - 0.75 * period_s
        due = next_update(assessment)
        if due is not None and soonest_ignition(assessment, due) < last:
            yield Option.AFTER_NEXT_MESSAGE, soonest_ignition(assessment, due)
        yield Option.LAST_CHANCE, last

    def _cheapest(self, plan: BurnPlan, runner: Runner) -> BurnOutcome | None:
        """The search takes an ephemeris pair's encounters alone, so Eph-Pc has the last word."""
        self.progress.report("Seeking burns")
        burn = cheapest_burn(self._to_avoid(plan), plan.model, **self._limits(plan, runner))
        found = self._try(plan, burn) if burn is not None and burn.dv_mps else None
        is_above = (self.assessment.pc_result.pc or 0.0) > plan.target_pc
        if not (self.affected.events[0].files and is_above) or (
            found and not found.judgement.misses_target
        ):
            return found
        blackouts = self.settings.of(self.assessment.satellite).blackouts
        outcome = size_by_trials(
            partial(self._try, plan), plan, burn, blackouts, self.assessment.tca
        )
        is_enough = outcome is not None and (not plan.together or outcome.judgement.clears_all)
        return outcome if is_enough else None

    def _try(self, plan: BurnPlan, burn: Burn) -> BurnOutcome:
        return try_burn(self.affected, plan, burn, self.settings, self.progress)

    def _to_avoid(self, plan: BurnPlan) -> list[ConjunctionToAvoid]:
        """Their Pcs are added up, so each one ends under the target."""
        own = self.affected.events[0]
        to_avoid = list(own.passes)
        if plan.every_message:
            to_avoid += own.other_series + self.affected.by_earlier_messages()
        return to_avoid + [
            each for other in self._others() if plan.together for each in other.passes
        ]

    def _others(self) -> list[conjunctions.AffectedEvent]:
        """The other events that a burn can be sized for. No small burn clears a worst case."""
        others = self.affected.events[1:]
        return [each for each in others if each.passes and not each.assessment.pc_result.worst_case]

    def _limits(self, plan: BurnPlan, runner: Runner) -> dict[str, Any]:
        return {
            "earliest": plan.earliest,
            "target_pc": plan.target_pc,
            "direction": DIRECTIONS[plan.direction],
            "max_dv_mps": plan.max_dv_mps,
            "blackouts": self.settings.of(self.assessment.satellite).blackouts,
            "progress": self.progress,
            "runner": runner,
        }

    def _of_plan(self, plan: BurnPlan) -> Iterator[Caveat]:
        assessment = self.assessment
        for other in self.affected.events[1:]:
            if plan.together and other.assessment.pc_result.worst_case:
                text = (
                    f"No burn is sized for {other.assessment.title}, whose Pc is only a worst case."
                )
                yield Caveat("event-left-out", text, doubt=True)
        lead_s = self.settings.planning_lead_s(assessment.satellite)
        if (
            assessment.as_of < plan.earliest
            and plan_for(assessment).earliest < assessment.as_of + lead_s
        ):
            text = (
                f"The planning lead of {duration_text(lead_s)} leaves no burn, so sooner ones are "
                "offered."
            )
            yield Caveat("lead-not-kept", text)


def planner_for(
    database: Database,
    assessment: Assessment,
    settings: Settings,
    fleet: Sequence[Assessment],
    progress: Progress,
) -> BurnPlanner:
    """Raises UnusableValue if the event has no states, or is not on the satellite's real path."""
    text = "This event lies only on the path of a burn. Plan for the event that the burn is for."
    require(not assessment.event.is_hypothetical, text)
    affected = conjunctions.affected_conjunctions(database, assessment, fleet)
    return BurnPlanner(assessment, affected, settings, progress)


def study_stored_plan(
    database: Database,
    assessment: Assessment,
    conditions: Conditions,
    fleet: Sequence[Assessment],
    progress: Progress,
) -> BurnStudy | None:
    """The trial that pcdesk 1.0 stored for this event, worked out on the present messages."""
    plan = load_plan(database, assessment.event)
    if plan is None or conditions.as_of is not None or _messages_hold_burn(assessment.event):
        return None
    if assessment.status is not Status.MANOEUVRED:  # time has passed since it was made
        plan = replace(plan, earliest=max(plan.earliest, plan_for(assessment).earliest))
    try:
        return planner_for(database, assessment, conditions.settings, fleet, progress).study(plan)
    except UnusableValue as error:  # the newest message has no states, or leaves no time
        text = f"The stored burn plan cannot be worked out any more. {error}"
        return BurnStudy(plan=plan, plan_caveats=(Caveat("stored-plan-unusable", text),))


def _messages_hold_burn(event: Event) -> bool:
    """A message that came after the burn already holds it, and it must not be added again."""
    burns = [decision for decision in event.decisions if decision.status is Status.MANOEUVRED]
    return bool(burns) and event.message_count > burns[-1].snapshot.message_count
