"""The fast path of the OEM and OCM readers: runs of plainly written records, read by compiled code.

A kernel that reads one thing returns the position after it, or -1 if the text is anything else.
Numbers are within two units in the last place of what `float` gives.
"""

from array import array

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.time import tt_minus
from pcdesk.formats.oem.draft import COV, FRAME, LINE, OWN_FRAME, STATE, TIME, SegmentDraft
from pcdesk.formats.syntax.fields import LARGEST

Bytes = NDArray[np.uint8]

_BATCH = 4096
_WINDOW_CHARS = 1 << 19  # the text is turned into bytes a piece at a time, to spare a whole copy
_PADDING = bytes(32)  # matches nothing, so that no kernel reads past the end
_TAB, _NEWLINE, _SPACE, _PLUS, _MINUS, _POINT, _ZERO, _COLON, _EQUALS, _T, _Z = b"\t\n +-.0:=TZ"
_SMALL_E, _LARGE_E = b"eE"
_EPOCH = np.frombuffer(b"EPOCH", np.uint8)
_COV_REF_FRAME = np.frombuffer(b"COV_REF_FRAME", np.uint8)
_POWERS = np.array([float(f"1e{exponent}") for exponent in range(200)])
_MONTH_STARTS = np.array([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365])


class Scanner:
    """Each method adds records to a draft, and returns the position and line that it reached."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._start, self._window = 0, self._bytes_from(0)
        self._states = np.empty((_BATCH, STATE.stop))
        self._covs = np.empty((_BATCH, COV.stop))
        self._seconds = np.empty(_BATCH)

    def states(self, at: int, line: int, draft: SegmentDraft) -> tuple[int, int]:
        while True:
            i = self._in_window(at)
            i, line, count = _states(self._window, i, line, self._states, self._seconds)
            if not count:
                return at, line
            at = self._start + i
            draft.states.frombytes(self._timed(self._states[:count], draft.scale))

    def covariances(self, at: int, line: int, draft: SegmentDraft) -> tuple[int, int]:
        """Reads the covariances that name no frame, or that spell it as the last one did."""
        spelling, code = draft.last_cov_frame
        name = np.frombuffer(spelling.encode(), np.uint8)
        while True:
            i = self._in_window(at)
            i, line, count = _covariances(
                self._window, i, line, name, code, self._covs, self._seconds
            )
            if not count:
                return at, line
            at = self._start + i
            draft.covs.frombytes(self._timed(self._covs[:count], draft.scale))

    def rows(
        self, at: int, line: int, terms: int, scale: str, zero: float, rows: "array[float]"
    ) -> tuple[int, int]:
        """Reads lines of `terms` numbers, each after a date or after its seconds from `zero`."""
        table = np.empty((_BATCH, STATE.start + terms))
        for dated in (True, False):
            while True:
                i = self._in_window(at)
                i, line, count = _rows(self._window, i, line, dated, table, self._seconds)
                if not count:
                    break
                at, part = self._start + i, table[:count]
                if not dated:
                    part[:, TIME] += zero
                rows.frombytes(self._timed(part, scale) if dated else part.tobytes())
        return at, line

    def _in_window(self, at: int) -> int:
        """Move the window on when it is half used. A record that it cuts has no line end."""
        if at - self._start > _WINDOW_CHARS // 2:
            self._start, self._window = at, self._bytes_from(at)
        return at - self._start

    def _bytes_from(self, start: int) -> Bytes:
        piece = self._text[start : start + _WINDOW_CHARS]
        return np.frombuffer(piece.encode("ascii", "replace") + _PADDING, np.uint8)

    def _timed(self, table: Array, scale: str) -> bytes:
        """Add the seconds and the scale's offset in the order of `parse_time`, to round alike."""
        minutes = table[:, TIME]
        offsets = tt_minus(scale, minutes)
        minutes += self._seconds[: len(table)] + offsets
        return table.tobytes()


@kernel
def _states(text: Bytes, at: int, line: int, table: Array, seconds: Array) -> tuple[int, int, int]:
    for count in range(len(table)):
        i, blank = _next_line(text, at)
        i, table[count, TIME], seconds[count] = _time(text, i)
        if i < 0 or (text[i] != _SPACE and text[i] != _TAB):
            return at, line, count
        terms = 0
        i = _spaces(text, i)
        while i >= 0 and text[i] != _NEWLINE:
            i, number = _number(text, i)
            if terms < 6:
                table[count, STATE.start + terms] = number
            terms += 1
        if i < 0 or (terms != 6 and terms != 9):
            return at, line, count
        at, line = i + 1, line + blank + 1
        table[count, LINE] = line
    return at, line, len(table)


@kernel
def _rows(
    text: Bytes, at: int, line: int, dated: bool, table: Array, seconds: Array
) -> tuple[int, int, int]:
    for count in range(len(table)):
        i, blank = _next_line(text, at)
        if dated:
            i, table[count, TIME], seconds[count] = _time(text, i)
            i = _spaces(text, i) if i >= 0 and (text[i] == _SPACE or text[i] == _TAB) else -1
        else:
            i, table[count, TIME] = _number(text, i)
        for column in range(STATE.start, table.shape[1]):
            i, table[count, column] = _number(text, i)
        i = _line_end(text, i)
        if i < 0:
            return at, line, count
        at, line = i, line + blank + 1
        table[count, LINE] = line
    return at, line, len(table)


@kernel
def _covariances(
    text: Bytes, at: int, line: int, frame: Bytes, code: int, table: Array, seconds: Array
) -> tuple[int, int, int]:
    for count in range(len(table)):
        i, lines = _next_line(text, at)
        table[count, LINE] = line + lines + 1
        i, table[count, TIME], seconds[count] = _time(text, _keyword(text, i, _EPOCH))
        i = _line_end(text, i)
        table[count, FRAME] = OWN_FRAME
        value = _keyword(text, _spaces(text, i), _COV_REF_FRAME) if i >= 0 else -1
        if value >= 0:
            i = _line_end(text, _word(text, value, frame))
            table[count, FRAME] = code
            lines += 1
        column = COV.start
        for row in range(1, 7):
            i = _spaces(text, i)
            for _ in range(row):
                i, table[count, column] = _number(text, i)
                column += 1
            i = _line_end(text, i)
        if i < 0:
            return at, line, count
        at, line = i, line + lines + 7
    return at, line, len(table)


@kernel
def _spaces(text: Bytes, i: int) -> int:
    while i >= 0 and (text[i] == _SPACE or text[i] == _TAB):
        i += 1
    return i


@kernel
def _line_end(text: Bytes, i: int) -> int:
    i = _spaces(text, i)
    return i + 1 if i >= 0 and text[i] == _NEWLINE else -1


@kernel
def _next_line(text: Bytes, i: int) -> tuple[int, int]:
    """The first character that is not white space, and the number of blank lines before it."""
    blank = 0
    while text[i] == _SPACE or text[i] == _TAB or text[i] == _NEWLINE:
        blank += text[i] == _NEWLINE
        i += 1
    return i, blank


@kernel
def _word(text: Bytes, i: int, word: Bytes) -> int:
    for k in range(len(word)):
        if text[i + k] != word[k]:
            return -1
    return i + len(word)


@kernel
def _keyword(text: Bytes, i: int, key: Bytes) -> int:
    i = _spaces(text, _word(text, i, key))
    return _spaces(text, i + 1) if i >= 0 and text[i] == _EQUALS else -1


@kernel
def _digits(text: Bytes, start: int, stop: int) -> int:
    """The whole number there, or -1."""
    number = 0
    for i in range(start, stop):
        if not _ZERO <= text[i] <= _ZERO + 9:
            return -1
        number = 10 * number + (text[i] - _ZERO)
    return number


@kernel
def _decimal(text: Bytes, i: int) -> tuple[int, int, int]:
    """Digits with at most one point: the first 18 that count, and their power of ten."""
    mantissa, exponent, start = 0, 0, i
    while _ZERO <= text[i] <= _ZERO + 9:
        if mantissa < 10**17:
            mantissa = 10 * mantissa + (text[i] - _ZERO)
        else:
            exponent += 1
        i += 1
    if text[i] == _POINT:
        i, start = i + 1, start + 1
        while _ZERO <= text[i] <= _ZERO + 9:
            if mantissa < 10**17:
                mantissa, exponent = 10 * mantissa + (text[i] - _ZERO), exponent - 1
            i += 1
    return i if i > start else -1, mantissa, exponent


@kernel
def _number(text: Bytes, i: int) -> tuple[int, float]:
    """A number and the spaces after it."""
    if i < 0:
        return -1, 0.0
    negative = text[i] == _MINUS
    i, mantissa, exponent = _decimal(text, i + (negative or text[i] == _PLUS))
    if i >= 0 and (text[i] == _SMALL_E or text[i] == _LARGE_E):
        sign = -1 if text[i + 1] == _MINUS else 1
        i = start = i + 1 + (sign < 0 or text[i + 1] == _PLUS)
        while i < start + 3 and _ZERO <= text[i] <= _ZERO + 9:
            i += 1
        exponent += sign * _digits(text, start, i)
        i = i if i > start else -1
    if i < 0 or abs(exponent) >= len(_POWERS):
        return -1, 0.0
    size = mantissa * _POWERS[exponent] if exponent > 0 else mantissa / _POWERS[-exponent]
    end = _spaces(text, i)
    if size >= LARGEST or (end == i and text[i] != _NEWLINE):
        return -1, 0.0
    return end, -size if negative else size


@kernel
def _day(text: Bytes, i: int) -> tuple[int, int]:
    """A calendar or day-of-year date, as days since 2000-01-01."""
    year = _digits(text, i, i + 4)
    if not 1901 <= year <= 2099 or text[i + 4] != _MINUS:  # where every fourth year is long
        return -1, 0
    leap = 1 if year % 4 == 0 else 0
    if text[i + 7] == _MINUS:
        month, day = _digits(text, i + 5, i + 7), _digits(text, i + 8, i + 10)
        if not 1 <= month <= 12:
            return -1, 0
        first = _MONTH_STARTS[month - 1] + leap * (month > 2)
        last, end = _MONTH_STARTS[month] + leap * (month > 1), i + 10
    else:
        day, first, last, end = _digits(text, i + 5, i + 8), 0, 365 + leap, i + 8
    days = 365 * (year - 2000) + (year - 1997) // 4 + first + day - 1
    return end if 1 <= day <= last - first else -1, days


@kernel
def _time(text: Bytes, i: int) -> tuple[int, float, float]:
    """The clock reading of the whole minute, and the seconds. A leap second stops the scan."""
    if i < 0:
        return -1, 0.0, 0.0
    i, days = _day(text, i)
    if i < 0 or text[i] != _T or text[i + 3] != _COLON or text[i + 6] != _COLON:
        return -1, 0.0, 0.0
    hours, minutes = _digits(text, i + 1, i + 3), _digits(text, i + 4, i + 6)
    if not (0 <= hours < 24 and 0 <= minutes < 60 and 0 <= _digits(text, i + 7, i + 9) < 60):
        return -1, 0.0, 0.0
    end, mantissa, exponent = _decimal(text, i + 7)
    if end > i + 40 or (end > i + 9 and text[i + 9] != _POINT):
        return -1, 0.0, 0.0
    clock_s = (days - 0.5) * 86400.0 + hours * 3600 + minutes * 60
    return end + (text[end] == _Z), clock_s, mantissa / _POWERS[-exponent]
