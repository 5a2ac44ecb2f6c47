"""Whether an event is still open. A settled one opens again when it gets worse."""

import math
from collections.abc import Mapping

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import CLASS_ORDER, Assessment
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.events.burn_roles import RoleKind
from pcdesk.desk.events.decisions import EventSnapshot, Status
from pcdesk.desk.policy.doubts import pressing, reach, settled
from pcdesk.desk.policy.levels import Level, worst_level
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES


def is_open(assessment: Assessment) -> bool:
    event = assessment.event
    if assessment.past or event.archived or event.superseded or event.is_hypothetical:
        return False
    settled = assessment.status in (Status.MANOEUVRED, Status.CLOSED)
    return not settled or why_reopened(assessment) is not None


def why_reopened(assessment: Assessment) -> str | None:
    """How the event is worse than at its last decision, as the end of a sentence."""
    decisions, last = assessment.event.decisions, assessment.event.last_decision
    if last is None:
        return None
    then = last.snapshot
    has_news = assessment.event.message_count > then.message_count
    burned = any(decision.status is Status.MANOEUVRED for decision in decisions)
    burned |= any(caveat.code == "record-damaged" for caveat in assessment.event.caveats)
    if burned and has_news and not _burn_shows(assessment, then):
        return "a new message has come, and does not show that the burn worked"
    # After a burn, the messages from before it grow no more urgent as TCA nears.
    clock_counts = has_news or last.status is not Status.MANOEUVRED
    is_graver = clock_counts and _has_graver_class(assessment, then.dst_class)
    if is_graver or has_risen(assessment, then.level, then.pc):
        return "the event has got worse"
    if has_news and assessment.level is Level.RED and _levels_since(assessment, then) - {Level.RED}:
        return "the event has left the red and come back"
    if has_news and then.level is not Level.RED and Level.RED in _levels_since(assessment, then):
        return "a red message has come"
    # pcdesk 1.0 logged no doubts, so there only a new message can have brought one.
    if (has_news or then.doubts is not None) and new_doubts(assessment, then.level, then.doubts):
        return "a new doubt has arisen"
    action = verdict_on(assessment).action
    if (
        clock_counts
        and then.action
        and action.needs_decision
        and action.is_graver_than(then.action)
    ):
        return f"the action has gone from “{then.action.label}” to “{action.label}”"
    return None


def doubt_levels(assessment: Assessment) -> dict[str, Level]:
    """How far each pressing doubt reaches, by its code. The passing of time brings no news."""
    levels: dict[str, Level] = {}
    for doubt in pressing(risk_caveats(assessment)):
        if doubt.code not in ("data-old", "dated-in-future"):
            # A doubt without a bound must not mask a red that is computed later.
            key = doubt.code if doubt.pc_bound is not None else f"{doubt.code}, unbounded"
            known = levels.get(key, Level.GREEN)
            levels[key] = worst_level([known, reach(doubt, assessment.thresholds)])
    return levels


def new_doubts(
    assessment: Assessment, level: Level, doubts: Mapping[str, Level] | None
) -> set[Level]:
    """The levels that doubts now reach, beyond an earlier level and the doubts known then."""
    return {
        reached
        for code, reached in doubt_levels(assessment).items()
        if reached.is_worse_than(worst_level([level, (doubts or {}).get(code, level)]))
    }


def _seen_until(assessment: Assessment, then: EventSnapshot) -> float:
    """When the newest message that the decision knew of was created."""
    seen = assessment.event.entries[: then.message_count]
    return seen[-1].created if seen else -math.inf


def _burn_shows(assessment: Assessment, then: EventSnapshot) -> bool:
    """Whether every series with a later message has a trusted Pc that nobody calls red."""
    seen, thresholds = _seen_until(assessment, then), assessment.thresholds
    real = (each for each in assessment.results.series if each.role.kind is not RoleKind.IF_FLOWN)
    fresh = [
        each for each in real if each.created > seen and each.role.kind is not RoleKind.RETIRED
    ]
    has_orbits = any(series.pc_result.radius for series in fresh)
    for series in fresh or ([assessment.series] if assessment.series else []):
        result = series.pc_result
        level = result.level(thresholds)
        caveats = *result.caveats_at(thresholds), *series.data_caveats
        caveats = settled(caveats, level, thresholds)
        # A Pc that fell only because the covariance grew shows nothing either.
        doubts = pressing(caveats) + [caveat for caveat in caveats if caveat.code == "dilution"]
        if has_orbits and not result.radius:  # a summary row beside full messages adds only its Pc
            level, doubts = thresholds.level(result.pc or 0.0), []
        if {level, *(reach(doubt, thresholds) for doubt in doubts)} & {Level.RED, Level.UNKNOWN}:
            return False
    return assessment.level is not Level.RED


def _levels_since(assessment: Assessment, then: EventSnapshot) -> set[Level]:
    """Of the messages that came after a decision, and have been replaced since."""
    seen, counted = _seen_until(assessment, then), assessment.results.counted_series
    since = (each.pc for series in counted for each in series.earlier if each.created > seen)
    return {assessment.thresholds.level(pc) for pc in since if pc is not None}


def has_risen(assessment: Assessment, level: Level, pc: float | None) -> bool:
    """A red event counts as worse only after a tenfold rise in Pc."""
    if assessment.level is Level.RED and pc and (assessment.pc_result.pc or 0.0) >= 10 * pc:
        return True
    return assessment.level.is_worse_than(level)


def _has_graver_class(assessment: Assessment, dst_class: int | None) -> bool:
    if assessment.dst_class is None or assessment.dst_class in NO_ACTION_CLASSES:
        return False
    # Class 3 asks only for more tracking, so it is what an event without a class is held to.
    earlier = 3 if dst_class is None else dst_class
    return CLASS_ORDER.index(assessment.dst_class) < CLASS_ORDER.index(earlier)
