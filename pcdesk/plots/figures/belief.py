"""Plausibility and belief that Pc reaches each value."""

import numpy as np
import pyqtgraph as pg

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.evidence.classify import Classification
from pcdesk.engine.evidence.results import Basis, Evidence
from pcdesk.plots.axes import DecadeAxis, decades
from pcdesk.plots.canvas import DASHED, Canvas, NothingToDraw, tinted
from pcdesk.plots.theme import DASHES

_BASIS_NOTES = {
    Basis.EFFECTIVE_PLANE: "The curves rest on the effective plane.",
    Basis.OWN_PCS: "No impact plane is valid, so the curves rest on the messages' own Pcs.",
}


def draw(canvas: Canvas, detail: EventDetail) -> None:
    assessment = detail.assessment
    series, classification = assessment.evidence_series, assessment.classification
    if assessment.results.eph_pc is not None:
        raise NothingToDraw("Two ephemerides are one prediction: there are no messages to weigh.")
    if not assessment.results.complete:
        raise NothingToDraw("Weighing the evidence…")
    if series is None or series.evidence is None or classification is None:
        raise NothingToDraw("No message has both covariances, so there is no evidence to weigh.")
    result, floor = assessment.pc_result, assessment.criteria.pc_floor
    draw_evidence(canvas, series.evidence, classification, assessment.thresholds, result.pc, floor)


def draw_evidence(
    canvas: Canvas,
    evidence: Evidence,
    classification: Classification,
    thresholds: Thresholds,
    pc: float | None,
    floor: float,
) -> None:
    theme = canvas.theme
    jumps = np.unique(decades(np.r_[evidence.least, evidence.greatest], floor))
    low = min(jumps[0], np.log10(thresholds.yellow)) - 1
    # Each curve is level between its jumps, so it is read half-way.
    edges = np.r_[low, jumps, max(jumps[-1], 0.0) + 1e-6]
    middles = 10.0 ** ((edges[1:] + edges[:-1]) / 2)
    x = np.repeat(edges, 2)[1:-1]
    plot = canvas.plot("That Pc is at least", "Pl, Bel", x=DecadeAxis)
    upper = canvas.line(plot, x, np.repeat(evidence.plausibility(middles), 2), theme.accent, 2)
    lower = canvas.line(plot, x, np.repeat(evidence.belief(middles), 2), theme.series[1], 2, DASHED)
    plot.addItem(pg.FillBetweenItem(upper, lower, brush=tinted(theme.accent, 0.16)))
    plot.setRange(xRange=(max(low, np.log10(floor)), 0), yRange=(-0.04, 1.05), padding=0.04)
    canvas.key(theme.accent, "━", f"Pl {classification.plausibility:#.2g} at red")
    canvas.key(theme.series[1], DASHES, f"Bel {classification.belief:#.2g}")
    canvas.key(canvas.pale(theme.accent, 0.3).name(), "■", f"area {classification.area:.1f}")
    if pc is not None:
        canvas.marks(plot, decades(pc, floor), 0, theme.ink, "t1", 10)
        canvas.key(theme.ink, "▲", "last Pc")
    canvas.thresholds(plot, thresholds, upright=True)
    provisional = " (provisional)" if evidence.provisional else ""
    advice = classification.recommendation.lower()
    canvas.note(f"Class {classification.dst_class}{provisional}: {advice}, by this method alone.")
    if evidence.basis in _BASIS_NOTES:
        canvas.note(_BASIS_NOTES[evidence.basis])
    canvas.readout = lambda at, _y: (
        f"Pc ≥ {pc_text(10.0 ** min(at, 0))}: Pl {evidence.plausibility(10.0 ** min(at, 0)):.2f}, "
        f"Bel {evidence.belief(10.0 ** min(at, 0)):.2f}"
    )
