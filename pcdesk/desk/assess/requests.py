"""Notes that an operator can paste into a mail. pcdesk sends nothing itself."""

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.logbook import operator_name
from pcdesk.desk.assess.wording import pc_of
from pcdesk.desk.policy.actions import Remedy
from pcdesk.desk.policy.texts import length_text, time_text

REQUESTS = {
    Remedy.REQUEST_MESSAGE: "Please send the full CDM for this conjunction, with both objects' "
    "states and 6×6 covariances at full precision.",
    Remedy.REQUEST_TRACKING: "Please task more tracking on both objects, and send a new CDM with "
    "full covariances.",
    Remedy.REQUEST_EPHEMERIS: "Please send a current ephemeris of {other} with 6×6 covariances, "
    "which covers this time and holds any planned manoeuvres.",
    Remedy.ASK_OTHER_OPERATOR: "{ability} Please tell us whether {other} will manoeuvre or hold "
    "its published path until TCA.",
}


def request_text(assessment: Assessment, remedy: Remedy) -> str:
    ours, other = assessment.results.primary, assessment.results.secondary
    result, contact = assessment.pc_result, assessment.settings.contact
    can = "cannot" if assessment.can_manoeuvre[0] is False else "can"
    ask = REQUESTS[remedy].format(other=other.name, ability=f"{ours.name} {can} manoeuvre.")
    to_operator = remedy in (Remedy.ASK_OTHER_OPERATOR, Remedy.REQUEST_EPHEMERIS)
    recipient = assessment.results.facts[1].contact if to_operator else result.originator
    sender = (operator_name(assessment.settings), contact.operator, contact.phone, contact.email)
    lines = [
        *([f"To: {recipient}"] if recipient else []),
        f"Subject: Conjunction of {ours.name} ({ours.designator}) and {other.name} "
        f"({other.designator})",
        "",
        f"TCA: {time_text(assessment.tca)} UTC",
        f"Miss distance: {length_text(result.miss_distance_m)}",
        f"Pc: {pc_of(assessment)}",
        f"Our concern: {verdict_on(assessment).cause}",
        "",
        ask,
        f"We must decide by {time_text(assessment.deadline, seconds=False)} UTC.",
        "",
        ", ".join(filter(None, sender)),
    ]
    return "\n".join(lines)
