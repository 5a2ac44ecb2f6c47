"""What an assessment is compared with: other practices, and its earlier messages."""

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.detail.event_detail import EventDetail, EvidenceStep
from pcdesk.engine.evidence.classify import Classification, classify
from pcdesk.engine.evidence.other_practices import (
    PracticeVerdict,
    cnes_verdict,
    last_message_verdict,
)


def other_practices(assessment: Assessment) -> tuple[PracticeVerdict, PracticeVerdict]:
    """What the last-message rule and CNES's rule would do."""
    result, left_s, criteria = assessment.pc_result, assessment.time_to_tca_s, assessment.criteria
    scaled_pc = assessment.scaled.pc if assessment.scaled else None
    return (
        last_message_verdict(result.pc, left_s, criteria),
        cnes_verdict(scaled_pc, result.miss_rtn_m, left_s, criteria),
    )


def class_on_arrival(step: EvidenceStep, assessment: Assessment) -> Classification | None:
    if step.evidence is None:
        return None
    message, pc = step.arrival.message, step.arrival.pc_result.pc
    left_s = max(message.tca - message.created, 0.0)
    return classify(step.evidence, left_s, assessment.criteria, valid_pc=pc)


def message_weights(detail: EventDetail) -> list[tuple[float, bool]]:
    """For each step, its message's weight and whether that message makes a red Pc plausible."""
    evidence = detail.contents.steps[-1].evidence if detail.contents.steps else None
    if evidence is None:
        return []
    supports_red = evidence.message_greatest >= detail.assessment.criteria.pc0
    return list(zip(evidence.weights.tolist(), supports_red.tolist(), strict=True))
