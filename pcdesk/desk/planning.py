"""Planning a burn for an event: the trade space, and what one burn does."""

from collections.abc import Sequence
from dataclasses import replace

from pcdesk.desk.assessment import Assessment
from pcdesk.desk.decisions import Status
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.examine import samples_of
from pcdesk.desk.fleet import other_open_events
from pcdesk.desk.plans import (
    DIRECTIONS,
    NOT_SCREENED,
    Plan,
    Planning,
    Review,
    first_plan,
    load_plan,
)
from pcdesk.desk.threats import MOST_ENCOUNTERS, other_series, threats_for
from pcdesk.desk.words import pc_text
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import Burn, ConjunctionToAvoid
from pcdesk.engine.maneuver.trade import trade_space
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.store.database import Database

_ENCOUNTERS_ALONE = (
    f"Only the riskiest encounters count here, at most {MOST_ENCOUNTERS}, each by itself. "
    "Export the new path and compare the ephemerides again."
)


def plan_burn(
    database: Database,
    dossier: Dossier,
    plan: Plan,
    others: Sequence[Assessment] = (),
    progress: Progress | None = None,
    runner: Runner = run_serially,
) -> Planning:
    """The trade space, with the review of the plan's burn or else of the cheapest."""
    own, rest = threats_for(database, dossier, others)
    space = trade_space(
        own + rest if plan.together else own,
        plan.model,
        earliest=plan.earliest,
        target_pc=plan.target_pc,
        direction=DIRECTIONS[plan.direction],
        max_dv_mps=plan.max_dv_mps,
        blackouts=dossier.outlook.settings.of(dossier.assessment.designators[0]).blackouts,
        progress=progress,
        runner=runner,
    )
    if dossier.assessment.findings.ephemeris is not None:
        space = replace(space, caveats=(_ENCOUNTERS_ALONE, *space.caveats))
    planning = Planning(plan=plan, space=space, review=None)
    burn = plan.burn or space.best
    if burn is None or not burn.dv_mps:
        return planning
    return replace(planning, review=_review(dossier, burn, plan, own, rest, others, progress))


def review_burn(
    database: Database,
    dossier: Dossier,
    burn: Burn,
    plan: Plan,
    others: Sequence[Assessment] = (),
    progress: Progress | None = None,
) -> Review:
    own, rest = threats_for(database, dossier, others)
    return _review(dossier, burn, plan, own, rest, others, progress)


def _review(
    dossier: Dossier,
    burn: Burn,
    plan: Plan,
    own: Sequence[ConjunctionToAvoid],
    rest: Sequence[ConjunctionToAvoid],
    others: Sequence[Assessment],
    progress: Progress | None,
) -> Review:
    assessment, settings = dossier.assessment, dossier.outlook.settings
    effects = [
        burn_effect(threat, burn, plan.model, progress)
        for threat in (*own, *other_series(dossier, own), *rest)
    ]
    hbr_m = own[0].hbr_m
    before = samples_of([step.update.message for step in dossier.steps], assessment.designators[0])
    after = [
        replace(one, conjunction=apply_burn(one.conjunction, burn, plan.model, own[0].area_to_mass))
        for one in before
    ]
    shown = [one.conjunction for one in after] or [effects[0].conjunction]
    warnings = [NOT_SCREENED, *effects[0].warnings]
    for effect in effects[1:]:
        was, now_is = map(assessment.thresholds.level, (effect.pc_before, effect.pc_after))
        if now_is.rank < was.rank:
            warnings.insert(
                0, f"This burn makes {effect.name} {now_is}: {pc_text(effect.pc_after)}."
            )
    blackouts = settings.of(assessment.designators[0]).blackouts
    if any(start <= burn.stop and burn.start <= stop for start, stop in blackouts):
        warnings.insert(0, "This burn falls in a blackout.")
    if burn.start < plan.earliest:
        warnings.insert(0, "This burn is past, or too soon to be prepared.")
    for other in other_open_events(assessment, others):
        if other.risk.radius is None:
            warnings.append(f"{other.title} has no states, so the burn's effect on it is unknown.")
    return Review(
        burn=burn,
        effects=tuple(effects),
        planes=tuple(plane_pc(conjunction, hbr_m).plane for conjunction in shown),
        evidence=weigh_evidence(after, hbr_m, settings.evidence) if after else None,
        plane_valid=effects[0].method_after == "2d",
        warnings=tuple(dict.fromkeys(warnings)),
    )


def saved_planning(
    database: Database, dossier: Dossier, others: Sequence[Assessment], progress: Progress
) -> Planning | None:
    """The plan that was kept for this event, worked out on the present messages."""
    plan = load_plan(database, dossier.assessment)
    # Once the burn is flown the messages hold it, and it must not be added a second time.
    if plan is None or dossier.outlook.as_of is not None or _flown(dossier):
        return None
    if dossier.assessment.status != Status.MANOEUVRED:  # time has passed since it was made
        plan = replace(plan, earliest=max(plan.earliest, first_plan(dossier.assessment).earliest))
    try:
        return plan_burn(database, dossier, plan, others, progress)
    except ValueError:  # the newest message has no states, or its TCA leaves no time
        return None


def _flown(dossier: Dossier) -> bool:
    burned = [one for one in dossier.assessment.case.decisions if one.status == Status.MANOEUVRED]
    return bool(burned) and len(dossier.updates) > burned[-1].standing.cdm_count
