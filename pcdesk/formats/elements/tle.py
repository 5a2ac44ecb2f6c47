"""Two-line element sets, with or without a line for the name."""

import calendar
import re
from collections.abc import Iterator

from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.elements.element_set import ElementSet, check_type, checked
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.fields import read_number

# The beginning of a first line, up to its epoch, or of a second, up to its eccentricity.
MARK = re.compile(
    r"^[ \t>]*+(?:1[ \t]++[A-Z]?\d{1,9}[A-Z]?[ \t]++(?:\d{2,5} *+[A-Z]{0,3}[ \t]++)?[ \d]{5}\.\d{8}"
    r"[ \t]|2[ \t]++[A-Z]?\d{1,9}(?:[ \t]++\d{1,3}\.\d{4}){2}[ \t]++\d{7,8}[ \t])",
    re.M | re.A,
)
_ELEMENT_LINE = re.compile(r"[12]\s+[A-Z]?\d+[A-Z]?(?:\s|$)", re.A)
_ALPHA_5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # the letters stand for 10 to 33
_NUMBER = re.compile(rf"([{_ALPHA_5}])(\d{{4}})| *\d+", re.A)
_EPOCH = re.compile(r"([ \d]\d) *(\d{1,3})(\.\d{8})", re.A)
_EXPONENTIAL = re.compile(r"([-+ ])( *\d+)([-+ 0])(\d)", re.A)
_ECCENTRICITY = re.compile(r" *\d+", re.A)
_COLUMNS = 69

_Line = tuple[int, str]


def element_sets(text: str) -> Iterator[ElementSet | Refusal]:
    """Text that is no element line is the name of the set below it, or is passed over."""
    name, first = "", None
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.lstrip(" \t>").rstrip()
        if not line or line.startswith("#"):
            continue
        kind = line[0] if _ELEMENT_LINE.match(line) else None
        if first is not None and kind != "2":
            yield _lacks_second(first)
            name, first = "", None
        if kind == "1":
            first = number, line
        elif kind is None:
            name = line.removeprefix("0 ").strip()
        else:
            try:
                if first is None:
                    raise Refusal(number, "line 2 of an element set has no line 1 above it")
                yield _element_set(name, first, (number, line))
            except Refusal as refusal:
                yield refusal
            name, first = "", None
    if first is not None:
        yield _lacks_second(first)


def catalogue_number(text: str) -> str | None:
    """The number in plain digits, from digits or from Alpha-5."""
    if (match := _NUMBER.fullmatch(text)) is None:
        return None
    if match[1]:
        return f"{_ALPHA_5.index(match[1]) + 10}{match[2]}"
    return text.lstrip(" 0") or "0"


def _lacks_second(first: _Line) -> Refusal:
    return Refusal(first[0], "line 1 of an element set has no line 2 below it")


def _element_set(name: str, first: _Line, second: _Line) -> ElementSet:
    (at, one), (below, two) = first, second
    # CelesTrak has sent second lines with an eighth digit of the eccentricity.
    extra = int(len(two) == _COLUMNS + 1 and two[26:34].isdecimal())
    _check_line(at, one, _COLUMNS)
    _check_line(below, two, _COLUMNS + extra)
    check_type(one[62], at)
    designator = catalogue_number(one[2:7])
    if designator is None:
        raise Refusal(at, f"{quoted(one[2:7])} is not a catalogue number")
    if catalogue_number(two[2:7]) != designator:
        raise Refusal(below, f"line 2 is of object {two[2:7]}, but line 1 is of {one[2:7]}")
    digits, rest = two[26 : 33 + extra], two[extra:]
    if not _ECCENTRICITY.fullmatch(digits):
        raise Refusal(below, f"the eccentricity is {quoted(digits)}, which is not all digits")
    if (two[7] + two[16] + two[25] + rest[33] + rest[42] + rest[51]).strip():
        raise Refusal(below, "the numbers are not in the columns of a two-line element set")
    return checked(
        ElementSet(
            name=name or designator,
            designator=designator,
            line=at,
            epoch=_epoch(one[18:32], at),
            mean_motion_rev_day=read_number(rest[52:63].strip(), below, "the mean motion"),
            eccentricity=int(digits) / 10 ** len(digits),
            inclination_deg=read_number(two[8:16].strip(), below, "the inclination"),
            node_deg=read_number(two[17:25].strip(), below, "the ascending node"),
            perigee_deg=read_number(rest[34:42].strip(), below, "the argument of perigee"),
            mean_anomaly_deg=read_number(rest[43:51].strip(), below, "the mean anomaly"),
            bstar=_bstar(one[53:61], at),
        )
    )


def _check_line(number: int, line: str, columns: int) -> None:
    if len(line) != columns:
        cause = f"the line has {len(line)} columns, not {columns}: is it cut, or spaced anew?"
        raise Refusal(number, cause)
    body = line[:-1]
    total = body.count("-") + sum(digit * body.count(str(digit)) for digit in range(1, 10))
    if line[-1] != str(total % 10):
        cause = f"the checksum is {quoted(line[-1])}, but the line gives {total % 10}"
        raise Refusal(number, f"{cause}: it is damaged or was edited")


def _epoch(text: str, line: int) -> float:
    if match := _EPOCH.fullmatch(text):
        year, day = 1957 + (int(match[1]) - 57) % 100, int(match[2])
        if 1 <= day <= 365 + calendar.isleap(year):
            return parse_time(f"{year}-{day:03d}") + float(match[3]) * 86400
    raise Refusal(line, f"the epoch {quoted(text)} is not a year and a day of that year")


def _bstar(text: str, line: int) -> float:
    """The field ` 11479-3` means 0.11479e-3."""
    if text.isspace():
        return 0.0
    if (match := _EXPONENTIAL.fullmatch(text)) is None:
        raise Refusal(line, f"the drag term B* is {quoted(text)}, which is not like ' 11479-3'")
    return float(f"{match[1]}.{match[2].replace(' ', '0')}e{match[3].strip()}{match[4]}")
