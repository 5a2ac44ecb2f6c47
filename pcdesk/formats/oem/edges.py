"""The edges of an ephemeris in plain text: a title, a signature, and a last line with no end."""

import re
from collections.abc import Sequence

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.errors import quoted

Line = tuple[int, list[str]]  # its number and its words

CUT_NUMBER = "the file ends in the middle of a number: it is cut short"
LINES_COMPARED = 20
_AMPLE_DECIMALS = 9  # further digits of a velocity in km/s change nothing
_DATA = re.compile(
    r"(?<!\S)(?:[-+]?\d*+[.,]\d++(?:[eEdD][-+]?\d++)?[ \t,;]++){3}[-+]?\d"
    r"|^[ \t]*+(?:\d{4}-[-\d]++T|\d{11}|CCSDS_|META_|COVARIANCE_|EPOCH[ \t]*=|stk\.v\.)"
    r"|[\0-\x08\ufffd]",
    re.M | re.I,
)
_ENDING = re.compile(r"[-+]?\d*\.?(\d*)(?:[eEdD][-+]?(\d*))?")


def worded_lines(text: str) -> list[Line]:
    return [(n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.split())]


def is_prose(text: str) -> bool:
    """Whether the text can be left out, because no part of it looks like data, even damaged."""
    return _DATA.search(text) is None


def left_out(where: str, number: int, line: str) -> Caveat:
    text = f"The text {where} the ephemeris is left out, from line {number}: {quoted(line)}."
    return Caveat("text-left-out", text)


def last_number_is_whole(rows: Sequence[Sequence[str]]) -> bool | None:
    """Judges the last row by how the rows above write their last numbers. None if they vary."""
    *above, last = rows
    columns = slice(max(len(last) - 3, 0), len(last))
    *others, (decimals, exponent) = (_digits(w) for row in (*above, last) for w in row[columns])
    if len(set(others)) == 1:
        return decimals >= others[0][0] and exponent >= others[0][1]
    if decimals >= _AMPLE_DECIMALS and not any(exponent for _, exponent in others):
        return True
    return None


def _digits(number: str) -> tuple[int, int]:
    """How many follow the point, and how many the exponent has."""
    match = _ENDING.fullmatch(number)
    return (len(match[1]), len(match[2] or "")) if match else (0, 0)
