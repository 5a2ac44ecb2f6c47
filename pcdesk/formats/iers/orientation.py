"""Reads Earth orientation: finals2000A (Bulletin A), and the C04 series in both its layouts."""

import re
from typing import Any

import erfa
import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.orbit.iers import LeapSeconds, Orientation
from pcdesk.formats.errors import Refusal
from pcdesk.formats.iers.leap_seconds import FIRST_DAY

_FINALS = re.compile(rb"(?m)^[ \d]{6} \d{5}\.00 [IP] ")
_C04 = re.compile(rb"(?m)^ *\d{4} +\d\d? +\d\d? +(\d\d? +)?\d{5}(?:\.0+)? +-?\d*\.\d+ ")
_FINALS_COLUMNS = ((7, 15), (18, 27), (37, 46), (58, 68))  # MJD, x, y and UT1 - UTC
_POLE_FLAG, _UT1_FLAG, _WIDTH = 16, 57, 68
_MOST_DAILY_CHANGE = (0.05, 0.05, 0.01)  # of x and y in arcseconds, and of UT1 in seconds
_NOT_NUMBERS = "expected the MJD, the pole's x and y, and UT1-UTC; the line may be cut short"


def is_finals(head: bytes) -> bool:
    return _FINALS.search(head) is not None


def is_c04(head: bytes) -> bool:
    return _C04.search(head) is not None


def parse_finals(data: bytes, leaps: LeapSeconds) -> Orientation:
    text = np.array(data.splitlines(), f"S{_WIDTH}").view(np.uint8).reshape(-1, _WIDTH)
    # The file ends with days that have no values yet.
    rows = np.flatnonzero((text[:, _POLE_FLAG:] > ord(" ")).any(axis=1))
    text, lines = text[rows], rows + 1
    flags = text[:, [_POLE_FLAG, _UT1_FLAG]]
    whole = np.isin(flags, list(b"IP")).all(axis=1) & (text[:, -1] > ord(" "))
    _require(whole, lines, _NOT_NUMBERS)
    columns = [
        _numbers(text[:, start:stop].copy().view(f"S{stop - start}")[:, 0].tolist(), lines)
        for start, stop in _FINALS_COLUMNS
    ]
    return _table(np.array(columns), (flags == ord("I")).all(axis=1), lines, leaps)


def parse_c04(data: bytes, leaps: LeapSeconds) -> Orientation:
    first = _C04.search(data)
    if first is None:
        raise Refusal(None, "there is no line of the C04 series")
    start, skipped = 4 if first[1] else 3, data.count(b"\n", 0, first.start())
    rows = {
        number: line.split(None, start + 4)[start:]
        for number, line in enumerate(data[first.start() :].splitlines(), skipped + 1)
        if line.strip() and not line.startswith(b"#")
    }
    lines = np.array(list(rows))
    _require(np.array([len(row) > 4 for row in rows.values()]), lines, _NOT_NUMBERS)
    columns = np.array([_numbers([row[k] for row in rows.values()], lines) for k in range(4)])
    kept = ~(columns[0] < FIRST_DAY)
    return _table(columns[:, kept], np.ones(kept.sum(), bool), lines[kept], leaps)


def _numbers(words: list[bytes], lines: Indices) -> Array:
    values: list[float] = []
    try:
        values.extend(map(float, words))
    except ValueError:
        raise Refusal(int(lines[len(values)]), _NOT_NUMBERS) from None
    return np.array(values)


def _require(sound: Any, lines: Indices, cause: str) -> None:
    if not sound.all():
        raise Refusal(int(lines[np.argmin(sound)]), cause)


def _table(columns: Array, measured: Mask, lines: Indices, leaps: LeapSeconds) -> Orientation:
    days, x, y, ut1_minus_utc_s = columns
    if len(days) < 2 or not measured[0]:
        raise Refusal(None, "the file must hold two days since 1972, and start with a measured one")
    _require((days >= FIRST_DAY) & (days < 1e5), lines, "the MJD is out of range")
    _require(np.diff(days) == 1, lines[1:], "this is not the day after the line before it")
    in_range = (np.abs(columns[1:]) < 1).all(axis=0)
    _require(in_range, lines, "the pole is beyond 1 arcsecond, or UT1-UTC beyond 1 s")
    changes = np.diff(columns[1:])
    jumps = np.round(changes[2])
    changes[2] -= jumps
    smooth = (np.abs(changes.T) < _MOST_DAILY_CHANGE).all(axis=1)
    _require(smooth, lines[1:], "the values change by more than the Earth can in a day")
    offsets = np.array(leaps.tai_minus_utc_s)[np.searchsorted(leaps.days, days, "right") - 1]
    cause = "UT1-UTC steps by a leap second that is not known; load a newer Leap_Second.dat first"
    _require((jumps == 0) | (jumps == np.diff(offsets)), lines[1:], cause)
    # A prediction does not hold a leap second that was announced after it was made.
    unforeseen = np.append(0, np.cumsum((np.diff(offsets) - jumps) * ~measured[1:]))
    return Orientation(
        days=days,
        ut1_minus_tai_s=ut1_minus_utc_s - offsets + unforeseen,
        pole_x_rad=x * erfa.DAS2R,
        pole_y_rad=y * erfa.DAS2R,
        days_ahead=days - np.maximum.accumulate(days * measured),
    )
