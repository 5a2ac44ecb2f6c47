"""The next step in the life of the burn that an event has, and what that burn is in words."""

from typing import NamedTuple

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.events.adopted_burn import AdoptedBurn, BurnState
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import brief_pc, day_and_time, number_text


class NextStep(NamedTuple):
    words: str  # as the end of "Manoeuvre: ", and the start of "by 14:51 UTC"
    due: float
    remedies: tuple[Remedy, ...]
    preposition: str = "by"


def next_step(assessment: Assessment) -> NextStep | None:
    """A pending burn sets the step of the event that it is for, and of the reds that it changes."""
    burn, standing = assessment.event.burn, assessment.standing
    if burn is None or standing is None or not burn.state.is_pending:
        return None
    is_own = burn.outcomes[0].is_of(assessment.event.objects, assessment.tca)
    action, deadline = verdict_on(assessment).action, assessment.deadline
    was_planned = burn.outcome_for(assessment.event.objects, assessment.tca) is not None
    if burn.burn.stop <= assessment.as_of and (is_own or (was_planned and action.is_red)):
        remedies = (Remedy.CONFIRM_BURN, Remedy.CANCEL_BURN)
        return NextStep("say whether the burn was executed", burn.burn.stop, remedies)
    left = next((o for o in standing.judgement.outcomes if o.event == assessment.id), None)
    left_red = action.is_red and left is not None and left.level_after is Level.RED
    alarms = {event for event, _ in standing.alarms}.difference(burn.accepted)
    is_left = left_red and not is_own and burn.burn.start > assessment.as_of
    if assessment.id in alarms or (is_own and alarms) or is_left:
        return NextStep("change the burn", deadline, (Remedy.PLAN_BURN, Remedy.CANCEL_BURN))
    is_helped = action.is_red and left is not None and left.level_after is not Level.UNKNOWN
    if not (is_own or is_helped):
        return None
    if standing.unneeded:
        return NextStep("cancel the burn", burn.burn.start, (Remedy.CANCEL_BURN,))
    return _onward(burn, deadline, standing.is_screened)


def _onward(burn: AdoptedBurn, deadline: float, is_screened: bool) -> NextStep:
    if burn.state is BurnState.APPROVED:
        return NextStep(
            "execute the burn", burn.burn.start, (Remedy.CONFIRM_BURN, Remedy.CANCEL_BURN), "at"
        )
    if is_screened:
        return NextStep("approve the burn", deadline, (Remedy.APPROVE_BURN, Remedy.CANCEL_BURN))
    if burn.state is BurnState.SENT:
        remedies = (Remedy.NOTHING_FOUND, Remedy.APPROVE_BURN)
        return NextStep("await the screening, and approve", deadline, remedies)
    return NextStep("send the burn for screening", deadline, (Remedy.SEND_BURN, Remedy.CANCEL_BURN))


def burn_alarm(assessment: Assessment) -> str | None:
    """What this event shows to have gone wrong with the pending burn."""
    alarms = assessment.standing.alarms if assessment.standing else ()
    return next((text for event, text in alarms if event == assessment.id), None)


def burn_name(burn: AdoptedBurn) -> str:
    when = day_and_time(burn.burn.start)
    return f"Burn {burn.id}, {burn.state}: {number_text(burn.burn.dv_mps)} m/s at {when} UTC"


def burn_summary(assessment: Assessment) -> str:
    """The satellite's burn in one line, as every one of its events shows it. Empty without one."""
    burn, standing = assessment.event.burn, assessment.standing
    if burn is None or standing is None:
        return ""
    parts, test = (
        [f"{burn_name(burn)}; it {standing.judgement.leaves}."],
        assessment.results.after_burn,
    )
    if test is not None and test.pc is not None:
        parts.append(f"This Pc after it: {brief_pc(test.pc)}{'*' * test.doubtful}.")
    elif test is not None and burn.state.is_pending:
        parts.append("The latest data could not be tested against it.")
    if standing.unneeded:
        parts.append("It is no longer needed.")
    warnings = (f"⚠ {text}" for text in burn_warnings(assessment))
    return " ".join([*parts, standing.screening, *warnings])


def burn_warnings(assessment: Assessment) -> list[str]:
    standing, burn = assessment.standing, assessment.event.burn
    return standing.warnings if standing and burn and burn.state.is_pending else []
