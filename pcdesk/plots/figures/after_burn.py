"""The impact plane and the evidence as they would be after the chosen burn."""

from pcdesk.desk.burns.plan import BurnOutcome
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.figures.belief import draw_evidence
from pcdesk.plots.figures.impact_plane import draw_planes, draw_rate_instead
from pcdesk.plots.figures.trade_space import study_of


def draw_plane(canvas: Canvas, detail: EventDetail) -> None:
    outcome, radius = _outcome(detail), detail.assessment.pc_result.radius
    assert radius is not None
    if outcome.planes:
        planes = [(plane, 0) for plane in outcome.planes]
        draw_planes(canvas, planes, radius.metres, effective=outcome.plane_is_effective)
    else:
        draw_rate_instead(canvas, outcome.rate, outcome.effect.conjunction.tca)


def draw_belief(canvas: Canvas, detail: EventDetail) -> None:
    outcome, assessment = _outcome(detail), detail.assessment
    classification = outcome.classification(assessment)
    if outcome.evidence is None or classification is None:
        raise NothingToDraw("There are no messages with both covariances to weigh after the burn.")
    pc, floor = outcome.effect.pc_after, assessment.criteria.pc_floor
    draw_evidence(canvas, outcome.evidence, classification, assessment.thresholds, pc, floor)


def _outcome(detail: EventDetail) -> BurnOutcome:
    outcome = study_of(detail).outcome
    if outcome is None:
        raise NothingToDraw("Click a burn on the map to see what it does.")
    return outcome
