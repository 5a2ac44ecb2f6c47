"""The impact plane: the hard-body disc, and each message's 1, 2 and 3σ ellipses.

Where no plane is valid, the collision rate is drawn in its place.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import length_text, time_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.curves import RateCurve
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.plots import time_axis
from pcdesk.plots.axes import DecadeAxis, OffsetAxis, decades
from pcdesk.plots.canvas import DASHED, DOTTED, SOLID, Canvas, NothingToDraw, Plot, tinted
from pcdesk.plots.theme import DASHES, DOTS

_NO_PLANE = "No impact plane is valid here, because the encounter is slow or irregular."
_SHADES = 3
_ANGLES = np.linspace(0, 2 * np.pi, 241)
_CIRCLE = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def draw(canvas: Canvas, detail: EventDetail) -> None:
    result = detail.assessment.pc_result
    if detail.contents.conjunction is None or result.radius is None:
        raise NothingToDraw("There are no states for this event, so there is no geometry to draw.")
    if detail.contents.plane is None:
        if detail.curves is None:
            raise NothingToDraw(f"{_NO_PLANE} Computing the collision rate…")
        rate, passes = detail.curves.rate, detail.curves.encounters_s
        nearest = min(passes, key=lambda span: max(span[0], -span[1]), default=None)
        draw_rate_instead(canvas, rate, detail.contents.conjunction.tca, nearest)
        return
    all_series, last = detail.assessment.results.series, detail.contents.last
    numbers = {series.id: number for number, series in enumerate(all_series)}
    older = [message for message in detail.contents.messages if message is not last]
    planes = [(message.plane, numbers[message.series.id]) for message in older if message.plane]
    planes.append((detail.contents.plane, numbers[last.series.id] if last else 0))
    effective = detail.contents.plane_is_effective
    draw_planes(canvas, planes, result.radius.metres, effective=effective)
    for number, series in enumerate(all_series if len(all_series) > 1 else ()):
        canvas.key(canvas.theme.series_colour(number), "━", series.label)
    if detail.assessment.results.eph_pc is not None:
        canvas.note("This is the encounter that the list counts down to.")
    elif result.pc_2d_valid is False and not effective:
        canvas.note("This straight-line picture is in doubt here, as the Pc is.")
    elif result.worst_case:
        canvas.note("One covariance is missing: the ellipses are those of the worst case.")


def draw_rate_instead(
    canvas: Canvas, rate: RateCurve | None, tca: float, stretch: time_axis.Span | None = None
) -> None:
    """The rate against the time from `tca`, where it matters within `stretch` or at all."""
    if rate is None or len(rate.t_s) < 2 or not (rate.rate_per_s > 0).any():
        why = " ".join(rate.warnings) if rate else ""
        raise NothingToDraw(f"{_NO_PLANE} {why or 'The collision rate is nil throughout.'}")
    label = f"Time from {time_text(tca)} UTC (TCA)"
    plot = canvas.plot(label, "Rate (1/s)", x=OffsetAxis, y=DecadeAxis)
    start_s, stop_s = time_axis.pass_span(rate, stretch or (rate.t_s[0], rate.t_s[-1]))
    shown = (rate.t_s >= start_s) & (rate.t_s <= stop_s)
    top = float(decades(np.nanmax(rate.rate_per_s[shown], initial=0.0), 1e-290))
    bottom = top - time_axis.DECADES_SHOWN
    time_axis.curve(canvas, plot, rate.t_s, decades(rate.rate_per_s, 10.0 ** (bottom - 1)))
    canvas.rule(plot, 0, canvas.theme.rule, upright=True)
    plot.setRange(xRange=(start_s, stop_s), yRange=(bottom, top + 0.5), padding=0.01)
    canvas.note(f"{_NO_PLANE} This is the collision rate, which adds up to the risk.")


def draw_planes(
    canvas: Canvas, planes: Sequence[tuple[ImpactPlane, int]], hbr_m: float, *, effective: bool
) -> None:
    """Each plane comes with the number of its series, oldest first. The last is drawn in bold.

    Where the disc would be a dot, a close-up of it comes with the whole picture.
    """
    low, high = _extent([plane for plane, _ in planes], hbr_m)
    size_m = float((high - low).max())
    variances, axes = np.linalg.eigh(planes[-1][0].cov)
    reach_m = abs(axes[:, 0] @ planes[-1][0].miss_m) + 3 * np.sqrt(max(variances[0], 0.0))
    close_m = float(np.clip(1.1 * reach_m, 3 * hbr_m, 20 * hbr_m))
    views = [(low, high)]
    if size_m > 60 * hbr_m and not canvas.small:
        views.append((np.full(2, -close_m), np.full(2, close_m)))
    for corner, opposite in views:
        unit_m = 1e3 if (opposite - corner).max() > 2e4 else 1.0
        plot = plane_plot(canvas, unit_m, close_up=corner is not low)
        _ellipses(canvas, plot, planes, unit_m)
        draw_disc(canvas, plot, hbr_m, unit_m)
        if corner is low:
            canvas.marks(plot, 0, 0, canvas.theme.ink, "+", 11)
        (bottom, left), (top, right) = corner / unit_m, opposite / unit_m
        plot.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.05)
    colour = canvas.theme.series_colour(planes[-1][1])
    miss = length_text(planes[-1][0].miss_distance_m)
    canvas.key(colour, "●", f"effective miss, {miss}" if effective else f"secondary, {miss} away")
    if effective:
        canvas.note(
            "This is the effective plane: the uncertainty bends along the orbit, and is drawn as "
            "it lies where the objects could meet."
        )
    if planes[-1][0].cov.any():
        older = "; older ones paler" if len(planes) > 1 else ""
        canvas.key(colour, f"━ {DASHES} {DOTS}", f"1, 2, 3σ{older}")


def plane_plot(canvas: Canvas, unit_m: float, close_up: bool = False) -> Plot:
    unit = "km" if unit_m == 1e3 else "m"
    across = f"ζ ({unit})" + (", close-up" if close_up else "")
    plot = canvas.plot(across, f"ξ, radial ({unit})", beside=canvas.wide)
    plot.setAspectLocked()
    return plot


def draw_disc(canvas: Canvas, plot: Plot, hbr_m: float, unit_m: float) -> None:
    ink = canvas.theme.ink
    x, y = _CIRCLE * hbr_m / unit_m
    canvas.line(plot, x, y, ink, fillLevel=0.0, brush=tinted(ink, 0.2))
    canvas.key(ink, "⊕", f"hard body, radius {length_text(hbr_m)}")


def _extent(planes: Sequence[ImpactPlane], hbr_m: float) -> tuple[Array, Array]:
    """The view holds the disc, every miss and the newest ellipse. Older ones can be too large."""
    reach = 3 * np.sqrt(np.maximum(np.diag(planes[-1].cov), 0.0))
    newest = planes[-1].miss_m
    points = [plane.miss_m for plane in planes] + [newest - reach, newest + reach]
    points += [np.full(2, -1.5 * hbr_m), np.full(2, 1.5 * hbr_m)]
    return np.min(points, axis=0), np.max(points, axis=0)


def _rings(plane: ImpactPlane) -> Array:
    """(3, 2, n): ξ and ζ around the 1, 2 and 3σ ellipses, each ending in NaN."""
    variances, axes = np.linalg.eigh(plane.cov)
    ring = axes * np.sqrt(np.maximum(variances, 0.0)) @ np.c_[_CIRCLE, [np.nan, np.nan]]
    return plane.miss_m[:, None] + np.multiply.outer([1, 2, 3], ring)


def _ellipses(
    canvas: Canvas, plot: Plot, planes: Sequence[tuple[ImpactPlane, int]], unit_m: float
) -> None:
    """Older ellipses share a few curves of different shades, since each curve is slow to make."""
    *older, (newest, newest_series) = planes
    shades = defaultdict(list)
    for age, (plane, series) in enumerate(older):
        shades[_SHADES * age // len(older), series].append(plane)
    for (shade, series), alike in sorted(shades.items(), key=lambda item: item[0]):
        colour = canvas.pale(canvas.theme.series_colour(series), 0.2 + 0.3 * shade / _SHADES)
        radial, across = np.hstack([ring for plane in alike for ring in _rings(plane)]) / unit_m
        canvas.line(plot, across, radial, colour, 1.0, sets_range=False)
    for series in {series for _, series in older}:
        misses = [plane.miss_m for plane, number in older if number == series]
        radial, across = np.transpose(misses) / unit_m
        colour = canvas.pale(canvas.theme.series_colour(series), 0.55)
        canvas.marks(plot, across, radial, colour, size=5)
    bold = canvas.theme.series_colour(newest_series)
    rings = _rings(newest) / unit_m
    for (radial, across), style in zip(rings, (SOLID, DASHED, DOTTED), strict=True):
        canvas.line(plot, across, radial, bold, 1.6, style, sets_range=False)
    radial, across = newest.miss_m / unit_m
    canvas.marks(plot, across, radial, bold)
