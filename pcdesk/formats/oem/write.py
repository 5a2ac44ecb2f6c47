"""Writes OEMs in KVN."""

from collections.abc import Iterator, Sequence

from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.oem.trial import trial_comments
from pcdesk.formats.syntax.kvn_lines import keyword_line
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, check_frame, ephemeris_orientation
from pcdesk.formats.writing.headers import caveat_comments, orbit_header, orbit_metadata
from pcdesk.formats.writing.strict_kvn import row_text


def write_oem(
    ephemeris: Ephemeris, comments: Sequence[str] = (), frame: str = DEFAULT_FRAME
) -> str:
    """Writes version 2.0 in UTC, with times to the microsecond.

    `frame` is EME2000, GCRF, ITRF, TEME or TOD.
    """
    check_frame("oem", frame)
    turned = caveat_comments(ephemeris_orientation(ephemeris, frame))
    comments = [*trial_comments(ephemeris), *comments, *turned]
    lines = orbit_header("OEM", "2.0", comments, ephemeris.created, ephemeris.originator)
    for segment in ephemeris.segments:
        lines += ["", "META_START", *orbit_metadata(ephemeris.name, ephemeris.designator, frame)]
        lines.append(keyword_line("START_TIME", format_time(segment.times[0], 6)))
        lines += usable_lines(segment)
        lines += [keyword_line("STOP_TIME", format_time(segment.times[-1], 6)), "META_STOP\n"]
        lines += state_lines(segment, frame)
        lines += _covariance_lines(segment, frame)
    return "\n".join(lines) + "\n"


def usable_span(segment: Segment) -> tuple[float, float]:
    return max(segment.usable_start, segment.times[0]), min(segment.usable_stop, segment.times[-1])


def usable_lines(segment: Segment) -> list[str]:
    ends = zip(("USEABLE_START_TIME", "USEABLE_STOP_TIME"), usable_span(segment), strict=True)
    return [keyword_line(key, format_time(time, 6)) for key, time in ends]


def state_lines(segment: Segment, frame: str) -> Iterator[str]:
    states = frames.states_from_inertial(frame, segment.times, segment.states) / 1e3
    for time, state in zip(segment.times.tolist(), states.tolist(), strict=True):
        yield f"{format_time(time, 6)} {row_text(state)}"


def _covariance_lines(segment: Segment, frame: str) -> Iterator[str]:
    if not len(segment.cov_times):
        return
    # In turning axes, a covariance of position alone would gain velocity terms that nobody gave.
    if frame == "ITRF" and not segment.covs[:, 3:, 3:].any(axis=(1, 2)).all():
        frame = DEFAULT_FRAME
    covs = frames.covariances_from_inertial(frame, segment.cov_times, segment.covs)
    yield "\nCOVARIANCE_START"
    for time, cov in zip(segment.cov_times.tolist(), (covs / 1e6).tolist(), strict=True):
        yield f"EPOCH = {format_time(time, 6)}\nCOV_REF_FRAME = {frame}"
        yield from (row_text(row[:count]) for count, row in enumerate(cov, 1))
    yield "COVARIANCE_STOP"
