"""Writes OEMs in KVN."""

from collections.abc import Iterator, Sequence

from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.conventions import lower_triangle
from pcdesk.formats.syntax.kvn_lines import keyword_line, orbit_header, orbit_metadata

# Every digit is written, because a long thin covariance loses its short axes when rounded.
_STATE = " ".join(["%r"] * 6)
_TRIANGLE = "\n".join(" ".join(["%r"] * row) for row in range(1, 7))


def write_oem(ephemeris: Ephemeris, comments: Sequence[str] = ()) -> str:
    """Writes version 2.0, in EME2000 and UTC, with times to the microsecond."""
    lines = orbit_header("OEM", comments, ephemeris.created, ephemeris.originator)
    for segment in ephemeris.segments:
        lines += ["", "META_START", *orbit_metadata(ephemeris.name, ephemeris.designator)]
        lines += _segment(segment)
    return "\n".join(lines) + "\n"


def _segment(segment: Segment) -> Iterator[str]:
    yield keyword_line("START_TIME", format_time(segment.times[0], 6))
    yield keyword_line(
        "USEABLE_START_TIME", format_time(max(segment.usable_start, segment.times[0]), 6)
    )
    yield keyword_line(
        "USEABLE_STOP_TIME", format_time(min(segment.usable_stop, segment.times[-1]), 6)
    )
    yield keyword_line("STOP_TIME", format_time(segment.times[-1], 6))
    yield "META_STOP\n"
    for time, state in zip(segment.times.tolist(), segment.states / 1e3, strict=True):
        yield f"{format_time(time, 6)} {_STATE % tuple(state.tolist())}"
    if len(segment.cov_times):
        yield "\nCOVARIANCE_START"
        triangles = lower_triangle(segment.covs) / 1e6
        for time, triangle in zip(segment.cov_times.tolist(), triangles, strict=True):
            yield f"EPOCH = {format_time(time, 6)}\nCOV_REF_FRAME = EME2000"
            yield _TRIANGLE % tuple(triangle.tolist())
        yield "COVARIANCE_STOP"
