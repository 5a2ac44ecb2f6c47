"""The JSON key `recommendation`, which scripts written against pcdesk 1.0 read.

Nothing else goes by it: what the operator is told is in action.py.
"""

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.risk_caveats import risk_caveats
from pcdesk.desk.policy.doubts import pressing, reach
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES


def recommendation(assessment: Assessment) -> str:
    """The advice in a few words. While there is a doubt, it is never to do nothing."""
    level, result = assessment.level, assessment.pc_result
    classification = assessment.classification
    if classification is not None and classification.dst_class not in NO_ACTION_CLASSES:
        return classification.recommendation
    if level is Level.UNKNOWN:
        return "Verify by sampling" if result.pc is not None else "Get usable data"
    if level is not Level.RED:
        if codes := _doubts_reaching_red(assessment):
            if "other-series-worse" in codes:
                return "Check the red series"
            changed = codes & {"earlier-message-worse", "radius-shrank"}
            return "Check the update" if changed else "Get better data now"
        if is_uncertain(assessment):
            return "Keep watching"
        if classification is not None:
            return classification.recommendation
    if not assessment.results.complete:
        return "Weighing the evidence"
    if level is Level.RED:
        return "Get better data now" if result.worst_case else "Consider a manoeuvre"
    return "Keep watching" if level is Level.YELLOW else "No action"


def _doubts_reaching_red(assessment: Assessment) -> set[str]:
    doubts = pressing(risk_caveats(assessment))
    return {doubt.code for doubt in doubts if reach(doubt, assessment.thresholds) is Level.RED}
