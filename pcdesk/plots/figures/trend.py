"""The Pc over time, with now, the deadline and TCA."""

import numpy as np

from pcdesk.desk.detail.event_detail import EventDetail, MessageDetail
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import brief_pc, day_and_time, length_text
from pcdesk.engine.ephemeris.result import Encounter, EphPc
from pcdesk.plots import message_marks
from pcdesk.plots.canvas import Canvas, NothingToDraw, Plot
from pcdesk.plots.pc_over_time import dated_plot, draw_limits, heights, nearest


def draw(canvas: Canvas, detail: EventDetail) -> None:
    if (eph_pc := detail.assessment.results.eph_pc) is not None:
        _draw_encounters(canvas, detail, eph_pc)
    elif detail.contents.messages:
        _draw_messages(canvas, detail)
    else:
        raise NothingToDraw("This event could not be assessed, so it has no Pc to show.")


def _plot(canvas: Canvas, detail: EventDetail, times: list[float], pcs: list[float | None]) -> Plot:
    limits, colours = detail.assessment.thresholds, canvas.theme.levels
    plot = dated_plot(canvas, detail.assessment, times, max(limits.red, *(pc or 0 for pc in pcs)))
    levels = ((limits.red, Level.RED), (limits.yellow, Level.YELLOW))
    draw_limits(canvas, plot, [(pc, str(level), colours[level]) for pc, level in levels])
    return plot


def _draw_messages(canvas: Canvas, detail: EventDetail) -> None:
    messages, thresholds = detail.contents.messages, detail.assessment.thresholds
    theirs = [shown for shown in messages if _shows_provider(detail, shown)]
    ours = [shown.pc_result.pc for shown in messages]
    reported = [shown.pc_result.pc_reported for shown in theirs]
    plot = _plot(canvas, detail, [shown.message.created for shown in messages], ours + reported)
    for number, series in message_marks.by_series(detail):
        y = heights(np.array([shown.pc_result.pc for shown in series], dtype=float))
        message_marks.draw_series(
            canvas, plot, message_marks.created_s(detail, series), y, series, number
        )
    if any(pc is not None for pc in ours):
        message_marks.key_messages(canvas, detail)
    x = message_marks.created_s(detail, [*messages, *theirs])
    y = heights(np.array(ours + reported, dtype=float))
    if theirs:
        canvas.marks(plot, x[len(ours) :], y[len(ours) :], canvas.theme.ink, "x", 7)
        canvas.key(canvas.theme.ink, "×", "provider's Pc")
    last = detail.contents.last
    if last is not None and (pc := last.pc_result.pc) is not None:
        index, colour = messages.index(last), canvas.theme.levels[last.pc_result.level(thresholds)]
        falling = index > 0 and y[index - 1] > y[index]
        canvas.label(plot, x[index], y[index], brief_pc(pc), colour, below=falling)
    else:
        canvas.note("The newest message gives no Pc of ours.")
    pointed = [*messages, *theirs]
    canvas.readout = lambda at, up: _message_text(detail, pointed[nearest(plot, x, y, at, up)])


def _shows_provider(detail: EventDetail, message: MessageDetail) -> bool:
    result = message.pc_result
    if result.pc is None:
        return result.pc_reported is not None
    return result.provider_differs(detail.assessment.thresholds)


def _message_text(detail: EventDetail, message: MessageDetail) -> str:
    result = message.pc_result
    parts = ["no Pc" if result.pc is None else f"Pc {brief_pc(result.pc)}"]
    if result.worst_case:
        parts[0] += " (worst case)"
    if _shows_provider(detail, message):
        parts.append(f"provider's Pc {brief_pc(result.pc_reported)}")
    if result.miss_distance_m is not None:
        parts.append(f"miss {length_text(result.miss_distance_m)}")
    if message.conjunction is not None:
        parts.append("new tracking" if any(message.fresh) else "no new tracking")
    if message.left_out:
        parts.append("left out")
    when = day_and_time(message.message.created)
    return f"{when} UTC, {message.series.label}: {', '.join(parts)}"


def _draw_encounters(canvas: Canvas, detail: EventDetail, eph_pc: EphPc) -> None:
    passes = [each for each in eph_pc.encounters if _pc_of(each) is not None]
    if not passes:
        raise NothingToDraw(eph_pc.reason or "The two paths have no encounter with a Pc.")
    pcs, theme = [_pc_of(each) for each in passes], canvas.theme
    plot = _plot(canvas, detail, [each.tca for each in passes], pcs)
    x = np.array([each.tca for each in passes]) - detail.assessment.tca
    y = heights(np.array(pcs, dtype=float))
    alone = np.array([each.pc is None for each in passes])
    for chosen, symbol, size, glyph, text in (
        (~alone, "o", 8, "●", "each encounter, at its TCA"),
        (alone, message_marks.WORST_CASE_SYMBOL, 13, "★", "worst case, at its TCA"),
    ):
        if chosen.any():
            canvas.marks(plot, x[chosen], y[chosen], theme.accent, symbol, size)
            canvas.key(theme.accent, glyph, text)
    top = int(np.argmax(y))
    colour = theme.levels[detail.assessment.thresholds.level(pcs[top], eph_pc.doubtful)]
    canvas.label(plot, x[top], y[top], brief_pc(pcs[top]), colour, aside=True)
    if len(passes) > 1 and eph_pc.pc_max is not None:
        canvas.note(f"Together they give a Pc of {brief_pc(eph_pc.pc_max)}.")

    def readout(at: float, up: float) -> str:
        each = passes[nearest(plot, x, y, at, up)]
        miss = length_text(each.miss_distance_m)
        return f"TCA {day_and_time(each.tca)} UTC: Pc {brief_pc(_pc_of(each))}, miss {miss}"

    canvas.readout = readout


def _pc_of(encounter: Encounter) -> float | None:
    """Without both covariances an encounter has only its worst case."""
    return encounter.pc_single if encounter.pc is None else encounter.pc
