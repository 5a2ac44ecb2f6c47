"""What one burn does to an event, and to the satellite's others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pcdesk.desk.assess.burn_judgement import Judgement
from pcdesk.desk.assess.burn_standing import outcome_of
from pcdesk.desk.assess.from_ephemerides import pair_effect
from pcdesk.desk.burns.conjunctions import AffectedConjunctions, AffectedEvent, lacked_burns
from pcdesk.desk.burns.plan import NOT_SCREENED, BurnOutcome, BurnPictures
from pcdesk.desk.events.adopted_burn import EventOutcome
from pcdesk.desk.events.burn_plan import BurnPlan
from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import duration_text, pc_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.errors import require
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.curve import rate_curve
from pcdesk.engine.rate.valid_plane import valid_pass, valid_plane


def try_burn(
    affected: AffectedConjunctions,
    plan: BurnPlan,
    burn: Burn,
    settings: Settings,
    progress: Progress,
) -> BurnOutcome:
    own, effects, outcomes = affected.events[0], [], []
    require(burn.dv_mps < 1e4, "A burn of 10 km/s or more is no change of orbit that can be tried.")
    is_near = abs(own.assessment.tca - burn.time) + burn.duration_s < 365 * DAY_S
    require(is_near, "A burn must lie within a year of TCA.")
    for event in affected.events:
        views = event.other_series
        if event is own and plan.every_message:
            views = views + affected.by_earlier_messages()
        of_passes = _pass_effects(event, own.assessment.satellite, plan, burn, progress)
        of_views = [burn_effect(view, burn, plan.model, progress) for view in views]
        effects += of_passes + of_views
        outcomes.append(_outcome(event, of_passes, of_views))
    judgement = Judgement(tuple(outcomes), plan.target_pc)
    last = own.assessment.tca - settings.deadline_s(*own.assessment.event.designators)
    ready = burn.start - settings.planning_lead_s(own.assessment.satellite)
    return BurnOutcome(
        burn=burn,
        effects=tuple(effects),
        judgement=judgement,
        caveats=distinct(
            _of_time(own, burn, settings), _of_effects(affected, effects[0], judgement)
        ),
        deadline=min(last, ready) if last > own.assessment.as_of else ready,
    )


def pictures_after(
    affected: AffectedConjunctions, plan: BurnPlan, outcome: BurnOutcome, settings: Settings
) -> BurnPictures:
    effect, hbr_m, area = outcome.effect, affected.own[0].hbr_m, affected.own[0].area_to_mass
    history = affected.history if effect.pc_after is not None else []
    after = [
        replace(each, conjunction=apply_burn(each.conjunction, outcome.burn, plan.model, area))
        for each in history
    ]
    last = valid_pass(effect.conjunction, hbr_m)
    older = filter(None, (valid_plane(sample.conjunction, hbr_m) for sample in after[:-1]))
    return BurnPictures(
        effect=effect,
        planes=(*older, last.plane) if last.plane else (),
        plane_is_effective=last.effective,
        rate=None if last.plane else rate_curve(effect.conjunction, hbr_m),
        instant=instant_curve(effect.conjunction, hbr_m),
        evidence=weigh_evidence(after, hbr_m, settings.evidence) if after else None,
    )


def _pass_effects(
    event: AffectedEvent, satellite: str, plan: BurnPlan, burn: Burn, progress: Progress
) -> list[BurnEffect]:
    eph_pc = event.assessment.results.eph_pc
    if event.files is None or eph_pc is None or not event.passes:
        return [burn_effect(each, burn, plan.model, progress) for each in event.passes]
    progress.check()
    effect = pair_effect(event.files, satellite, eph_pc, event.passes[0].hbr_m, burn, plan.model)
    return [replace(effect, name=event.assessment.title)]


def _outcome(
    event: AffectedEvent, of_passes: Sequence[BurnEffect], of_views: Sequence[BurnEffect]
) -> EventOutcome:
    """The passes add up. Of several views of one pass, the worst counts."""
    effects = [*of_passes, *of_views]

    def worst(pcs: list[float | None]) -> float | None:
        passes, views = pcs[: len(of_passes)], pcs[len(of_passes) :]
        if not passes or None in passes:
            return None
        return max([pc_of_any([pc or 0.0 for pc in passes]), *(pc or 0.0 for pc in views)])

    before = (
        worst([each.pc_before for each in effects]) if effects else event.assessment.pc_result.pc
    )
    after = worst([each.pc_after for each in effects])
    return outcome_of(event.assessment, before, after, any(each.doubtful for each in of_passes))


def _of_time(own: AffectedEvent, burn: Burn, settings: Settings) -> Iterator[Caveat]:
    assessment = own.assessment
    lead_s, left_s = settings.planning_lead_s(assessment.satellite), burn.start - assessment.as_of
    if left_s < 0 and not assessment.past:
        yield Caveat("burn-is-past", "The time of this burn has passed.")
    elif left_s < lead_s and not assessment.past:
        text = (
            f"This burn is only {duration_text(left_s)} away, which is inside the planning lead of "
            f"{duration_text(lead_s)}."
        )
        yield Caveat("burn-too-soon", text)
    blackouts = settings.of(assessment.satellite).blackouts
    if any(start <= burn.stop and burn.start <= stop for start, stop in blackouts):
        yield Caveat("burn-in-blackout", "This burn falls in a blackout.")


def _of_effects(
    affected: AffectedConjunctions, effect: BurnEffect, judgement: Judgement
) -> Iterator[Caveat]:
    if judgement.misses_target:
        yield Caveat("burn-misses-target", judgement.flags[0])
    for worse in judgement.worsens:
        text = (
            f"This burn makes {worse.title} worse: {pc_text(worse.pc_after)}, {worse.level_after}."
        )
        yield Caveat("burn-worsens-event", text)
    for left in judgement.outcomes[1:]:
        if left.level_after is Level.RED and left not in judgement.worsens:
            text = f"This burn leaves {left.title} red, at {pc_text(left.pc_after)}."
            yield Caveat("burn-leaves-red", text)
    yield NOT_SCREENED
    thresholds = affected.events[0].assessment.thresholds
    yield from settled(
        effect.caveats, thresholds.level(effect.pc_after, effect.doubtful), thresholds
    )
    for event in affected.events:
        title, burn, test = (
            event.assessment.title,
            event.assessment.event.burn,
            event.assessment.results.after_burn,
        )
        if not event.passes:
            yield Caveat(
                "burn-effect-unknown",
                f"{title} has no states, so the burn's effect on it is unknown.",
            )
        elif burn and burn.state.is_pending and test and test.held is not False:
            text = (
                f"The orbit in {title} may hold burn {burn.id}, so this burn comes on top of that "
                "one."
            )
            yield Caveat("burn-on-top", text, doubt=True)
        elif event.files and (lacked := lacked_burns(event.assessment)):
            text = (
                f"The ephemeris in {title} lacks burn {lacked[0].id}, which was executed: "
                "load a newer one."
            )
            yield Caveat("burn-on-top", text, doubt=True)
