"""What an assessment is compared with: other practices, earlier messages, and sampling."""

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.detail.event_detail import EventDetail, EvidenceStep
from pcdesk.desk.policy.texts import pc_text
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


def analytic_pc(assessment: Assessment) -> float | None:
    """The Pc of the event's conjunction, which a sampled one is compared with."""
    eph_pc = assessment.results.eph_pc
    if eph_pc is None:
        return assessment.pc_result.pc
    peaks = [encounter.pc for encounter in eph_pc.encounters if encounter.tca == assessment.tca]
    return None if None in peaks or not peaks else sum(filter(None, peaks))


def compare_with_sampling(assessment: Assessment) -> str | None:
    """A sentence on whether the stored sampling agrees with the analytic Pc."""
    sampled, analytic = assessment.sampled, analytic_pc(assessment)
    if sampled is None:
        return "⚠ This was sampled for an earlier message or another radius."
    if sampled.estimate.ci95 is None or analytic is None:
        return None
    low, high = sampled.estimate.ci95
    # One interval in twenty misses by chance, so a disagreement takes twice its width.
    margin = (high - low) / 2
    if low - margin <= analytic <= high + margin:
        return f"Sampling agrees with the analytic {pc_text(analytic, 3)}."
    side = "higher" if low > analytic else "lower"
    return f"Sampling is {side} than the analytic {pc_text(analytic, 3)}."
