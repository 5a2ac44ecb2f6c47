"""Recording a decision with the numbers as they stand."""

import getpass

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.reopening import doubt_levels
from pcdesk.desk.events.decisions import Decision, EventSnapshot, Status, append_decision
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.orbit.time import now
from pcdesk.engine.version import VERSION
from pcdesk.store.database import Database


def operator_name(settings: Settings) -> str:
    try:
        return settings.operator or getpass.getuser()
    except (OSError, KeyError):  # an account with no name
        return ""


def record_decision(
    database: Database,
    assessment: Assessment,
    *,
    status: Status,
    decision: str,
    reason: str,
    who: str,
    burn: str | None = None,
) -> Decision:
    """Append to the log. Raises UnusableValue if it does not say who decided what."""
    entry = Decision(
        at=now(),
        who=who.strip(),
        status=status,
        decision=decision.strip(),
        reason=reason.strip(),
        snapshot=_snapshot(assessment),
        burn=burn,
    )
    append_decision(database, assessment.event.anchor, entry)
    return entry


def _snapshot(assessment: Assessment) -> EventSnapshot:
    result, classification = assessment.pc_result, assessment.classification
    return EventSnapshot(
        event=assessment.id,
        title=assessment.title,
        tca=assessment.tca,
        level=assessment.level,
        action=verdict_on(assessment).action,
        pc=result.pc,
        method=result.method_label,
        dst_class=assessment.dst_class,
        plausibility=classification.plausibility if classification else None,
        belief=classification.belief if classification else None,
        miss_distance_m=result.miss_distance_m,
        hbr_m=result.radius.metres if result.radius else None,
        message_count=assessment.event.message_count,
        red=assessment.thresholds.red,
        yellow=assessment.thresholds.yellow,
        version=VERSION,
        doubts=doubt_levels(assessment),
        uncertain=is_uncertain(assessment),
    )
