"""What a decision sheet asks to have signed, and what of the adopted burn must be seen first."""

from typing import NamedTuple

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import burn_warnings
from pcdesk.desk.assess.ranking import open_action
from pcdesk.desk.events.adopted_burn import AdoptedBurn, BurnState
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.texts import day_and_time, number_text

_ACCEPT = "Accept the risk, and keep watching."


class Question(NamedTuple):
    """GO always means to act, and NO-GO to leave the orbits as they are."""

    request: str
    go: str
    no_go: str


def question(assessment: Assessment) -> Question:
    burn = assessment.event.burn
    if burn is not None and burn.state.is_pending and not assessment.past:
        return _on_burn(burn, assessment)
    asked = _without_burn(assessment)
    if open_action(assessment) is None:
        return asked._replace(request="Nothing is requested, since the event is not open.")
    return asked


def _on_burn(burn: AdoptedBurn, assessment: Assessment) -> Question:
    when = f"{day_and_time(burn.burn.start)} UTC"
    named = f"burn {burn.id}, of {number_text(burn.burn.dv_mps)} m/s at {when}"
    if burn.burn.stop <= assessment.as_of:
        request = f"Say whether {named}, was executed."
        return Question(request, f"Burn {burn.id} was executed.", f"Cancel burn {burn.id}.")
    if burn_warnings(assessment):
        request = f"Decide on {named}. Read its warnings below first."
    elif assessment.standing and assessment.standing.unneeded:
        request = f"Decide on {named}. It is no longer needed."
    elif burn.state is BurnState.APPROVED:
        request = f"Confirm {named}. The log has it as approved."
    else:
        request = f"Approve {named}."
    if not (assessment.standing and assessment.standing.is_screened):
        request += " It has not been screened yet."
    return Question(request, f"Execute burn {burn.id} at {when}.", f"Cancel burn {burn.id}.")


def _without_burn(assessment: Assessment) -> Question:
    action, (ours_can, other_can) = verdict_on(assessment).action, assessment.can_manoeuvre
    if ours_can is not False:
        step = "plan a burn, and bring it for approval"
    elif other_can is not False:
        step = "ask the other operator to move"
    else:
        step = "warn those who need to know"
    if action.is_red:
        request = f"Give the go-ahead to {step}."
    elif action is Action.REVIEW:
        request = "Decide whether to treat this event as red."
    else:
        request = "No manoeuvre is requested."
    return Question(request, f"{step.capitalize()}.", _ACCEPT)
