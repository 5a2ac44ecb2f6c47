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
    scaled_history,
    sensitivity,
    trade_space,
    trend,
    weights,
)


class Page(StrEnum):
    """The tabs of the window, in order. The PDF keeps a page's texts and figures together."""

    DECISION = "Decision"
    ENCOUNTER = "Encounter"
    EVIDENCE = "Evidence"
    SAMPLING = "Sampling"
    DATA = "Data"
    MESSAGES = "Messages"
    BURN = "Burn"
    LOG = "Log"


@dataclass(frozen=True, slots=True)
class Figure:
    title: str
    draw: Callable[[Canvas, EventDetail], None]
    page: Page
    column: int | None  # on that tab, where those of one column share it; None for the PDF alone
    height_px: int = 250  # in the PDF, whose text is 680 wide

    def of(self, detail: EventDetail) -> Callable[[Canvas], None]:
        return lambda canvas: self.draw(canvas, detail)


FIGURES = [
    Figure("Pc over time", trend.draw, Page.DECISION, 0, 210),
    Figure("Impact plane", impact_plane.draw, Page.DECISION, 1, 270),
    Figure("Collision rate", collision_rate.draw, Page.ENCOUNTER, 0, 440),
    Figure("Riskiest pass", collision_rate.draw_riskiest_pass, Page.ENCOUNTER, None, 440),
    Figure("Instantaneous Pc", instantaneous.draw, Page.ENCOUNTER, 1, 190),
    Figure("Pl / Bel", belief.draw, Page.EVIDENCE, 0, 190),
    Figure("Scaled Pc over time", scaled_history.draw, Page.EVIDENCE, 1, 190),
    Figure("Weights and class", weights.draw, Page.EVIDENCE, 1),
    Figure("Convergence", sampling.draw_convergence, Page.SAMPLING, 1, 220),
    Figure("Colliding samples", sampling.draw_hits, Page.SAMPLING, 2),
    Figure("Sensitivity", sensitivity.draw, Page.DATA, 2, 210),
    Figure("Miss over time", history.draw, Page.DATA, 2, 300),
    Figure("Map", trade_space.draw, Page.BURN, 1, 330),
    Figure("Plane after it", after_burn.draw_plane, Page.BURN, 1),
    Figure("Instantaneous Pc after it", after_burn.draw_instantaneous, Page.BURN, 1, 190),
    Figure("Pl / Bel after it", after_burn.draw_belief, Page.BURN, 1, 200),
]
