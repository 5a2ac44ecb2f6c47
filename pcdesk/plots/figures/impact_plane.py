"""The impact plane: the satellite's hard body, and the miss with its 1, 2 and 3σ ellipses.

Where no plane is valid, the collision rate is drawn in its place.
"""

import math
from collections.abc import Sequence

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import length_text, number_text, time_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.curves import RateCurve
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.plots import time_axis
from pcdesk.plots.axes import DecadeAxis, OffsetAxis, decades, length_unit
from pcdesk.plots.canvas import DASHED, DOTTED, SOLID, Canvas, NothingToDraw, Plot, tinted
from pcdesk.plots.message_marks import key_series
from pcdesk.plots.plane_view import CIRCLE, PlaneView, ring, sigmas_to_hard_body, view_of
from pcdesk.plots.theme import SYMBOLS

_NO_PLANE = "No impact plane is valid here, because the encounter is slow or irregular."
_UPRIGHT_NAMES = ("Sideways", "Radial")
_OLDER_RINGS = 4
_RINGS = ((3, DOTTED, 0.07), (2, DASHED, 0.15), (1, SOLID, 0.27))  # σ, outline and tint
_FRAME_PX = (80, 95)  # about what the axes and the caption take of the width and the height
_LEAST_DISC_PX = 9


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
    older = [message for message in older if not message.left_out]
    planes = [(message.plane, numbers[message.series.id]) for message in older if message.plane]
    planes.append((detail.contents.plane, numbers[last.series.id] if last else 0))
    effective = detail.contents.plane_is_effective
    draw_planes(canvas, planes, result.radius.metres, effective=effective)
    if not canvas.short:
        key_series(canvas, detail)
    if detail.assessment.results.eph_pc is not None:
        canvas.note("This is the encounter that the list counts down to.")
    elif result.pc_2d_valid is False and not effective:
        canvas.note("This straight-line picture is in doubt here, as the Pc is.")
    elif result.worst_case:
        canvas.note("A covariance is missing: this is the worst case.")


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
    """Each plane comes with the number of its series, oldest first. The last is drawn in bold."""
    *older, (newest, series) = planes
    width_px, height_px = np.maximum(np.subtract(canvas.size, _FRAME_PX), 100)
    view = view_of([plane for plane, _ in planes], hbr_m, width_px / height_px)
    per_m = float(min([width_px, height_px / view.stretch] / (view.high - view.low)))
    x_unit_m, x_unit = length_unit(width_px / per_m / 2)
    y_unit_m, y_unit = length_unit(height_px / per_m / view.stretch / 2)
    across, up = (
        ("Along the greatest uncertainty", "At right angles") if view.turned else _UPRIGHT_NAMES
    )
    plot = canvas.plot(f"{across} ({x_unit})", f"{up} ({y_unit})")
    units_m = np.array([x_unit_m, y_unit_m])
    placing = view.turn / units_m[:, None]
    plot.setAspectLocked(ratio=x_unit_m / y_unit_m / view.stretch)
    (left, bottom), (right, top) = view.low / units_m, view.high / units_m
    plot.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.06)

    _draw_newest(canvas, plot, placing, newest, series)
    _draw_older(canvas, plot, placing, older)
    _draw_hard_body(canvas, plot, hbr_m / units_m, tiny=2 * hbr_m * per_m < _LEAST_DISC_PX)
    if canvas.small:
        canvas.key(canvas.theme.ink, "✚", "satellite")
    else:
        _key_hard_body(canvas, hbr_m)
    miss = "effective miss" if effective else "miss"
    miss += "" if canvas.small else f" {length_text(newest.miss_distance_m)}"
    rings = "; 1, 2, 3σ" if newest.cov.any() else ""
    canvas.key(canvas.theme.series_colour(series), _symbol(series)[1], miss + rings)
    if older:
        _key_older(canvas, view, [plane for plane, _ in older], series)
    if newest.cov.any() and not canvas.small:
        canvas.note(_reach_text(sigmas_to_hard_body(newest, hbr_m)))
    if view.stretch > 1:
        canvas.note(f"The vertical scale is stretched {number_text(view.stretch)} times.")
    if effective and not canvas.small:
        canvas.note("This is the effective plane, which follows the bend of the orbit.")


def plane_plot(canvas: Canvas) -> Plot:
    """The plane as it lies, with equal axes in metres."""
    across, up = _UPRIGHT_NAMES
    plot = canvas.plot(f"{across} (m)", f"{up} (m)")
    plot.setAspectLocked()
    return plot


def draw_disc(canvas: Canvas, plot: Plot, hbr_m: float) -> None:
    _draw_hard_body(canvas, plot, np.full(2, hbr_m), tiny=False)
    _key_hard_body(canvas, hbr_m)


def _key_hard_body(canvas: Canvas, hbr_m: float) -> None:
    canvas.key(canvas.theme.ink, "✚", f"satellite, radius {length_text(hbr_m)}")


def _draw_hard_body(canvas: Canvas, plot: Plot, radii: Array, *, tiny: bool) -> None:
    ink = canvas.theme.ink
    x, y = CIRCLE * radii[:, None]
    canvas.line(plot, x, y, ink, fillLevel=0.0, brush=tinted(ink, 0.2)).setZValue(3)
    canvas.marks(plot, 0, 0, ink, "+", 13 if tiny else 8)


def _draw_newest(
    canvas: Canvas, plot: Plot, placing: Array, plane: ImpactPlane, series: int
) -> None:
    colour = canvas.theme.series_colour(series)
    x, y = placing @ plane.miss_m
    for sigmas, style, tint in _RINGS if plane.cov.any() else ():
        outline, brush = placing @ ring(plane, sigmas), canvas.pale(colour, tint)
        canvas.line(plot, outline[0], outline[1], colour, 1.4, style, fillLevel=y, brush=brush)
    canvas.marks(plot, x, y, colour, _symbol(series)[0], 9)


def _draw_older(
    canvas: Canvas, plot: Plot, placing: Array, older: Sequence[tuple[ImpactPlane, int]]
) -> None:
    """Every older miss is a dot, and the latest few have their 1σ ellipse."""
    for plane, series in () if canvas.small else older[-_OLDER_RINGS:]:
        x, y = placing @ ring(plane, 1)
        colour = canvas.pale(canvas.theme.series_colour(series), 0.42)
        canvas.line(plot, x, y, colour, 1, sets_range=False)
    for series in sorted({series for _, series in older}):
        x, y = placing @ np.transpose([plane.miss_m for plane, own in older if own == series])
        colour = canvas.pale(canvas.theme.series_colour(series), 0.6)
        canvas.marks(plot, x, y, colour, _symbol(series)[0], 5, z=2)


def _key_older(canvas: Canvas, view: PlaneView, older: Sequence[ImpactPlane], series: int) -> None:
    outside = sum(not view.holds(plane) for plane in older)
    colour = canvas.pale(canvas.theme.series_colour(series), 0.6).name()
    canvas.key(colour, "•", f"earlier ({outside} out of view)" if outside else "earlier")


def _reach_text(sigmas: float) -> str:
    if sigmas <= 3:
        return f"The {max(math.ceil(sigmas), 1)}σ ellipse reaches the satellite."
    return f"The satellite is {number_text(sigmas, 2)}σ away."


def _symbol(series: int) -> tuple[str, str]:
    return SYMBOLS[series % len(SYMBOLS)]
