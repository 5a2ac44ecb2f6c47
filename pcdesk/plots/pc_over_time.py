"""What the figures of a Pc against the date share: their axes, bands and moments."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.policy.texts import LEAST_SHOWN_PC, day_and_time
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.plots.axes import FlooredPcAxis, UtcAxis, decades
from pcdesk.plots.canvas import DASHED, DOTTED, SOLID, Canvas, Plot
from pcdesk.plots.margins import Band, BandNames, Signpost, Signposts

_USUAL_TOP = 1e-2
_HEADROOM = 0.45  # decades, which hold a marker at either end of the axis


def heights(pcs: ArrayLike) -> Array:
    """Where Pcs are drawn. None is not drawn."""
    return decades(pcs, LEAST_SHOWN_PC)


def dated_plot(
    canvas: Canvas, assessment: Assessment, times: Sequence[float], greatest_pc: float
) -> Plot:
    """A plot whose x is seconds from TCA. It holds `times`, now, the deadline and TCA."""
    dates = partial(UtcAxis, origin=assessment.tca)
    plot = canvas.plot("", "Pc", x=dates, y=FlooredPcAxis)
    canvas.corner(plot, "UTC")
    posts = _moments(canvas, assessment)
    canvas.over(plot, Signposts(plot, canvas.font, posts))
    x = [*(time - assessment.tca for time in times), *(post.at for post in posts)]
    margin = 0.04 * max(max(x) - min(x), HOUR_S)
    top = math.ceil(math.log10(max(greatest_pc, _USUAL_TOP)))
    plot.setRange(
        xRange=(min(x) - margin, max(x) + margin),
        yRange=(math.log10(LEAST_SHOWN_PC) - _HEADROOM, top + _HEADROOM),
        padding=0,
    )
    plot.setMouseEnabled(y=False)
    return plot


def draw_limits(canvas: Canvas, plot: Plot, limits: Sequence[tuple[float, str, str]]) -> None:
    """The Pc, name and colour of two limits, the higher first. Each band runs up from its limit."""
    bands, high = [], 1.0
    for (pc, name, colour), style in zip(limits, (DASHED, DOTTED), strict=True):
        bands.append(Band(math.log10(pc), high, name, colour))
        canvas.band(plot, bands[-1])
        canvas.rule(plot, bands[-1].low, colour, upright=False, style=style)
        high = bands[-1].low
    canvas.right_of(plot, BandNames(plot, canvas.font, bands))


def _moments(canvas: Canvas, assessment: Assessment) -> list[Signpost]:
    theme, plot, tca = canvas.theme, canvas.plots[-1], assessment.tca
    due, closest = day_and_time(assessment.deadline), day_and_time(tca, year=assessment.past)
    deadline = (f"deadline {due}", f"deadline {due[-5:]}", f"deadline {due[-5:]}", "deadline")
    at_tca = (f"TCA {closest}", f"TCA {closest[-5:]}", "TCA", "TCA")
    posts = [
        (Signpost(assessment.deadline - tca, deadline, theme.ink), DASHED),
        (Signpost(0.0, at_tca, theme.ink), SOLID),
    ]
    if not assessment.past:
        posts.append((Signpost(assessment.as_of - tca, ("now",) * 4, theme.faint), DOTTED))
    for post, style in posts:
        canvas.rule(plot, post.at, post.colour, upright=True, style=style)
    return [post for post, _ in posts]


def nearest(plot: Plot, x: Array, y: Array, at: float, height: float) -> int:
    """The index of the point that lies nearest on the screen. One with no y counts by its x."""
    (left, right), (bottom, top) = plot.viewRange()
    across = (x - at) / (right - left) * plot.width()
    up = np.nan_to_num(y - height) / (top - bottom) * plot.height()
    return int(np.argmin(np.hypot(across, up)))
