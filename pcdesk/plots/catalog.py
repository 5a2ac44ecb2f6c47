"""Every figure of an event. A line here makes it a dock in the window and a part of the PDF."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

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


class Page(StrEnum):
    """The tabs of the window, in order. The PDF keeps a page's texts and figures together."""

    OVERVIEW = "Overview"
    METHODS = "Methods"
    HISTORY = "History"
    MESSAGES = "Messages"
    DATA = "Data"
    SAMPLING = "Sampling"
    MANOEUVRE = "Manoeuvre"
    LOG = "Log"
    FLEET = "Fleet"


@dataclass(frozen=True, slots=True)
class Figure:
    title: str
    draw: Callable[[Canvas, EventDetail], None]
    page: Page
    column: int | None  # 0 or 1 on that tab; None for a figure of the PDF alone
    height_px: int = 250  # in the PDF, whose text is 680 wide

    def of(self, detail: EventDetail) -> Callable[[Canvas], None]:
        return lambda canvas: self.draw(canvas, detail)


FIGURES = [
    Figure("Impact plane", impact_plane.draw, Page.OVERVIEW, 0, 270),
    Figure("Pl / Bel", belief.draw, Page.OVERVIEW, 1, 190),
    Figure("Collision rate", collision_rate.draw, Page.METHODS, 0, 440),
    Figure("Riskiest pass", collision_rate.draw_riskiest_pass, Page.METHODS, None, 440),
    Figure("Instantaneous Pc", instantaneous.draw, Page.METHODS, 1, 190),
    Figure("History", history.draw, Page.HISTORY, 0, 390),
    Figure("Weights and class", weights.draw, Page.HISTORY, 1),
    Figure("Sensitivity", sensitivity.draw, Page.DATA, 1, 210),
    Figure("Convergence", sampling.draw_convergence, Page.SAMPLING, 0, 220),
    Figure("Colliding samples", sampling.draw_hits, Page.SAMPLING, 1),
    Figure("Trade space", trade_space.draw, Page.MANOEUVRE, 0, 330),
    Figure("Plane after the burn", after_burn.draw_plane, Page.MANOEUVRE, 1),
    Figure("Pl / Bel after the burn", after_burn.draw_belief, Page.MANOEUVRE, 1, 200),
]
