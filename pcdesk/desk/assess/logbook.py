"""Recording a decision with the numbers as they stand."""

import getpass
from dataclasses import replace
from typing import Any

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.remedies import message_after_jump
from pcdesk.desk.assess.reopening import doubt_levels
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.decisions import Decision, EventSnapshot, Status
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.overrides import save_overrides
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import burn_text, counted, time_text
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import now
from pcdesk.engine.version import VERSION
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import DECISION


def operator_name(settings: Settings) -> str:
    try:
        return settings.operator or getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name
        return ""


def record_decision(database: Database, assessment: Assessment, **entry: Any) -> None:
    """Append to the log. `entry` is as for `log_row`."""
    records.append_decisions(database, log_row(assessment, **entry))


def log_row(
    assessment: Assessment,
    *,
    status: Status,
    decision: str,
    reason: str,
    who: str,
    burn: AdoptedBurn | None = None,
    agreed: str | None = None,
    settles: bool = True,
) -> tuple[str, float, str]:
    """An entry as the store takes it. Raises UnusableValue unless it says who decided what.

    It names `burn`, or else the one that the event has.
    """
    burn = burn or assessment.event.burn
    entry = Decision(
        at=now(),
        who=who.strip(),
        status=status,
        decision=decision.strip(),
        reason=reason.strip(),
        snapshot=_snapshot(assessment),
        settles=settles,
        burn=f"{burn.id}, {burn.state}: {burn_text(burn.burn, assessment.tca)}" if burn else None,
        agreed=agreed,
    )
    return assessment.event.anchor.row(entry, DECISION)


def aside_row(
    assessment: Assessment, text: str, who: str, reason: str, agreed: str | None = None
) -> tuple[str, float, str]:
    """An entry that settles nothing, and leaves the status as it is."""
    status = Status.WATCHING if assessment.status is Status.NEW else assessment.status
    return log_row(
        assessment,
        status=status,
        decision=text,
        reason=reason,
        who=who,
        agreed=agreed,
        settles=False,
    )


def record_agreement(
    database: Database, assessment: Assessment, agreed: str, who: str, reason: str
) -> None:
    text = f"Agreed with the operator of {assessment.results.secondary.name}: {agreed}"
    records.append_decisions(database, aside_row(assessment, text, who, reason, agreed))


def leave_out_before_jump(
    database: Database, assessment: Assessment, who: str, reason: str
) -> None:
    """Start the series afresh with the message after its last jump."""
    place, event = message_after_jump(assessment), assessment.event
    if place is None or assessment.series is None:
        raise UnusableValue("The messages of this event show no jump.")
    earlier = event.series()[assessment.series.id].entries[:place]
    text = f"Left out {counted(place, 'message')}, up to {time_text(earlier[-1].created)} UTC."
    records.append_decisions(database, aside_row(assessment, text, who, reason))
    _set_left_out(database, event, (*event.override.left_out, *(each.digest for each in earlier)))


def bring_back_messages(database: Database, assessment: Assessment, who: str, reason: str) -> None:
    records.append_decisions(
        database,
        aside_row(assessment, "Brought back the messages that were left out.", who, reason),
    )
    _set_left_out(database, assessment.event, ())


def _set_left_out(database: Database, event: Event, digests: tuple[str, ...]) -> None:
    save_overrides(database, [(event.anchor, replace(event.override, left_out=digests))])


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
