"""Each message's weight, and the class as each one arrived."""

import numpy as np

from pcdesk.desk.assess.assessment import CLASS_ORDER
from pcdesk.desk.detail.comparisons import class_on_arrival, message_weights
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.evidence.classify import CLASS_LEGEND
from pcdesk.plots.axes import OffsetAxis
from pcdesk.plots.canvas import Canvas, NothingToDraw
from pcdesk.plots.figures.history import CREATED, created_range
from pcdesk.plots.message_marks import created_s


def draw(canvas: Canvas, detail: EventDetail) -> None:
    weights = message_weights(detail)
    if not weights:
        raise NothingToDraw("No messages were weighed for this event.")
    theme, x = canvas.theme, created_s(detail, [step.arrival for step in detail.contents.steps])
    stems = canvas.plot(None, "Weight", x=OffsetAxis)
    for at, (weight, carries) in zip(x, weights, strict=True):
        colour = theme.levels[Level.RED] if carries else theme.accent
        canvas.line(stems, [at, at], [0, weight], colour, 2)
        canvas.marks(stems, at, weight, colour, "t1" if carries else "o", 9, filled=weight > 0)
    stems.setYRange(0, max(weight for weight, _ in weights), padding=0.15)
    canvas.key(theme.levels[Level.RED], "▲", "makes red plausible")
    canvas.key(theme.accent, "●", "does not")

    classes = canvas.plot(CREATED, "Class", x=OffsetAxis)
    classified = [class_on_arrival(step, detail.assessment) for step in detail.contents.steps]
    y = np.array([-CLASS_ORDER.index(step.dst_class) if step else np.nan for step in classified])
    canvas.line(classes, np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1], theme.ink, 1)
    canvas.marks(classes, x[np.isfinite(y)], y[np.isfinite(y)], theme.ink, size=6)
    classes.y_axis.setTicks([[(-i, str(name)) for i, name in enumerate(CLASS_ORDER)]])
    classes.setYRange(1 - len(CLASS_ORDER), 0, padding=0.1)
    stems.setXLink(classes)
    classes.setXRange(*created_range(detail))
    canvas.note(CLASS_LEGEND)
