"""The one thing to do about an event, and the one reason for it. docs/guide.md has the table."""

from dataclasses import dataclass

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.remedies import (
    METHOD_IN_DOUBT,
    doubt_name,
    doubt_remedies,
    message_after_jump,
    usable,
)
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.assess.trusted_red import trusted_red
from pcdesk.desk.assess.updates import updates_before
from pcdesk.desk.policy.actions import Action, Remedy
from pcdesk.desk.policy.doubts import pressing, worst_first
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import brief_pc, counted, length_text, pc_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.pc_result import Method

_OF_THE_MESSAGES = ("earlier-message-worse", "red-plausible")
_NAMED_LAST = {code: place for place, code in enumerate(_OF_THE_MESSAGES, 1)}
_STRONG_PLAUSIBILITY = 0.9
_WHEN_RED = {
    "earlier-message-worse": "An earlier message was red",
    "other-series-worse": "Another source says red",
    "provider-differs": "The provider says red",
    "passes-add-up": "Its passes add up to red",
}


@dataclass(frozen=True, slots=True)
class Verdict:
    action: Action
    cause: str  # in a few words, for a list
    reason: str  # in a sentence or two
    remedies: tuple[Remedy, ...] = ()  # the usual one first


def verdict_on(assessment: Assessment) -> Verdict:
    """The first rule that fits wins. This reads neither the clock nor the database."""
    if not assessment.known_verdict:
        assessment.known_verdict.append(_first_that_fits(assessment))
    return assessment.known_verdict[0]


def _first_that_fits(assessment: Assessment) -> Verdict:
    doubts = [caveat for caveat in worst_first(risk_caveats(assessment)) if caveat.doubt]
    if red := trusted_red(assessment) or _red_by_class(assessment):
        return _of_red(assessment, *red)
    return (
        _without_trusted_pc(assessment, doubts)
        or _of_red_bound(assessment, doubts)
        or _of_class(assessment)
        or _of_lesser_risk(assessment, doubts)
    )


def _is_near(assessment: Assessment) -> bool:
    """There is no time left to wait for better data."""
    within_t1 = assessment.time_to_tca_s <= assessment.criteria.t1_days * DAY_S
    return within_t1 or assessment.deadline - assessment.as_of <= DAY_S


def _red_by_class(assessment: Assessment) -> tuple[str, str] | None:
    if assessment.settings.class_orders_burn and assessment.class_calls_for_burn:
        reason = f"{_support(assessment)} By your settings, that calls for a burn."
        return "The messages leave red plausible", reason
    return None


def _of_red(assessment: Assessment, cause: str, reason: str) -> Verdict:
    ours_can, other_can = assessment.can_manoeuvre
    satellite, other = assessment.results.primary.name, assessment.results.secondary.name
    contact = assessment.results.facts[1].contact
    whom = f"the operator of {other}" + (f" ({contact})" if contact else "")
    reason += _agreement(assessment)
    if ours_can is False and other_can is False:
        reason += " Neither object can move, so warn those who need to know."
        return Verdict(Action.COORDINATE, f"{cause}; neither can move", reason, (Remedy.LOG,))
    if ours_can is False:
        reason += f" {satellite} cannot manoeuvre, so ask {whom} to move."
        asking = (Remedy.ASK_OTHER_OPERATOR, Remedy.AGREE)
        return Verdict(Action.COORDINATE, f"{cause}; we cannot move", reason, asking)
    remedies: tuple[Remedy, ...] = (Remedy.PLAN_BURN,)
    if other_can:
        reason += f" Both can manoeuvre, so agree who moves with the operator of {other}."
        remedies += (Remedy.ASK_OTHER_OPERATOR, Remedy.AGREE)
    if _is_near(assessment):
        return Verdict(Action.MANOEUVRE, cause, reason, remedies)
    due = updates_before(assessment, assessment.deadline)
    if due is not None and not assessment.past:
        reason += f" Expect about {counted(due, 'update')} before you must decide."
    return Verdict(Action.PREPARE, f"{cause}; TCA is far", reason, remedies)


def _agreement(assessment: Assessment) -> str:
    """How many of the newest messages in a row are red."""
    if assessment.series is None or not assessment.series.earlier:
        return ""
    pcs = [*(each.pc for each in assessment.series.earlier), assessment.pc_result.pc]
    reds = [assessment.thresholds.level(pc) is Level.RED for pc in reversed(pcs)]
    run = [*reds, False].index(False)
    if run == 1:
        return " The message before it was not red."
    return f" The last {run} messages are red." if run else ""


def _without_trusted_pc(assessment: Assessment, doubts: list[Caveat]) -> Verdict | None:
    """There is no Pc, or it is a red or a low value that cannot be trusted."""
    result, pc = assessment.pc_result, brief_pc(assessment.pc_result.pc)
    if result.method is Method.PROVIDER and (reason := _bare_red(assessment)):
        reason += " The message has no orbits, so that cannot be checked."
        return Verdict(Action.REVIEW, "Red by a bare summary", reason, (Remedy.REQUEST_MESSAGE,))
    if assessment.level in (Level.GREEN, Level.YELLOW) or _sampling_rules_out_red(assessment):
        return None
    if result.worst_case:
        reason = f"A covariance is missing, so only a worst case is known: Pc is at most {pc}."
        asking = usable((Remedy.REQUEST_TRACKING,), assessment)
        return Verdict(Action.REVIEW, "No covariance; worst case is red", reason, asking)
    own = (caveat for caveat in result.caveats if caveat.doubt and caveat.pc_bound is None)
    doubt = next(own, None) or next(iter(doubts), None)
    name, text = (doubt_name(doubt), f" {doubt.text}") if doubt else (METHOD_IN_DOUBT, "")
    remedies = doubt_remedies(doubt, assessment) if doubt else ()
    if result.pc is None:
        return Verdict(Action.REVIEW, name, f"There is no Pc.{text}", remedies or (Remedy.LOG,))
    if assessment.series is not None and Remedy.SAMPLE not in remedies:
        remedies = (Remedy.SAMPLE, *remedies)
    reason = f"The Pc of {pc} cannot be trusted.{text}{_sampling_text(assessment)}"
    return Verdict(Action.REVIEW, name, reason, usable(remedies, assessment))


def _sampling_text(assessment: Assessment) -> str:
    estimate = assessment.sampled.estimate if assessment.sampled else None
    if estimate is None or estimate.ci95 is None:
        return ""
    if estimate.pc is None:
        return f" Sampling shows that Pc is under {pc_text(estimate.ci95[1])}."
    return f" Sampling gives {brief_pc(estimate.pc)}."


def _bare_red(assessment: Assessment) -> str | None:
    result = assessment.pc_result
    if assessment.level is Level.RED:
        return f"The provider gives a Pc of {pc_text(result.pc)}."
    radius_m = assessment.event.override.hbr_m or assessment.settings.default_hbr_m
    if result.miss_distance_m is not None and result.miss_distance_m < radius_m:
        return f"The provider gives a miss of only {length_text(result.miss_distance_m)}."
    return None


def _sampling_rules_out_red(assessment: Assessment) -> bool:
    """Sampling checks the method, so it can settle a low Pc that only the method puts in doubt."""
    estimate = assessment.sampled.estimate if assessment.sampled else None
    if estimate is None or estimate.ci95 is None or estimate.degenerate:
        return False
    unbounded = (c for c in assessment.pc_result.caveats if c.doubt and c.pc_bound is None)
    of_method = all(doubt_name(caveat) == METHOD_IN_DOUBT for caveat in unbounded)
    low = assessment.level is Level.UNKNOWN and estimate.ci95[1] < assessment.thresholds.red
    return low and of_method


def _of_red_bound(assessment: Assessment, doubts: list[Caveat]) -> Verdict | None:
    # What the earlier messages say may follow from another cause, which is named first.
    for doubt in sorted(pressing(doubts), key=lambda doubt: _NAMED_LAST.get(doubt.code, 0)):
        if assessment.thresholds.level(doubt.pc_bound) is not Level.RED:
            continue
        if doubt.code in _OF_THE_MESSAGES and _can_wait_for_tracking(assessment, doubt):
            continue
        pc = brief_pc(assessment.pc_result.pc)
        reason = f"Pc is {pc}, but red is not ruled out. {doubt.text}"
        if doubt.code == "earlier-message-worse":
            reason = f"The last Pc is {pc}, but an earlier message gave {pc_text(doubt.pc_bound)}."
            reason += " Then an orbit jumped." if message_after_jump(assessment) else ""
        elif doubt.code == "red-plausible":
            reason = doubt.text
        if doubt.code in _OF_THE_MESSAGES and assessment.class_calls_for_burn:
            reason += f" {_support(assessment)}"
        reason += _sampling_text(assessment)
        cause = _WHEN_RED.get(doubt.code) or doubt_name(doubt)
        return Verdict(Action.REVIEW, cause, reason, doubt_remedies(doubt, assessment))
    return None


def _can_wait_for_tracking(assessment: Assessment, doubt: Caveat) -> bool:
    """Most reds fade. One that is only still plausible can wait while there is time to see."""
    classification = assessment.classification
    if classification is None or (classification.dst_class < 4 and _is_near(assessment)):
        return False
    still_plausible = classification.dst_class in (2, 3) and classification.plausibility > 0
    return still_plausible or doubt.code == "red-plausible"


def _of_class(assessment: Assessment) -> Verdict | None:
    if assessment.dst_class not in (0, 1):
        return None
    reason = f"The last Pc is {brief_pc(assessment.pc_result.pc)}. {_support(assessment)}"
    remedies = usable((Remedy.CLEAR_EVERY_MESSAGE, Remedy.REQUEST_TRACKING), assessment)
    return Verdict(Action.REVIEW, "Red is still plausible", reason, remedies)


def _support(assessment: Assessment) -> str:
    classification = assessment.classification
    assert classification is not None
    strong = classification.plausibility >= _STRONG_PLAUSIBILITY and classification.belief > 0
    support = "strong" if strong else "weak, but they do not rule it out"
    if classification.messages_disagree:
        return f"The messages disagree. Their support for red is {support}."
    return f"The messages' support for red is {support}."


def _of_lesser_risk(assessment: Assessment, doubts: list[Caveat]) -> Verdict:
    pc, level = brief_pc(assessment.pc_result.pc), assessment.level
    aside = next((c for c in risk_caveats(assessment) if c.code == "messages-set-aside"), None)
    note = f" {aside.text}" if aside else ""
    if level is Level.GREEN and not doubts:
        if aside is not None:
            return Verdict(Action.NONE, "Green; messages left out", f"Pc is {pc}.{note}")
        return Verdict(Action.NONE, "Pc is green", f"Pc is {pc}, and nothing puts that in doubt.")
    turn = f"It would take a Pc of {pc_text(assessment.thresholds.red)} to call for a burn."
    reason = f"Pc is {pc}, which is yellow." if level is Level.YELLOW else f"Pc is {pc}."
    reason += note + _sampling_text(assessment)
    if not doubts:
        cause = "Pc is yellow" if level is Level.YELLOW else METHOD_IN_DOUBT
        return Verdict(Action.MONITOR, cause, f"{reason} {turn}")
    doubt = doubts[0]
    if doubt.pc_bound is None:
        turn = "Only better data can settle that."
    elif doubt.code in _OF_THE_MESSAGES and assessment.dst_class in (2, 3):
        turn = "If later messages do not settle that, it will come up for review."
    cause = "Pc is yellow" if level is Level.YELLOW and not pressing(doubts) else doubt_name(doubt)
    remedies = doubt_remedies(doubt, assessment)
    return Verdict(Action.MONITOR, cause, f"{reason} {doubt.text} {turn}", remedies)
