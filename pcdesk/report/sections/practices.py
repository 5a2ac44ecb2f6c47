"""The evidence method's verdict beside those of the two other practices."""

from pcdesk.desk.detail.comparisons import other_practices
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import counted, number_text, pc_text
from pcdesk.report.blocks import Block, Paragraph, Table


def practices(detail: EventDetail) -> list[Block]:
    assessment = detail.assessment
    if assessment.evidence_series is None:
        return []
    criteria, scaled = assessment.criteria, assessment.scaled
    classified, evidence = assessment.classification, assessment.evidence_series.evidence
    by_last_message, by_cnes = other_practices(assessment)
    ours = "No verdict: no message has both covariances."
    if classified is not None:
        advice = classified.recommendation.lower()
        ours = f"Class {classified.dst_class}: {advice}. {classified.explanation}"
    theirs = by_cnes.words
    if scaled is not None:
        factors = f"kp {number_text(scaled.kp, 2)}, ks {number_text(scaled.ks, 2)}"
        theirs += f" Its greatest value, {pc_text(scaled.pc)}, lies at {factors}."
    rows = [("Evidence", ours), ("Last message", by_last_message.words), ("CNES scaled Pc", theirs)]
    blocks: list[Block] = [Table(("Practice", "Verdict"), rows, (26, 74))]
    if evidence is not None:
        basis = (
            f"From {counted(evidence.sample_count, 'distinct message')} and "
            f"{evidence.element_count:,} focal elements, with T₁ {criteria.t1_days:g} d, "
            f"T₂ {criteria.t2_days:g} d and A₀ {criteria.area0:g}."
        )
        blocks.append(Paragraph(basis, faint=True))
    return blocks
