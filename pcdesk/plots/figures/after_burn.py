"""The impact plane and the evidence as they would be after the chosen burn."""

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.plans import Review
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.figures.belief import draw_evidence
from pcdesk.plots.figures.impact_plane import draw_planes
from pcdesk.plots.figures.trade_space import planning_of


def draw_plane(canvas: Canvas, dossier: Dossier) -> None:
    review, radius = _review(dossier), dossier.assessment.risk.radius
    assert radius is not None
    draw_planes(canvas, [(plane, 0) for plane in review.planes], radius.metres)


def draw_belief(canvas: Canvas, dossier: Dossier) -> None:
    review, assessment = _review(dossier), dossier.assessment
    classification = dossier.class_after_burn()
    if review.evidence is None or classification is None:
        raise NothingToDraw("There are no messages with both covariances to weigh after the burn.")
    pc, floor = review.effects[0].pc_after, assessment.criteria.pc_floor
    draw_evidence(canvas, review.evidence, classification, assessment.thresholds, pc, floor)


def _review(dossier: Dossier) -> Review:
    review = planning_of(dossier).review
    if review is None:
        raise NothingToDraw("Click a burn on the map to see what it does.")
    return review
