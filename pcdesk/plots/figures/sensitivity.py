"""How the Pc depends on the radius and on the size of the covariance."""

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import number_text, pc_text
from pcdesk.plots.axes import DecadeAxis, ScaleAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw


def draw(canvas: Canvas, detail: EventDetail) -> None:
    sensitivity, result = detail.contents.sensitivity, detail.assessment.pc_result
    if sensitivity is None or result.radius is None:
        if detail.contents.conjunction is not None and detail.contents.plane is None:
            raise NothingToDraw("No impact plane is valid here, so the Pc is not varied on one.")
        raise NothingToDraw("No Pc was computed for this event, so there is nothing to vary.")
    thresholds = detail.assessment.thresholds
    for label, values, pcs, now in (
        (
            "Hard-body radius (m)",
            sensitivity.radii_m,
            sensitivity.pc_by_radius,
            result.radius.metres,
        ),
        ("Factor on σ", sensitivity.scales, sensitivity.pc_by_scale, 1.0),
    ):
        x, y = np.log10(values), decades(pcs)
        plot = canvas.plot(label, "Pc", x=ScaleAxis, y=DecadeAxis, beside=canvas.wide)
        canvas.line(plot, x, y, canvas.theme.accent)
        if not sensitivity.on_plane:
            canvas.marks(plot, x, y, canvas.theme.accent, size=4)
        present = float(np.interp(np.log10(now), x, y))
        canvas.marks(plot, np.log10(now), present, canvas.theme.ink)
        canvas.thresholds(plot, thresholds)
        low = min(present, np.log10(thresholds.yellow)) - 1
        plot.setYRange(low, max(np.nanmax(y), np.log10(thresholds.red)), padding=0.06)
    canvas.key(canvas.theme.ink, "●", "as it is now")
    peak = np.nanargmax(sensitivity.pc_by_scale)
    canvas.note(
        f"The greatest Pc over σ is {pc_text(sensitivity.pc_by_scale[peak])}, "
        f"with σ × {number_text(sensitivity.scales[peak], 2)}."
    )
    if result.worst_case:
        canvas.note("That scales the known covariance too, which the worst case takes as it is.")
    elif sensitivity.scales[peak] < 1.0:
        canvas.note("The event lies past that peak: better tracking could raise its Pc.")
    if not sensitivity.on_plane:
        canvas.note("No one plane holds over this range, so each point is by its valid method.")
    elif detail.contents.plane_is_effective:
        canvas.note("The curves are those of the effective plane.")
    if result.doubtful:
        canvas.note("The Pc is in doubt here, and so are these values.")
