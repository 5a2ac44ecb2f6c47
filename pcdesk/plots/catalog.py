"""Every figure of an event. A line here makes it a dock in the window and a part of the PDF."""

from collections.abc import Callable
from dataclasses import dataclass

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.plots.canvas import Canvas
from pcdesk.plots.figures import (
    after_burn,
    belief,
    collision_rate,
    history,
    impact_plane,
    instantaneous,
    sampling,
    sensitivity,
    trade_space,
    weights,
)


@dataclass(frozen=True, slots=True)
class Figure:
    title: str
    draw: Callable[[Canvas, EventDetail], None]
    page: str  # the tab of the window, and the heading in the PDF
    column: int | None  # 0 or 1 on that tab; None for a figure of the PDF alone
    height_px: int = 250  # in the PDF, whose text is 680 wide

    def of(self, detail: EventDetail) -> Callable[[Canvas], None]:
        return lambda canvas: self.draw(canvas, detail)


FIGURES = [
    Figure("Impact plane", impact_plane.draw, "Overview", 0, 270),
    Figure("Pl / Bel", belief.draw, "Overview", 1, 190),
    Figure("Collision rate", collision_rate.draw, "Methods", 0, 440),
    Figure("Riskiest pass", collision_rate.draw_riskiest_pass, "Methods", None, 440),
    Figure("Instantaneous Pc", instantaneous.draw, "Methods", 1, 190),
    Figure("History", history.draw, "History", 0, 390),
    Figure("Weights and class", weights.draw, "History", 1),
    Figure("Sensitivity", sensitivity.draw, "Data", 1, 210),
    Figure("Convergence", sampling.draw_convergence, "Sampling", 0, 220),
    Figure("Colliding samples", sampling.draw_hits, "Sampling", 1),
    Figure("Trade space", trade_space.draw, "Manoeuvre", 0, 330),
    Figure("Plane after the burn", after_burn.draw_plane, "Manoeuvre", 1),
    Figure("Pl / Bel after the burn", after_burn.draw_belief, "Manoeuvre", 1, 200),
]
