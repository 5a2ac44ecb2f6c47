"""Caveats about what two files leave unsaid: their frames, their gaps and their ends."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.columns import take
from pcdesk.engine.ephemeris.result import Encounter
from pcdesk.engine.ephemeris.shared_span import SharedSpan
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.time import format_time

# A gap hides no pass if the objects stay this far apart, even flying straight at each other.
_GAP_MARGIN_M = 100e3
_NOTABLE_SHARE = 1e-2
_NOTABLE_PC = 1e-8


def file_caveats(primary: Ephemeris, secondary: Ephemeris) -> Iterator[Caveat]:
    for ephemeris in (primary, secondary):
        # A fault that the reader saw is a doubt only if it shows in the span, which is judged here.
        for caveat in ephemeris.caveats:
            yield replace(caveat.about(ephemeris.name), doubt=False)
    if primary.earth_fixed != secondary.earth_fixed:
        fixed = primary if primary.earth_fixed else secondary
        yield Caveat(
            "frames-mixed",
            f"{fixed.name} is in an Earth-fixed frame and the other file is inertial. Without "
            "Earth-orientation data they may be misplaced by up to 500 m in low orbit, and 3 km "
            "in geostationary orbit. Ask for both in one kind of frame.",
            doubt=True,
        )
    if primary.designator and primary.designator == secondary.designator:
        text = f"Both files have the designator {primary.designator}: is it the same object?"
        yield Caveat("designators-equal", text)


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


def gap_caveats(span: SharedSpan) -> Iterator[Caveat]:
    starts, stops = span.stretches()
    before, after = take(stops, slice(0, -1)), take(starts, slice(1, None))
    gaps_s = after.times - before.times
    if len(gaps_s):
        apart_m = sum(np.linalg.norm(span.separation(at)[:, :3], axis=1) for at in (before, after))
        speed_mps = sum(np.linalg.norm(span.states(k, before)[:, 3:], axis=1) for k in (0, 1))
        unsafe = apart_m < 1.5 * speed_mps * gaps_s + 2.0 * _GAP_MARGIN_M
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
            yield Caveat(
                "encounter-cut-off",
                f"The encounter at {_utc(each.peak_time or each.tca)} is cut off by the end of a "
                "file or a segment, so only a part of its risk is counted.",
                doubt=bool(max(part, whole) > max(_NOTABLE_PC, 0.1 * nc)),
            )


def _utc(t: float) -> str:
    return f"{format_time(float(t), 0)} UTC"
