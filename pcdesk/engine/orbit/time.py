"""The one time scale: seconds of TT since J2000, as a float (resolution 0.1 µs).

Leap seconds come from the IERS table in use. Times before 1972 take the offset of 1972.
"""

import math
import re
import time
from bisect import bisect_right
from datetime import date, datetime, timedelta
from typing import NamedTuple

import erfa
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import iers
from pcdesk.engine.orbit.constants import DAY_S

J2000_JD, J2000_MJD = 2451545.0, 51544.5
MJD_ZERO = date(1858, 11, 17)
TT_MINUS_TAI_S = 32.184
# TT minus the clock, for the scales that keep in step with it.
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


class _Steps(NamedTuple):
    """When each offset of TT from UTC begins, by the clock and in TT."""

    table: iers.LeapSeconds | None
    clock: list[float]
    tt: list[float]
    offsets: list[float]

    def offset(self, starts: list[float], at: float) -> float:
        return self.offsets[max(bisect_right(starts, at) - 1, 0)]

    def offsets_at(self, starts: list[float], at: Array | float) -> Array:
        return np.asarray(self.offsets)[np.maximum(np.searchsorted(starts, at, "right") - 1, 0)]


_latest_steps = _Steps(None, [], [], [])


def _steps() -> _Steps:
    global _latest_steps
    steps, table = _latest_steps, iers.tables().leap_seconds
    if steps.table is not table:
        clock = [(day - J2000_MJD) * DAY_S for day in table.days]
        offsets = [seconds + TT_MINUS_TAI_S for seconds in table.tai_minus_utc_s]
        tt = [start + offset for start, offset in zip(clock, offsets, strict=True)]
        steps = _latest_steps = _Steps(table, clock, tt, offsets)
    return steps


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
    steps = _steps()
    offset = steps.offset(steps.clock, clock) if scale == "UTC" else float(tt_minus(scale, clock))
    return clock + (seconds + offset)


def tt_minus(scale: str, clock_s: Array | float) -> Array | float:
    """TT minus a clock of UTC, TDB or one of UNIFORM_SCALES, when it reads `clock_s`."""
    if scale == "UTC":
        steps = _steps()
        return steps.offsets_at(steps.clock, clock_s)
    if scale != "TDB":
        return UNIFORM_SCALES[scale]
    # The series has 800 terms. A line between whole days is within 0.1 µs of it.
    days = np.asarray(clock_s) / DAY_S
    whole = np.union1d(np.floor(days), np.append(np.floor(days) + 1.0, 0.0))  # never empty
    return -np.interp(days, whole, erfa.dtdb(J2000_JD, whole, 0.0, 0.0, 0.0, 0.0))


def utc_clock(t: Array | float) -> Array:
    """UTC as seconds since 2000-01-01T12:00, with every day 86,400 s long."""
    steps = _steps()
    return t - steps.offsets_at(steps.tt, t)


def to_datetime(t: float) -> datetime:
    """UTC without a zone. A leap second reads as the second after it."""
    steps = _steps()
    return _NOON + timedelta(seconds=t - steps.offset(steps.tt, t))


def format_day(mjd: float) -> str:
    return (MJD_ZERO + timedelta(int(mjd))).isoformat()


def format_time(t: float, digits: int = 3) -> str:
    """ISO 8601 in UTC without a zone letter, with up to six decimals."""
    scale, steps = 10**digits, _steps()
    step = max(bisect_right(steps.tt, t + 0.5 / scale) - 1, 0)
    whole, fraction = divmod(math.floor((t - steps.offsets[step]) * scale + 0.5), scale)
    leap = step + 1 < len(steps.clock) and whole >= steps.clock[step + 1]
    text = (_NOON + timedelta(seconds=whole - leap)).isoformat()
    if leap:
        text = text[:-2] + "60"
    return f"{text}.{fraction:0{digits}d}" if digits else text


def now() -> float:
    clock, steps = time.time() - _UNIX_AT_NOON, _steps()
    return clock + steps.offset(steps.clock, clock)
