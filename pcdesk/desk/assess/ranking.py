"""Which events call for a decision, and in what order."""

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.next_step import next_step
from pcdesk.desk.assess.reopening import is_open, why_reopened
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.policy.actions import Action


def open_action(assessment: Assessment) -> Action | None:
    """The action that gives an event its colour. One that is not open calls for none at all."""
    return verdict_on(assessment).action if is_open(assessment) else None


def needs_decision(assessment: Assessment) -> bool:
    action = open_action(assessment)
    if action is None or is_reviewed(assessment):
        return False
    return action.needs_decision or next_step(assessment) is not None


def is_reviewed(assessment: Assessment) -> bool:
    """Its review is in the log, no burn is being planned, and nothing has got worse since."""
    last = assessment.event.last_decision
    if last is None or last.snapshot.action is not Action.REVIEW or last.status is Status.PLANNING:
        return False
    return open_action(assessment) is Action.REVIEW and not why_reopened(assessment)


def urgency(assessment: Assessment) -> tuple[int, int, float, str]:
    """Open events by action and deadline; then those settled, and those past, by action and Pc.

    The window's list divides its views where the past ones begin.
    """
    action = Action.MONITOR if is_reviewed(assessment) else verdict_on(assessment).action
    if is_open(assessment):
        return 0, action.tier, assessment.deadline, assessment.id
    tier = 0 if action.is_red else action.tier + 1
    return 1 + assessment.past, tier, -(assessment.pc_result.pc or 0.0), assessment.id
