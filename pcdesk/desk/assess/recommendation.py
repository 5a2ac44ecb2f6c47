"""What to do about an event, and how soon."""

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import history_doubts, overruled_series
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.policy.levels import Level, worst_level
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES


def recommendation(assessment: Assessment) -> str:
    """The advice in a few words. Without a Pc that can be trusted, it is never to do nothing."""
    level, result, series = assessment.level, assessment.pc_result, assessment.series
    classification, thresholds = assessment.classification, assessment.thresholds
    if classification is not None and classification.dst_class not in NO_ACTION_CLASSES:
        return classification.recommendation
    if level is Level.UNKNOWN:
        return "Get usable data" if result.pc is None else "Verify by sampling"
    if level is not Level.RED:
        overruled = (other.pc_result.level(thresholds) for other in overruled_series(assessment))
        if Level.RED in overruled:
            return "Check the red series"
        if series and series.oddity and thresholds.level(series.pc_before) is Level.RED:
            return "Check the update"
        if classification is not None:
            return classification.recommendation
    if not assessment.results.complete:
        return "Weighing the evidence"
    if level is Level.RED:
        return "Get better data now" if result.worst_case else "Consider a manoeuvre"
    return "Keep watching" if level is Level.YELLOW else "No action"


def needs_decision(assessment: Assessment) -> bool:
    calm = assessment.level is Level.GREEN and not assessment.class_calls_for_burn
    return is_open(assessment) and (not calm or any(history_doubts(assessment)))


def urgency(assessment: Assessment) -> tuple[bool, int, float, float, str]:
    """Sorts open events first, then by level, then by the time left to decide."""
    level, still_open = assessment.level, is_open(assessment)
    if assessment.class_calls_for_burn:
        level = worst_level([level, Level.YELLOW])
    deadline = assessment.deadline if still_open else 0.0
    return not still_open, level.rank, deadline, -(assessment.pc_result.pc or 0.0), assessment.id
