"""Reads Leap_Second.dat."""

import re
from datetime import date

from pcdesk.engine.orbit.iers import LeapSeconds
from pcdesk.engine.orbit.time import MJD_ZERO
from pcdesk.formats.errors import Refusal, quoted

FIRST_DAY, _FIRST_S = 41317, 10  # 1 January 1972
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXPIRY = re.compile(rb"File expires on +(\d\d?) +([A-Za-z]{3})[a-z]* +(\d{4})")
_ROW = re.compile(rb"(?m)^ *(\d{5})\.0* +(\d\d?) +(\d\d?) +(\d{4}) +(\d\d?)\s*$")


def recognises(head: bytes) -> bool:
    return _ROW.search(head) is not None


def parse(data: bytes) -> LeapSeconds:
    days: list[int] = []
    offsets: list[int] = []
    expires = None
    for number, line in enumerate(data.splitlines(), 1):
        try:
            if expiry := _EXPIRY.search(line):
                month = _MONTHS.index(expiry[2].decode().lower()) + 1
                expires = _day(int(expiry[3]), month, int(expiry[1]))
            elif line.strip() and not line.lstrip().startswith(b"#"):
                row = _ROW.match(line)
                mjd, day, month, year, offset = map(int, row.groups() if row else ())
                if mjd != _day(year, month, day):
                    raise Refusal(number, f"MJD {mjd} is not the date beside it")
                if not days and (mjd, offset) != (FIRST_DAY, _FIRST_S):
                    raise Refusal(number, "the table does not start with 10 s on 1 January 1972")
                if days and (mjd <= days[-1] or abs(offset - offsets[-1]) != 1):
                    raise Refusal(number, "this is not one leap second after the line before it")
                days.append(mjd)
                offsets.append(offset)
        except ValueError:
            found = quoted(line.decode("ascii", "replace").strip())
            raise Refusal(number, f"expected a date of Leap_Second.dat, found {found}") from None
    if not days or expires is None:
        raise Refusal(None, "the table, or the line 'File expires on', is missing")
    return LeapSeconds(tuple(days), tuple(offsets), expires)


def _day(year: int, month: int, day: int) -> int:
    return (date(year, month, day) - MJD_ZERO).days
