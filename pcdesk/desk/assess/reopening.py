"""Whether an event is still open. A settled one opens again when it gets worse."""

from pcdesk.desk.assess.assessment import CLASS_ORDER, Assessment
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES


def is_open(assessment: Assessment) -> bool:
    if assessment.past or assessment.event.archived:
        return False
    settled = assessment.status in (Status.MANOEUVRED, Status.CLOSED)
    return not settled or is_worse_since_decision(assessment)


def is_worse_since_decision(assessment: Assessment) -> bool:
    if not assessment.event.decisions:
        return False
    then = assessment.event.decisions[-1].snapshot
    has_news = assessment.event.message_count > then.message_count
    if assessment.status is Status.MANOEUVRED and has_news and assessment.level is Level.RED:
        return True
    return is_worse_than(assessment, then.level, then.dst_class, then.pc)


def is_worse_than(
    assessment: Assessment, level: Level, dst_class: int | None, pc: float | None
) -> bool:
    """A red event counts as worse only after a tenfold rise in Pc, or with a graver class."""
    if assessment.level.is_worse_than(level):
        return True
    if assessment.level is Level.RED and pc and (assessment.pc_result.pc or 0.0) >= 10 * pc:
        return True
    if assessment.dst_class is None or assessment.dst_class in NO_ACTION_CLASSES:
        return False
    # Class 3 asks only for more tracking, so it is what an event without a class is held to.
    earlier = 3 if dst_class is None else dst_class
    return CLASS_ORDER.index(assessment.dst_class) < CLASS_ORDER.index(earlier)
