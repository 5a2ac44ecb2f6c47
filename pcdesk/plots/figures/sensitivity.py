"""How the 2D Pc depends on the radius and on the size of the covariance."""

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.texts import number_text, pc_text
from pcdesk.plots.axes import DecadeAxis, ScaleAxis, decades
from pcdesk.plots.canvas import Canvas, NothingToDraw


def draw(canvas: Canvas, detail: EventDetail) -> None:
    sensitivity, result = detail.contents.sensitivity, detail.assessment.pc_result
    if sensitivity is None or result.radius is None:
        raise NothingToDraw("There is no 2D Pc for this event, so there is nothing to vary.")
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
        plot = canvas.plot(label, "2D Pc", x=ScaleAxis, y=DecadeAxis, beside=canvas.wide)
        canvas.line(plot, x, y, canvas.theme.accent)
        present = float(np.interp(np.log10(now), x, y))
        canvas.marks(plot, np.log10(now), present, canvas.theme.ink)
        canvas.thresholds(plot, thresholds)
        low = min(present, np.log10(thresholds.yellow)) - 1
        plot.setYRange(low, max(y.max(), np.log10(thresholds.red)), padding=0.06)
    canvas.key(canvas.theme.ink, "●", "as it is now")
    peak = sensitivity.pc_by_scale.argmax()
    canvas.note(
        f"The greatest 2D Pc is {pc_text(sensitivity.pc_by_scale[peak])}, "
        f"with σ × {number_text(sensitivity.scales[peak], 2)}."
    )
    if result.diluted:
        canvas.note("The event lies past that peak: better tracking could raise its Pc.")
    if result.pc_2d_valid is False:
        canvas.note("The 2D Pc is not valid here, so read the trends and not the values.")
