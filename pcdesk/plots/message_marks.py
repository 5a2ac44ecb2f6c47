"""How the messages of a series are marked, the same in every figure."""

from collections.abc import Iterator, Sequence

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail, MessageDetail
from pcdesk.engine.arrays import Array
from pcdesk.plots.canvas import Canvas, Plot
from pcdesk.plots.theme import SYMBOLS

WORST_CASE_SYMBOL = "star"
_LEFT_OUT_STRENGTH = 0.55
_MOST_NAMED = 3
_LABEL_LETTERS = 44


def by_series(detail: EventDetail) -> Iterator[tuple[int, list[MessageDetail]]]:
    """The number of each series, and its messages."""
    for number, series in enumerate(detail.assessment.results.series):
        yield number, [shown for shown in detail.contents.messages if shown.series.id == series.id]


def created_s(detail: EventDetail, messages: Sequence[MessageDetail]) -> Array:
    return np.array([shown.message.created - detail.assessment.tca for shown in messages])


def has_new_tracking(message: MessageDetail) -> bool:
    return any(message.fresh) or message.conjunction is None


def left_out_colour(canvas: Canvas) -> str:
    return canvas.pale(canvas.theme.faint, _LEFT_OUT_STRENGTH).name()


def draw_series(
    canvas: Canvas, plot: Plot, x: Array, y: Array, messages: Sequence[MessageDetail], number: int
) -> None:
    """A line through the messages that count. Those left out stand apart from it, in grey."""
    colour, known = canvas.theme.series_colour(number), np.isfinite(y)
    counted = known & np.array([not shown.left_out for shown in messages])
    if counted.sum() > 1:
        canvas.line(plot, x[counted], y[counted], canvas.pale(colour, 0.75), 1.5)
    symbol = SYMBOLS[number % len(SYMBOLS)][0]
    size = 6 if len(messages) > 20 else 8
    styles = [(m.left_out, m.pc_result.worst_case, has_new_tracking(m)) for m in messages]
    for style in sorted({style for style, shown in zip(styles, known, strict=True) if shown}):
        left_out, worst_case, filled = style
        alike = known & np.array([each == style for each in styles])
        ink = left_out_colour(canvas) if left_out else colour
        look = (WORST_CASE_SYMBOL, size + 5) if worst_case else (symbol, size)
        canvas.marks(plot, x[alike], y[alike], ink, *look, filled)


def key_messages(canvas: Canvas, detail: EventDetail) -> None:
    """The key to those marks that occur."""
    theme, messages = canvas.theme, detail.contents.messages
    all_series = detail.assessment.results.series
    colour = theme.accent if len(all_series) == 1 else theme.faint
    key_series(canvas, detail)
    if any(shown.conjunction for shown in messages):
        canvas.key(colour, "●", "filled: new tracking")
    if not all(map(has_new_tracking, messages)):
        canvas.key(colour, "○", "hollow: none")
    if any(shown.pc_result.worst_case for shown in messages):
        canvas.key(colour, "★", "worst case")
    if any(shown.left_out for shown in messages):
        canvas.key(left_out_colour(canvas), "●", "left out")


def key_series(canvas: Canvas, detail: EventDetail) -> None:
    """Of many series, or in little room, only the one that sets the level is named."""
    all_series, leading = detail.assessment.results.series, detail.assessment.series
    if len(all_series) < 2:
        return
    every = len(all_series) <= (2 if canvas.small else _MOST_NAMED if canvas.short else 5)
    for number, series in enumerate(all_series):
        if every or series is leading:
            cut = len(series.label) > _LABEL_LETTERS
            label = f"{series.label[: _LABEL_LETTERS - 1]}…" if cut else series.label
            role = "" if every else f" (the leading one of {len(all_series)} series)"
            glyph = SYMBOLS[number % len(SYMBOLS)][1]
            text = label + (role if series.current else " (stale)")
            canvas.key(canvas.theme.series_colour(number), glyph, text)
