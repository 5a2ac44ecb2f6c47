"""Works out a burn plan for an event: its trade space, and what one burn does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.burns import conjunctions
from pcdesk.desk.burns.plan import NOT_SCREENED, BurnOutcome, BurnStudy, load_plan, plan_for
from pcdesk.desk.events.burn_plan import DIRECTIONS, BurnPlan
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.events.event import Event
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.trade_space.compute import trade_space
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.rate.curve import rate_curve
from pcdesk.engine.rate.valid_plane import valid_pass, valid_plane
from pcdesk.store.database import Database

_ENCOUNTERS_ALONE = Caveat(
    "encounters-planned-alone",
    f"Only the riskiest encounters count here, at most {conjunctions.MOST_ENCOUNTERS}, each by "
    "itself. Export the new path and compare the ephemerides again.",
)


@dataclass(frozen=True, slots=True)
class BurnPlanner:
    assessment: Assessment
    affected: conjunctions.AffectedConjunctions
    settings: Settings
    progress: Progress

    def study(self, plan: BurnPlan, runner: Runner = run_serially) -> BurnStudy:
        """The trade space, with the outcome of the plan's burn, or else of the cheapest."""
        own, other_events = self.affected.own, self.affected.other_events
        if plan.every_message:  # their Pcs are added up, so each one ends under the target
            own = own + self.affected.other_series + self.affected.by_earlier_messages()
        space = trade_space(
            own + other_events if plan.together else own,
            plan.model,
            earliest=plan.earliest,
            target_pc=plan.target_pc,
            direction=DIRECTIONS[plan.direction],
            max_dv_mps=plan.max_dv_mps,
            blackouts=self.settings.of(self.assessment.satellite).blackouts,
            progress=self.progress,
            runner=runner,
        )
        if self.assessment.event.ephemerides:
            space = replace(space, caveats=(_ENCOUNTERS_ALONE, *space.caveats))
        study, burn = BurnStudy(plan=plan, space=space), plan.burn or space.best
        return study if burn is None or not burn.dv_mps else self.with_outcome(study, burn)

    def with_outcome(self, study: BurnStudy, burn: Burn) -> BurnStudy:
        """The study, showing what `burn` does to this event and to the satellite's others."""
        affected, model = self.affected, study.plan.model
        earlier = affected.by_earlier_messages() if study.plan.every_message else []
        effect, *other_effects = [
            burn_effect(each, burn, model, self.progress)
            for each in (*affected.own, *affected.other_series, *earlier, *affected.other_events)
        ]
        hbr_m, area = affected.own[0].hbr_m, affected.own[0].area_to_mass
        after = [
            replace(sample, conjunction=apply_burn(sample.conjunction, burn, model, area))
            for sample in affected.history
        ]
        last = valid_pass(effect.conjunction, hbr_m)
        older = filter(None, (valid_plane(sample.conjunction, hbr_m) for sample in after[:-1]))
        outcome = BurnOutcome(
            burn=burn,
            effect=effect,
            other_effects=tuple(other_effects),
            planes=(*older, last.plane) if last.plane else (),
            plane_is_effective=last.effective,
            rate=None if last.plane else rate_curve(effect.conjunction, hbr_m),
            evidence=weigh_evidence(after, hbr_m, self.settings.evidence) if after else None,
        )
        caveats = distinct(self._caveats(outcome, study.plan))
        return replace(study, outcome=outcome, outcome_caveats=caveats)

    def _caveats(self, outcome: BurnOutcome, plan: BurnPlan) -> Iterator[Caveat]:
        burn, level = outcome.burn, self.assessment.thresholds.level
        if burn.start < plan.earliest:
            yield Caveat("burn-too-soon", "This burn is past, or too soon to be prepared.")
        blackouts = self.settings.of(self.assessment.satellite).blackouts
        if any(start <= burn.stop and burn.start <= stop for start, stop in blackouts):
            yield Caveat("burn-in-blackout", "This burn falls in a blackout.")
        for effect in reversed(outcome.other_effects):
            after = level(effect.pc_after)
            if after.is_worse_than(level(effect.pc_before)):
                text = f"This burn makes {effect.name} {after}: {pc_text(effect.pc_after)}."
                yield Caveat("burn-worsens-event", text)
        yield NOT_SCREENED
        shown = level(outcome.effect.pc_after, outcome.effect.doubtful)
        yield from settled(outcome.effect.caveats, shown, self.assessment.thresholds)
        for title in self.affected.without_states:
            text = f"{title} has no states, so the burn's effect on it is unknown."
            yield Caveat("burn-effect-unknown", text)


def planner_for(
    database: Database,
    assessment: Assessment,
    settings: Settings,
    fleet: Sequence[Assessment],
    progress: Progress,
) -> BurnPlanner:
    """Raises UnusableValue if the event has no states."""
    affected = conjunctions.affected_conjunctions(database, assessment, fleet)
    return BurnPlanner(assessment, affected, settings, progress)


def study_stored_plan(
    database: Database,
    assessment: Assessment,
    conditions: Conditions,
    fleet: Sequence[Assessment],
    progress: Progress,
) -> BurnStudy | None:
    """The plan that was stored for this event, worked out on the present messages."""
    plan = load_plan(database, assessment.event)
    if plan is None or conditions.as_of is not None or _messages_hold_burn(assessment.event):
        return None
    if assessment.status is not Status.MANOEUVRED:  # time has passed since it was made
        plan = replace(plan, earliest=max(plan.earliest, plan_for(assessment).earliest))
    try:
        return planner_for(database, assessment, conditions.settings, fleet, progress).study(plan)
    except UnusableValue as error:  # the newest message has no states, or leaves no time
        text = f"The stored burn plan cannot be worked out any more. {error}"
        return BurnStudy(plan=plan, outcome_caveats=(Caveat("stored-plan-unusable", text),))


def _messages_hold_burn(event: Event) -> bool:
    """A message that came after the burn already holds it, and it must not be added again."""
    burns = [decision for decision in event.decisions if decision.status is Status.MANOEUVRED]
    return bool(burns) and event.message_count > burns[-1].snapshot.message_count
