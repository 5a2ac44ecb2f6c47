"""What else bears on a decision, in a sentence each: who can move, and what comes next."""

from collections.abc import Iterator

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.updates import next_update
from pcdesk.desk.policy.texts import day_and_time


def outlook(assessment: Assessment) -> Iterator[str]:
    if note := assessment.pc_result.provider_note():
        yield note
    yield who_can_move(assessment)
    if agreed := agreement(assessment):
        yield agreed
    if (
        not assessment.past
        and (due := next_update(assessment)) is not None
        and due < assessment.tca
    ):
        yield f"The next message is due at about {day_and_time(due)} UTC."
    if decisions := assessment.event.decisions:
        last = decisions[-1]
        yield f"Logged by {last.who} on {day_and_time(last.at)} UTC: {last.decision}"


def who_can_move(assessment: Assessment) -> str:
    other, contact = assessment.results.secondary.name, assessment.results.facts[1].contact
    can = assessment.can_manoeuvre[1]
    if can is False:
        return f"{other} cannot manoeuvre."
    text = f"{other} can manoeuvre." if can else f"It is not known whether {other} can manoeuvre."
    if contact:
        return f"{text} Its operator: {contact}."
    return f"{text} The messages give no contact for it." if can else text


def agreement(assessment: Assessment) -> str | None:
    """The last word in the log on who moves."""
    entry = next((each for each in reversed(assessment.event.decisions) if each.agreed), None)
    if entry is None:
        return None
    return f"Agreed on {day_and_time(entry.at)} UTC, by {entry.who}: {entry.agreed}"
