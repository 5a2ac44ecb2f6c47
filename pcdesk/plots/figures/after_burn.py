"""The impact plane and the evidence as they would be after a trial burn."""

from pcdesk.desk.burns.plan import BurnPictures
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import brief_pc, time_text
from pcdesk.plots import time_axis
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.figures.belief import draw_evidence
from pcdesk.plots.figures.impact_plane import draw_planes, draw_rate_instead
from pcdesk.plots.figures.trade_space import study_of


def draw_plane(canvas: Canvas, detail: EventDetail) -> None:
    after, radius = _pictures(detail), detail.assessment.pc_result.radius
    assert radius is not None
    if after.planes:
        planes = [(plane, 0) for plane in after.planes]
        draw_planes(canvas, planes, radius.metres, effective=after.plane_is_effective)
    else:
        draw_rate_instead(canvas, after.rate, after.effect.conjunction.tca)


def draw_instantaneous(canvas: Canvas, detail: EventDetail) -> None:
    after, before = _pictures(detail), detail.curves.instant if detail.curves else None
    instant = after.instant
    if not instant.peak:
        nil = "After this burn, the instantaneous Pc is too small for a number at every moment."
        raise NothingToDraw(" ".join(instant.warnings) if instant.peak is None else nil)
    label = f"Time from {time_text(after.effect.conjunction.tca)} UTC (the new TCA)"
    plot = time_axis.peak_plot(canvas, "Instantaneous Pc", instant.t_s, instant.p, label)
    plot.setXRange(instant.t_s[0], instant.t_s[-1])
    canvas.timed.clear()  # its time runs from another TCA than that of the other figures
    without = f", against {brief_pc(before.peak)} without it" if before and before.peak else ""
    canvas.note(f"After this burn it peaks at {brief_pc(instant.peak)}{without}.")


def draw_belief(canvas: Canvas, detail: EventDetail) -> None:
    after, assessment = _pictures(detail), detail.assessment
    classification = after.classification(assessment)
    if after.evidence is None or classification is None:
        raise NothingToDraw("There are no messages with both covariances to weigh after the burn.")
    pc, floor = after.effect.pc_after, assessment.criteria.pc_floor
    draw_evidence(canvas, after.evidence, classification, assessment.thresholds, pc, floor)


def _pictures(detail: EventDetail) -> BurnPictures:
    after = study_of(detail).pictures
    if after is None:
        raise NothingToDraw("Pick an option, or click the map, to see what it does.")
    return after
