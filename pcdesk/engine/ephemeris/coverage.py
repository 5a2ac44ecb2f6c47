"""Caveats about what two files leave unsaid: their frames, their gaps and their ends."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.columns import take
from pcdesk.engine.ephemeris.integrate import NEGLIGIBLE_PC
from pcdesk.engine.ephemeris.result import Encounter
from pcdesk.engine.ephemeris.shared_span import Moments, SharedSpan
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit import frames, orientation
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.time import format_time

# A gap hides no pass if the objects stay this far apart, even flying straight at each other.
_GAP_MARGIN_M = 100e3
# One file may outlast the other by this much without remark, unless the objects are about to meet.
_BRIEF_S = 600.0
_NOTABLE_SHARE = 1e-2
_NOTABLE_PC = 1e-8


def file_caveats(primary: Ephemeris, secondary: Ephemeris) -> Iterator[Caveat]:
    for ephemeris in (primary, secondary):
        yield from (caveat.about(ephemeris.name) for caveat in ephemeris.caveats)
    if primary.designator and primary.designator == secondary.designator:
        text = f"Both files have the designator {primary.designator}: is it the same object?"
        yield Caveat("designators-equal", text)


def frame_caveats(
    span: SharedSpan, primary: Ephemeris, secondary: Ephemeris, highest_pc: Callable[[float], float]
) -> Iterator[Caveat]:
    """`highest_pc` gives the most that Pc can be when the miss is wrong by so many metres."""
    if primary.earth_fixed == secondary.earth_fixed:
        return
    fixed = 0 if primary.earth_fixed else 1
    first, last = float(span.origin + span.bounds[0, 0]), float(span.origin + span.bounds[-1, 1])
    radius_m = float(np.linalg.norm(span.objects[fixed].states[:, :3], axis=1).max())
    which = f"{span.objects[fixed].name} is in an Earth-fixed frame and the other file is inertial."
    caveat = frames.mixed_frames_caveat(which, first, last, radius_m)
    if caveat and span.has_cov.any():
        bound = max(highest_pc(radius_m * orientation.error_rad(first, last)), NEGLIGIBLE_PC)
        text = f"{caveat.text} With that error, Pc is at most {bound:.1e}."
        yield replace(caveat, text=text, doubt=False, pc_bound=bound)
    elif caveat:
        yield caveat


def last_time(span: SharedSpan) -> float | None:
    """The end of the file that ends later."""
    stops = [each.bounds[-1, 1] for each in span.objects if len(each.bounds)]
    return float(span.origin + max(stops)) if stops else None


def uncovered_ends(span: SharedSpan, written: float | None) -> Iterator[tuple[Caveat, float]]:
    """The time that one file covers before or after the other, each with when that time ends.

    Time that was over when the newer file was `written` holds no risk any more.
    """
    starts, stops = span.stretches()
    for end, shared in ((0, take(starts, slice(0, 1))), (-1, take(stops, slice(-1, None)))):
        edges = np.array([each.bounds[end, end] for each in span.objects])
        longer = int(edges.argmax() if end else edges.argmin())
        first, last = (span.origin + np.sort([shared.times[0], edges[longer]])).tolist()
        lasting_s, (apart,) = last - first, span.separation(shared)
        if lasting_s <= _BRIEF_S and not _could_meet(apart, lasting_s if end else -lasting_s):
            continue
        text = (
            f"{span.objects[1 - longer].name} {'ends' if end else 'starts'} "
            f"{_duration(lasting_s)} {'before' if end else 'after'} {span.objects[longer].name}, "
            f"so the time from {_utc(first)} to {_utc(last)} is not covered."
        )
        if not end and written is not None and written >= last:
            yield Caveat("time-not-covered", f"{text} It was past when the files were made."), last
        else:
            text += " An encounter there is not counted: ask for a longer ephemeris."
            yield Caveat("time-not-covered", text, doubt=True), last


def _could_meet(apart: Array, within_s: float) -> bool:
    """Whether the objects head for each other, and would meet in about that time."""
    position, path = apart[:3], 1.5 * within_s * apart[3:]
    share = np.clip(-float(position @ path) / max(float(path @ path), 1e-12), 0.0, 1.0)
    now_m, least_m = np.linalg.norm(position), np.linalg.norm(position + share * path)
    return bool(least_m < min(0.5 * now_m, 0.1 * now_m + _GAP_MARGIN_M))


def no_shared_time(span: SharedSpan) -> Caveat:
    ours, theirs = [
        f"{each.name} runs from {_utc(span.origin + each.bounds[0, 0])} to "
        f"{_utc(span.origin + each.bounds[-1, 1])}"
        if len(each.bounds)
        else f"{each.name} has no segment with two usable lines"
        for each in span.objects
    ]
    text = f"The files share no time, so there is no Pc: {ours}, and {theirs}."
    return Caveat("no-shared-time", text, doubt=True)


def no_covariance(span: SharedSpan) -> Caveat:
    lacking = [span.objects[which].name for which in (0, 1) if not span.covered[which].any()]
    text = (
        "The files have no covariance for the same times, so there are close approaches but no Pc."
    )
    if len(lacking) == 1:
        text = (
            f"{lacking[0]} has no covariance, so there is no Pc over the span. Each close "
            "approach is listed with its worst case, the greatest Pc that the missing "
            "covariance could give."
        )
    return Caveat("covariance-missing", text, doubt=True)


def _gaps(span: SharedSpan) -> tuple[Moments, Array, Mask]:
    """Where each gap begins, how long it lasts, and whether the objects could meet in it."""
    starts, stops = span.stretches()
    before, after = take(stops, slice(0, -1)), take(starts, slice(1, None))
    gaps_s = after.times - before.times
    apart_m = sum(np.linalg.norm(span.separation(at)[:, :3], axis=1) for at in (before, after))
    speed_mps = sum(np.linalg.norm(span.states(k, before)[:, 3:], axis=1) for k in (0, 1))
    return before, gaps_s, apart_m < 1.5 * speed_mps * gaps_s + 2.0 * _GAP_MARGIN_M


def unsafe_gap_ends(span: SharedSpan) -> list[float]:
    before, gaps_s, unsafe = _gaps(span)
    return list(span.origin + (before.times + gaps_s)[unsafe])


def gap_caveats(span: SharedSpan) -> Iterator[Caveat]:
    before, gaps_s, unsafe = _gaps(span)
    if len(gaps_s):
        doubt = bool(unsafe.any())
        worst = int(np.argmax(gaps_s * unsafe if doubt else gaps_s))
        effect = (
            "An encounter there is not counted." if doubt else "The objects are far apart then."
        )
        yield Caveat(
            "ephemeris-gap",
            f"The files leave {gaps_s.sum():.6g} s uncovered between segments, as after "
            f"{_utc(span.origin + before.times[worst])}. {effect}",
            doubt=doubt,
        )
    bare = span.bounds[~span.has_cov]
    if 0 < len(bare) < len(span.bounds):
        yield Caveat(
            "covariance-gap",
            f"A covariance is missing for {np.diff(bare).sum() / HOUR_S:.2g} h, first at "
            f"{_utc(span.origin + bare[0, 0])}. Pc leaves that time out; its close approaches "
            "are listed.",
            doubt=True,
        )


def cut_off_caveats(encounters: tuple[Encounter, ...], nc: float) -> Iterator[Caveat]:
    """A peak that is cut off may hold any amount more, and its single Pc shows how much."""
    for each in encounters:
        part, whole = each.pc or 0.0, each.pc_single or 0.0
        if each.cut_off and max(part, whole) > _NOTABLE_SHARE * nc:
            text = (
                f"The encounter at {_utc(each.peak_time or each.tca)} is cut off by the end of a "
                "file or a segment, so only a part of its risk is counted."
            )
            if max(part, whole) > max(_NOTABLE_PC, 0.1 * nc):
                yield Caveat("encounter-cut-off", text, doubt=True)
            else:
                bound = min(nc + max(part, whole), 1.0)
                text += f" With the rest, Pc could reach {bound:.1e}."
                yield Caveat("encounter-cut-off", text, pc_bound=bound)


def _duration(seconds: float) -> str:
    if seconds >= 2 * HOUR_S:
        return f"{seconds / HOUR_S:.1f} h"
    return f"{seconds / 60:.0f} min" if seconds >= 120 else f"{seconds:.0f} s"


def _utc(t: float) -> str:
    return f"{format_time(float(t), 0)} UTC"
