"""The one time scale: seconds of TT since J2000, as a float (resolution 0.1 µs).

Leap seconds come from pyerfa's table. Times before 1972 take the offset of 1972.
"""

import math
import re
import time
from bisect import bisect_right
from datetime import date, datetime, timedelta

import erfa
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.constants import DAY_S

J2000_JD = 2451545.0
TT_MINUS_TAI_S = 32.184
# TT minus the clock, for the scales without leap seconds. TDB stays within 1.7 ms of TT.
UNIFORM_SCALES = {"TT": 0.0, "TAI": TT_MINUS_TAI_S, "GPS": TT_MINUS_TAI_S + 19.0}

_NOON = datetime(2000, 1, 1, 12)
_FIRST_DAY = _NOON.toordinal()
_UNIX_AT_NOON = 946728000.0
_TIME = re.compile(
    r"(\d{4})-(?:(\d\d)-(\d\d)|(\d{3}))"
    r"(?:[Tt ]\s*(\d\d?):(\d\d)(?::(\d\d(?:\.\d*)?))?)?"
    r"\s*(?:Z|z|UTC|([+-])(\d\d):?(\d\d))?",
    re.ASCII,
)


def _midnight(day: date) -> float:
    return (day.toordinal() - _FIRST_DAY - 0.5) * DAY_S


_LEAPS = [row for row in erfa.leap_seconds.get().tolist() if row[0] >= 1972]
_STEP_CLOCK = [_midnight(date(year, month, 1)) for year, month, _ in _LEAPS]
_STEP_OFFSET = [tai_minus_utc + TT_MINUS_TAI_S for _, _, tai_minus_utc in _LEAPS]
_STEP_TT = [clock + offset for clock, offset in zip(_STEP_CLOCK, _STEP_OFFSET, strict=True)]


def _offset(steps: list[float], at: float) -> float:
    return _STEP_OFFSET[max(bisect_right(steps, at) - 1, 0)]


def parse_time(text: str, scale: str = "UTC") -> float:
    """Read a calendar or day-of-year time of CCSDS or ISO 8601. Raises UnusableValue."""
    match = _TIME.fullmatch(text.strip())
    if match is None:
        raise UnusableValue(f"{text!r} is not a time like 2026-01-31T12:00:00.000")
    year, month, day, day_of_year, hour, minute, second, sign, zone_h, zone_min = match.groups()
    hours, minutes, seconds = int(hour or 0), int(minute or 0), float(second or 0)
    try:
        when = date(int(year), int(month or 1), int(day or 1))
        if day_of_year:
            when += timedelta(int(day_of_year) - 1)
    except (ValueError, OverflowError):
        when = None
    if when is None or when.year != int(year) or hours > 23 or minutes > 59 or seconds >= 61:
        raise UnusableValue(f"{text!r} is not a time that exists")
    clock = _midnight(when) + hours * 3600 + minutes * 60
    if sign:
        clock -= int(sign + "1") * (int(zone_h) * 3600 + int(zone_min) * 60)
    # The offset is that of the whole minute, so that 23:59:60 falls before the step.
    offset = _offset(_STEP_CLOCK, clock) if scale == "UTC" else UNIFORM_SCALES[scale]
    return clock + (seconds + offset)


def from_clock(clock_s: Array, scale: str = "UTC") -> Array:
    """Convert clock readings: seconds since 2000-01-01T12:00 with every day 86,400 s long."""
    if scale != "UTC":
        return clock_s + UNIFORM_SCALES[scale]
    step = np.maximum(np.searchsorted(_STEP_CLOCK, clock_s, side="right") - 1, 0)
    return clock_s + np.asarray(_STEP_OFFSET)[step]


def utc_clock(t: Array | float) -> Array:
    """The inverse of `from_clock` for UTC."""
    step = np.maximum(np.searchsorted(_STEP_TT, t, side="right") - 1, 0)
    return t - np.asarray(_STEP_OFFSET)[step]


def to_datetime(t: float) -> datetime:
    """UTC without a zone. A leap second reads as the second after it."""
    return _NOON + timedelta(seconds=t - _offset(_STEP_TT, t))


def format_time(t: float, digits: int = 3) -> str:
    """ISO 8601 in UTC without a zone letter, with up to six decimals."""
    scale = 10**digits
    step = max(bisect_right(_STEP_TT, t + 0.5 / scale) - 1, 0)
    whole, fraction = divmod(math.floor((t - _STEP_OFFSET[step]) * scale + 0.5), scale)
    leap = step + 1 < len(_STEP_CLOCK) and whole >= _STEP_CLOCK[step + 1]
    text = (_NOON + timedelta(seconds=whole - leap)).isoformat()
    if leap:
        text = text[:-2] + "60"
    return f"{text}.{fraction:0{digits}d}" if digits else text


def now() -> float:
    clock = time.time() - _UNIX_AT_NOON
    return clock + _offset(_STEP_CLOCK, clock)
