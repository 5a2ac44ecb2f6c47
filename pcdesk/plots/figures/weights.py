"""Each message's weight, and the class as each one arrived."""

import numpy as np

from pcdesk.desk.assessment import CLASS_ORDER
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.levels import Level
from pcdesk.plots.axes import OffsetAxis
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.figures.history import CREATED, created_range, created_s


def draw(canvas: Canvas, dossier: Dossier) -> None:
    weights = dossier.weights()
    if not weights:
        raise NothingToDraw("No messages were weighed for this event.")
    theme, x = canvas.theme, created_s(dossier, [step.update for step in dossier.steps])
    stems = canvas.plot(None, "Weight", x=OffsetAxis)
    for at, (weight, carries) in zip(x, weights, strict=True):
        colour = theme.levels[Level.RED] if carries else theme.accent
        canvas.line(stems, [at, at], [0, weight], colour, 2)
        canvas.marks(stems, at, weight, colour, "t1" if carries else "o", 9, filled=weight > 0)
    stems.setYRange(0, max(weight for weight, _ in weights), padding=0.15)
    canvas.key(theme.levels[Level.RED], "▲", "makes red plausible")
    canvas.key(theme.accent, "●", "does not")

    classes = canvas.plot(CREATED, "Class", x=OffsetAxis)
    classified = [dossier.class_at(step) for step in dossier.steps]
    y = np.array([-CLASS_ORDER.index(step.dst_class) if step else np.nan for step in classified])
    canvas.line(classes, np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1], theme.ink, 1)
    canvas.marks(classes, x[np.isfinite(y)], y[np.isfinite(y)], theme.ink, size=6)
    classes.y_axis.setTicks([[(-i, str(name)) for i, name in enumerate(CLASS_ORDER)]])
    classes.setYRange(1 - len(CLASS_ORDER), 0, padding=0.1)
    stems.setXLink(classes)
    classes.setXRange(*created_range(dossier))
    canvas.note("Class 1 and 0: manoeuvre; 2: prepare; 3: more tracking; 4: watch; 5: no action.")
