"""Pc after a burn, against its time and Δv."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from pcdesk.desk.burns.plan import BurnStudy, why_no_burn
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.events.burn_plan import DIRECTIONS
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import duration_text, number_text, pc_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.plots.axes import OffsetAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw, Plot, tinted
from pcdesk.plots.contours import contour, region


def study_of(detail: EventDetail) -> BurnStudy:
    if detail.burn_study is None:
        if detail.contents.conjunction is None:
            raise NothingToDraw("There are no states for this event, so no burn can be planned.")
        raise NothingToDraw("No burn has been planned. Press “Find burns”.")
    return detail.burn_study


def draw(canvas: Canvas, detail: EventDetail) -> None:
    study, theme = study_of(detail), canvas.theme
    space, tca, limits = study.space, detail.assessment.tca, detail.assessment.thresholds
    if space is None and study.options:
        raise NothingToDraw("Mapping burns…")
    if space is None or not np.isfinite(space.pc).any():
        why = " ".join(map(str, study.caveats))
        raise NothingToDraw(why or "No Pc can be computed after a burn.")
    x, y, logs = space.times - tca, space.dv_mps, decades(np.nan_to_num(space.pc, nan=0.0))
    along = (
        "in the best direction"
        if DIRECTIONS[study.plan.direction] is None
        else study.plan.direction
    )
    plot = canvas.plot("Burn time, from TCA", f"Δv, {along} (m/s)", x=OffsetAxis)
    everywhere = np.ones_like(logs)
    _fill(plot, region(x, y, everywhere, 0), tinted(theme.levels[Level.GREEN], 0.2))
    yellow, red = np.log10(limits.yellow), np.log10(limits.red)
    # One shade a decade, deepening through yellow and then through red.
    for level, steps in ((Level.YELLOW, np.arange(yellow, red)), (Level.RED, np.arange(red, 0))):
        for depth, edge in enumerate(steps.tolist()):
            shade = canvas.pale(theme.levels[level], min(0.3 + 0.14 * depth, 0.9))
            _fill(plot, region(x, y, logs, edge), shade)
    for level, pc in ((Level.RED, limits.red), (Level.YELLOW, limits.yellow)):
        canvas.line(plot, *contour(x, y, logs, np.log10(pc)), theme.levels[level], 1.2)
        canvas.key(theme.levels[level], "■", f"Pc ≥ {pc_text(pc)}")
    canvas.key(theme.levels[Level.GREEN], "■", "lower")
    canvas.line(plot, *contour(x, y, logs, np.log10(space.target_pc)), theme.ink, 1.2)
    canvas.key(theme.ink, "━", f"target {pc_text(space.target_pc)}")
    unknown = np.isnan(space.pc) | space.doubtful
    for mask, opacity, words in ((unknown, 0.5, "Pc in doubt"), (~space.allowed, 0.85, "no burn")):
        if mask.any():
            _fill(plot, region(x, y, mask.astype(float), 0.5), tinted(theme.rule, opacity))
            canvas.key(theme.rule, "▒" if opacity < 0.6 else "■", words)
    _mark_burns(canvas, plot, space, study.plan.burn, tca)
    if study.plan.together:
        canvas.note("Pc is of all this satellite's events ahead together.")
    plot.setRange(xRange=(x[0], x[-1]), yRange=(y[0], y[-1]), padding=0.025)
    canvas.readout = lambda at, dv: _cell_text(x, y, space.pc, at, dv)


def _mark_burns(
    canvas: Canvas, plot: Plot, space: TradeSpace, chosen: Burn | None, tca: float
) -> None:
    best, ink, accent = space.best, canvas.theme.ink, canvas.theme.accent
    if best is None or not best.dv_mps:
        canvas.note(why_no_burn(space))
    else:
        canvas.marks(plot, best.time - tca, space.signed_dv_mps(best), accent, "star", 20)
        canvas.key(accent, "★", f"least Δv on this map, {number_text(best.dv_mps)} m/s")
    if chosen is not None:
        canvas.marks(plot, chosen.time - tca, space.signed_dv_mps(chosen), ink, "o", 11, False)
        canvas.key(ink, "○", "trial")


def _cell_text(x: Array, y: Array, pc: Array, at: float, dv: float) -> str:
    value = pc[np.abs(x - at).argmin(), np.abs(y - dv).argmin()]
    about = pc_text(value) if np.isfinite(value) else "unknown"
    return f"{duration_text(at)} before TCA, {dv:+.4f} m/s: Pc about {about}"


def _fill(plot: Plot, path: QPainterPath, colour: QColor) -> None:
    item = QGraphicsPathItem(path)
    item.setPen(pg.mkPen(None))
    item.setBrush(pg.mkBrush(colour))
    plot.addItem(item, ignoreBounds=True)
