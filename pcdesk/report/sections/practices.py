"""The evidence method's verdict beside those of the two other practices."""

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.words import counted, number_text, pc_text
from pcdesk.engine.evidence.other_practices import cnes_verdict, last_message_verdict
from pcdesk.report.blocks import Block, Paragraph, Table


def practices(dossier: Dossier) -> list[Block]:
    assessment = dossier.assessment
    if not dossier.updates:
        return []
    risk, criteria, left_s = assessment.risk, assessment.criteria, assessment.time_to_tca_s
    classified, evidence = assessment.classification, assessment.weighed.evidence
    scaled = assessment.series.scaled
    ours = "No verdict: no message has both covariances."
    if classified is not None:
        advice = classified.recommendation.lower()
        ours = f"Class {classified.dst_class}: {advice}. {classified.explanation}"
    theirs = cnes_verdict(assessment.scaled_pc, risk.miss_rtn_m, left_s, criteria).words
    if scaled is not None:
        factors = f"kp {number_text(scaled.kp, 2)}, ks {number_text(scaled.ks, 2)}"
        theirs += f" Its greatest value, {pc_text(scaled.pc)}, lies at {factors}."
        if risk.pc_2d_valid is False:
            theirs += " It rests on the 2D Pc, which is not valid here."
    rows = [
        ("Evidence", ours),
        ("Last message", last_message_verdict(risk.pc, left_s, criteria).words),
        ("CNES scaled Pc", theirs),
    ]
    blocks: list[Block] = [Table(("Practice", "Verdict"), rows, (26, 74))]
    if evidence is not None:
        basis = (
            f"From {counted(evidence.sample_count, 'distinct message')} and "
            f"{evidence.element_count:,} focal elements, with T₁ {criteria.t1_days:g} d, "
            f"T₂ {criteria.t2_days:g} d and A₀ {criteria.area0:g}."
        )
        blocks.append(Paragraph(basis, faint=True))
    return blocks
