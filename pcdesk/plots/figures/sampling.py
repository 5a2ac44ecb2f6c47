"""The sampled Pc as it converges, and the samples that collide."""

import numpy as np
import pyqtgraph as pg

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.sampling_comparison import analytic_pc, analytic_text, sampled_text
from pcdesk.engine.sampling.result import Estimate
from pcdesk.plots.axes import DecadeAxis, PlainAxis, decades
from pcdesk.plots.canvas import DASHED, Canvas, NothingToDraw, tinted
from pcdesk.plots.figures.impact_plane import draw_disc, plane_plot
from pcdesk.plots.theme import DASHES

_FLOOR = 1e-300


def draw_convergence(canvas: Canvas, detail: EventDetail) -> None:
    estimate, theme = _estimate(detail), canvas.theme
    if not len(estimate.history):
        raise NothingToDraw(_why_not(detail, estimate))
    samples, pc, low, high = estimate.history.T
    plot = canvas.plot("Samples", "Pc", x=PlainAxis, y=DecadeAxis)
    # An interval that reaches down to 0 is drawn three decades deep.
    pc, low, high = decades([pc, np.maximum(low, high / 1e3), high], _FLOOR)
    shade = canvas.pale(theme.accent, 0.2)
    edges = [canvas.line(plot, samples, edge, shade, 1) for edge in (low, high)]
    plot.addItem(pg.FillBetweenItem(*edges, brush=tinted(theme.accent, 0.2)))
    canvas.line(plot, samples, pc, theme.accent, 2)
    canvas.line(plot, samples[[-1, -1]], [low[-1], high[-1]], theme.accent, 2)
    canvas.marks(plot, samples[np.isfinite(pc)], pc[np.isfinite(pc)], theme.accent, size=5)
    canvas.key(theme.accent, "━", f"sampled {sampled_text(estimate)}, with its 95% interval")
    shown = [low.min(), high.max()]
    analytic = analytic_pc(detail.assessment, estimate)
    if analytic and analytic[1]:
        for level in {np.log10(end) for end in analytic if end}:
            canvas.rule(plot, level, theme.ink, upright=False, style=DASHED)
            shown.append(level)
        method = detail.assessment.pc_result.method_label
        canvas.key(theme.ink, DASHES, f"{method} {analytic_text(analytic)}")
    plot.setRange(xRange=(0, samples[-1]), yRange=(min(shown) - 0.02, max(shown) + 0.02))
    if estimate.degenerate:
        canvas.note("The weights degenerated: this estimate cannot be trusted.")


def draw_hits(canvas: Canvas, detail: EventDetail) -> None:
    estimate, radius = _estimate(detail), detail.assessment.pc_result.radius
    if not len(estimate.hit_points_m) or radius is None:
        raise NothingToDraw(_why_not(detail, estimate))
    sampled = detail.assessment.event.sampled
    hbr_m = radius.metres if detail.running_estimate or sampled is None else sampled.hbr_m
    plot = plane_plot(canvas)
    draw_disc(canvas, plot, hbr_m)
    radial, across = estimate.hit_points_m.T
    heavy = estimate.hit_weights >= np.median(estimate.hit_weights)
    colour = canvas.pale(canvas.theme.accent, 0.8)
    for chosen, size in ((~heavy, 2.5), (heavy, 4.5)):
        canvas.marks(plot, across[chosen], radial[chosen], colour, size=size)
    canvas.key(canvas.theme.accent, "●", f"{len(radial):,} colliding samples at their closest")
    canvas.note("The larger dots carry more weight.")
    plot.setRange(xRange=(-hbr_m, hbr_m), yRange=(-hbr_m, hbr_m), padding=0.08)


def _estimate(detail: EventDetail) -> Estimate:
    if detail.estimate is None:
        if detail.contents.conjunction is None:
            raise NothingToDraw("There are no states for this event, so it cannot be sampled.")
        raise NothingToDraw("Not sampled yet. Press “Verify by sampling”.")
    return detail.estimate


def _why_not(detail: EventDetail, estimate: Estimate) -> str:
    return (
        "Sampling…"
        if detail.running_estimate
        else " ".join(estimate.warnings) or "No sample collided."
    )
