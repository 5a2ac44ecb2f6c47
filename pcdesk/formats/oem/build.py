"""Turns drafts into an Ephemeris, with every check that does not depend on the syntax."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.identity import Identity
from pcdesk.formats.oem import covariance
from pcdesk.formats.oem.draft import LINE, STATE, TIME, SegmentDraft
from pcdesk.formats.syntax.fields import Block

_SAME_PATH_M = 20.0  # two segments of one orbit differ by less where they overlap


def build(
    header: Block, drafts: list[SegmentDraft], caveats: list[Caveat], *, first_holds: bool = False
) -> Ephemeris:
    if not drafts:
        raise Refusal(header.line, "the ephemeris has no segment: there is no metadata block")
    _check_agreement(drafts)
    version = header.stated("CCSDS_OEM_VERS")
    if version and version.partition(".")[0] not in ("1", "2", "3"):
        text = f"OEM version {quoted(version)} is not known; it was read as 3.0."
        caveats.append(Caveat("version-unknown", text))
    name, designator = conventions.read_identity(drafts[0].meta, caveats)
    segments = [segment for draft in drafts for segment in _segments(draft, name, caveats)]
    if not segments:
        raise Refusal(drafts[0].meta.line, "no segment has two states within its usable times")
    caveats += conventions.time_caveats(drafts[0].scale, max(s.times[-1] for s in segments))
    return Ephemeris(
        name=name,
        designator=designator,
        segments=tuple(_without_overlap(segments, caveats, first_holds)),
        originator=header.values.get("ORIGINATOR", ""),
        created=conventions.read_creation(header, caveats),
        earth_fixed=any(draft.frame in frames.EARTH_FIXED for draft in drafts),
        caveats=distinct(caveats),
    )


def _check_agreement(drafts: list[SegmentDraft]) -> None:
    first = drafts[0]
    objects: set[Identity] = set()
    for draft in drafts:
        conventions.check_centre(draft.meta, "CENTER_NAME")
        if draft.scale != first.scale:
            cause = f"TIME_SYSTEM changes from {first.scale} to {draft.scale} within the file"
            raise draft.meta.refusal("TIME_SYSTEM", cause)
        objects.add(own := Identity.of(draft.meta))
        if others := sorted(other for other in objects if not own.is_same(other)):
            cause = (
                f"this segment is of another object, {own}, than an earlier one, {others[0]}: "
                "give each object its own file"
            )
            raise draft.meta.refusal("OBJECT_NAME", cause)


def _segments(draft: SegmentDraft, name: str, caveats: list[Caveat]) -> list[Segment]:
    """One segment, or several where the draft gives a time twice to mark an impulse."""
    table = _checked_table(draft)
    times = table[:, TIME]
    frame_times = conventions.frame_time(draft.meta, draft.frame, draft.scale, times)
    states = frames.states_to_inertial(draft.frame, frame_times, table[:, STATE] * 1e3)
    if not (turning := np.cross(states[:, :3], states[:, 3:]).any(axis=1)).all():
        raise Refusal(int(table[np.argmin(turning), LINE]), conventions.NO_ORBIT)
    caveats += conventions.orbit_caveats(states[np.argmin(_squares(states[:, :3]))], name)
    start, stop = _usable_span(draft, times, caveats)
    cov_table = covariance.checked_table(draft, times, caveats)
    edges = [0, *(np.flatnonzero(np.diff(times) == 0) + 1).tolist(), len(times)]
    segments = []
    for first, last in pairwise(edges):
        own_times, own_states = times[first:last].copy(), states[first:last]
        usable = max(start, float(own_times[0])), min(stop, float(own_times[-1]))
        if usable[0] >= usable[1]:
            text = f"The segment at line {table[first, LINE]:.0f} has no usable span."
            caveats.append(Caveat("segment-unusable", text))
            continue
        cov_times, covs = covariance.inertial(draft, cov_table, own_times, own_states)
        segments.append(
            Segment(
                times=own_times,
                states=np.ascontiguousarray(own_states),
                cov_times=cov_times,
                covs=covs,
                usable_start=usable[0],
                usable_stop=usable[1],
            )
        )
    return segments


def _checked_table(draft: SegmentDraft) -> Array:
    """The states in order of time, without exact repeats."""
    table = np.frombuffer(draft.states).reshape(-1, STATE.stop)
    if not len(table):
        raise Refusal(draft.meta.line, "the segment that starts here has no states")
    states_km = table[:, STATE]
    for row in np.argmax(_squares(states_km[:, :3])), np.argmax(_squares(states_km[:, 3:])):
        conventions.check_state_km(states_km[row], int(table[row, LINE]))
    steps = np.diff(table[:, TIME])
    if len(steps) and (steps < 0).all():  # propagated backwards
        return table[::-1]
    if (steps < 0).any():
        line = int(table[np.argmax(steps < 0) + 1, LINE])
        raise Refusal(line, "this state is earlier than the one before it")
    repeats = np.flatnonzero(steps == 0) + 1
    same = (states_km[repeats] == states_km[repeats - 1]).all(axis=1)
    return np.delete(table, repeats[same], axis=0) if same.any() else table


def _squares(vectors: Array) -> Array:
    return np.einsum("ij,ij->i", vectors, vectors)


def _usable_span(draft: SegmentDraft, times: Array, caveats: list[Caveat]) -> tuple[float, float]:
    def stated(*keys: str) -> float | None:
        key = next(filter(draft.meta.stated, keys), None)
        return None if key is None else draft.meta.time(key, draft.scale)

    start = stated("USEABLE_START_TIME", "USABLE_START_TIME")
    stop = stated("USEABLE_STOP_TIME", "USABLE_STOP_TIME")
    declared_stop = stated("STOP_TIME")
    if declared_stop is not None and times[-1] < declared_stop - 1.0:
        text = (
            f"The states end at {format_time(times[-1], 0)}, before the stated stop time of "
            f"{format_time(declared_stop, 0)}: the file may be cut short."
        )
        # A stop time may fall short of the next step, and then no state is missing.
        step_s = float(times[-1] - times[-2]) if len(times) > 1 else 0.0
        missing_s = min(declared_stop, np.inf if stop is None else stop) - float(times[-1])
        caveats.append(Caveat("states-end-early", text, doubt=missing_s > 0.99 * step_s))
    return -np.inf if start is None else start, np.inf if stop is None else stop


def _without_overlap(
    segments: list[Segment], caveats: list[Caveat], first_holds: bool
) -> list[Segment]:
    """Where two segments cover the same time, the later in the list holds, or else the first."""
    if all(a.usable_stop <= b.usable_start for a, b in pairwise(segments)):
        return segments
    kept: list[Segment] = []
    for new in segments[::-1] if first_holds else segments:
        pieces = [new]
        for old in kept:
            if old.usable_stop <= new.usable_start or new.usable_stop <= old.usable_start:
                pieces.append(old)
                continue
            caveats.append(_overlap_caveat(old, new, first_holds))
            if old.usable_start < new.usable_start:
                pieces.append(replace(old, usable_stop=new.usable_start))
            if new.usable_stop < old.usable_stop:
                pieces.append(replace(old, usable_start=new.usable_stop))
        kept = pieces
    return sorted(kept, key=lambda segment: segment.usable_start)


def _overlap_caveat(old: Segment, new: Segment, first_holds: bool) -> Caveat:
    """A segment that branches off another is a burn. One that lies apart from it, or replaces
    all of it with another path, may be another object or another plan."""
    times = [max(old.usable_start, new.usable_start)]
    if new.usable_start <= old.usable_start:
        times.append(min(old.usable_stop, new.usable_stop))
    ours, theirs = (
        covariance.states_at(np.array(times), each.times, each.states) for each in (old, new)
    )
    apart_m = float(np.linalg.norm(ours[:, :3] - theirs[:, :3], axis=1).max())
    radius_m, speed_mps = np.linalg.norm(ours[0].reshape(2, 3), axis=1).tolist()
    step_s = max(float(np.diff(each.times).max()) for each in (old, new))
    cubic_error_m = radius_m * (step_s * speed_mps / max(radius_m, 1.0)) ** 4 / 384
    used = "the first, unless it is a trial," if first_holds else "the one further down the file"
    text = f"Segments overlap in time; {used} is used."
    if apart_m <= _SAME_PATH_M + 2 * cubic_error_m:
        return Caveat("segments-overlap", text)
    text += f" They are {apart_m:,.0f} m apart, and the other's risk is not computed."
    return Caveat("segments-overlap", text, doubt=True)
