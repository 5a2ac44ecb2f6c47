"""An event's verdict in words, the same in the window, the alerts, the shell and the PDF."""

from collections.abc import Iterator

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_alarm, next_step
from pcdesk.desk.assess.ranking import is_reviewed, needs_decision, open_action
from pcdesk.desk.assess.reopening import why_reopened
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.policy.actions import Action, Remedy
from pcdesk.desk.policy.texts import (
    ABSENT,
    LEAST_SHOWN_PC,
    brief_pc,
    day_and_time,
    duration_text,
    length_text,
    rough_duration,
    speed_text,
)

_CALLS = {
    Action.COORDINATE: "Coordinate: settle it",
    Action.MANOEUVRE: "Manoeuvre: commit",
    Action.PREPARE: "Prepare a manoeuvre: decide",
    Action.REVIEW: "Review: decide",
    Action.MONITOR: "Monitor",
    Action.NONE: "No action now",
}


def headline(assessment: Assessment) -> str:
    """What to do, and by when. An event that is not open has its status instead."""
    action = open_action(assessment)
    if action is None:
        tense = "would stand" if assessment.event.is_hypothetical else "stood"
        return f"{status_text(assessment)}. It {tense} at “{_last_action(assessment).label}”."
    if is_reviewed(assessment):
        return "Review: logged, and nothing has got worse since."
    if not needs_decision(assessment):
        return f"{_CALLS[action]}."
    step = next_step(assessment)
    call = f"{action.label}: {step.words}" if step else _CALLS[action]
    when = f"{day_and_time(due(assessment))} UTC"
    if due(assessment) <= assessment.as_of:
        return f"{call} now. It is overdue since {when}."
    return f"{call} {step.preposition if step else 'by'} {when}."


def due(assessment: Assessment) -> float:
    """The deadline, or that of its burn's next step."""
    step = next_step(assessment)
    return assessment.deadline if step is None else step.due


def cause(assessment: Assessment) -> str:
    """The reason in a few words, or the next step of its burn."""
    if burn_alarm(assessment) and assessment.event.is_hypothetical:
        return "⚠ The burn's screening found red"
    step = next_step(assessment) if open_action(assessment) else None
    return verdict_on(assessment).cause if step is None else f"Next: {step.words}"


def remedies(assessment: Assessment) -> tuple[Remedy, ...]:
    if open_action(assessment) is None and not burn_alarm(assessment):
        return ()
    return (next_step(assessment) or verdict_on(assessment)).remedies


def reason(assessment: Assessment) -> str:
    why = why_reopened(assessment)
    return (f"Since the last decision, {why}. " if why else "") + verdict_on(assessment).reason


def action_text(assessment: Assessment) -> str:
    """The headline as a list gives it, with its mark."""
    action = open_action(assessment)
    if action is None:
        return f"{status_text(assessment)} ({_last_action(assessment).label.lower()})"
    return f"{action.symbol} {action.label}" + (", logged" if is_reviewed(assessment) else "")


def _last_action(assessment: Assessment) -> Action:
    """That of the decision which settled the event, or else the one that it has."""
    last = assessment.event.last_decision
    if (
        last is not None
        and last.snapshot.action
        and last.status in (Status.MANOEUVRED, Status.CLOSED)
    ):
        return last.snapshot.action
    return verdict_on(assessment).action


def status_text(assessment: Assessment) -> str:
    if assessment.event.archived:
        return "Archived"
    if assessment.past:
        return "Past"
    if assessment.event.is_hypothetical:
        return "Only if burned"
    return "Superseded" if assessment.event.superseded else assessment.status.capitalize()


def time_to_decide(assessment: Assessment, clock: float) -> str:
    if not needs_decision(assessment):
        return ABSENT
    return countdown(due(assessment) - clock) if due(assessment) > clock else "overdue"


def countdown(seconds: float) -> str:
    return duration_text(seconds) if seconds >= 3600 else f"{int(seconds // 60)} min"


def tca_text(assessment: Assessment, clock: float) -> str:
    if assessment.past:
        ahead = duration_text(assessment.time_to_tca_s)
        return f"TCA {day_and_time(assessment.tca, year=True)} UTC, as of {ahead} before"
    left = f"in {countdown(assessment.tca - clock)}" if assessment.tca > clock else "just past"
    return f"TCA {day_and_time(assessment.tca)} UTC, {left}"


def key_numbers(assessment: Assessment) -> Iterator[tuple[str, str]]:
    """The same numbers in the same order for every event, each with its label."""
    result = assessment.pc_result
    yield "Pc", pc_of(assessment)
    yield "Miss", length_text(result.miss_distance_m)
    yield "Radial", length_text(radial_miss_m(assessment))
    yield "Speed", speed_text(result.relative_speed_mps)
    assumed = " (assumed)" if result.radius is not None and result.radius.caveats else ""
    yield "Radius", length_text(result.radius.metres if result.radius else None) + assumed
    tracked = assessment.results.facts[1].last_tracked
    if tracked is None:
        yield "Last tracked", "not stated"
    elif assessment.past:
        yield "Last tracked", f"{rough_duration(assessment.tca - tracked)} before TCA"
    else:
        yield "Last tracked", f"{rough_duration(max(assessment.as_of - tracked, 0.0))} ago"


def pc_of(assessment: Assessment) -> str:
    result = assessment.pc_result
    is_bound = result.worst_case and (result.pc or 0.0) >= LEAST_SHOWN_PC
    return ("≤ " if is_bound else "") + brief_pc(result.pc)


def radial_miss_m(assessment: Assessment) -> float | None:
    miss_rtn_m = assessment.pc_result.miss_rtn_m
    return None if miss_rtn_m is None else abs(miss_rtn_m[0])
