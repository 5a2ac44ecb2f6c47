"""A block of CCSDS keywords with the line of each, and the checked reading of its values."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.errors import Refusal, quoted

# Keyword, value, unit and line. A named tuple would cost too much on every line read.
Field = tuple[str, str, str, int]

# This is far above any quantity in a message, and far below where products overflow.
LARGEST = 1e60
NULLS = frozenset({"", "NULL", "NONE", "NIL", "N/A"})
# A spreadsheet writes one of these where a formula failed. It starts like a comment, but is data.
FAILED_CELL = re.compile(r"#(?:N/A\b|[A-ZÀ-Ý][A-ZÀ-Ý/0_]{1,15}[!?](?!\S))")
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)


@dataclass(slots=True)
class Block:
    title: str  # names it in errors: "OBJECT1", "the header"
    line: int  # where it starts
    values: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)

    @classmethod
    def of_row(cls, title: str, line: int, values: dict[str, str]) -> "Block":
        return cls(title, line, values, lines=dict.fromkeys(values, line))

    @property
    def last_line(self) -> int:
        return max(self.lines.values(), default=self.line)

    def put(self, key: str, value: str, unit: str, line: int) -> None:
        """Add a keyword. It may be repeated only with the same value."""
        if self.values.setdefault(key, value) != value:
            cause = f"{key} is given twice in {self.title}, first on line {self.lines[key]}"
            raise Refusal(line, cause)
        self.lines.setdefault(key, line)
        if unit:
            self.units[key] = unit

    def refusal(self, key: str, cause: str) -> Refusal:
        return Refusal(self.lines.get(key, self.line), cause)

    def stated(self, key: str) -> str | None:
        """The value, unless it is absent or a word for nothing."""
        value = self.values.get(key)
        return value if value and (len(value) > 4 or value.upper() not in NULLS) else None

    def text(self, key: str) -> str:
        value = self.values.get(key)
        if not value:
            raise self.refusal(key, f"{key} is missing from {self.title}")
        return value

    def time(self, key: str, scale: str = "UTC") -> float:
        return read_time(self.text(key), scale, self.lines.get(key, self.line), key)

    def number(self, key: str, unit: str) -> float:
        """A value that must be there, in `unit` if it states one."""
        text, stated = self.text(key), self.units.get(key)
        if stated and stated != unit and plain_unit(stated) not in (plain_unit(unit), "n/a"):
            raise self.refusal(key, f"{key} is in [{stated[:30]}], but must be in [{unit}]")
        return read_number(text, self.lines[key], key)

    def optional(self, key: str, unit: str) -> float | None:
        value = self.stated(key)
        return None if value is None or value.upper() == "NAN" else self.number(key, unit)

    def numbers(self, keys: Sequence[str], units: Sequence[str]) -> list[float]:
        """Reads all at once for speed, and one by one only to name the keyword at fault."""
        if tuple(map(self.units.get, keys, units)) == units:
            try:
                return read_numbers(list(map(self.values.__getitem__, keys)), self.line, "")
            except (KeyError, Refusal):
                pass
        return [self.number(key, unit) for key, unit in zip(keys, units, strict=True)]


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def read_number(text: str, line: int, what: str) -> float:
    if not is_number(text):
        hint = "; write it with a decimal point and no separators" if "," in text else ""
        raise Refusal(line, f"{what} is {quoted(text)}, which is not a number{hint}")
    number = float(text.lower().replace("d", "e"))
    if abs(number) >= LARGEST:
        raise Refusal(line, f"{what} is {quoted(text)}, which is too large to be real")
    return number


def read_numbers(texts: Sequence[str], line: int, what: str) -> list[float]:
    try:
        numbers = list(map(float, texts))
    except ValueError:
        numbers = [math.nan]
    if math.hypot(*numbers) < LARGEST and "_" not in "".join(texts):  # float takes "nan" and "1_0"
        return numbers
    return [read_number(text, line, what) for text in texts]


def read_time(text: str, scale: str, line: int, what: str) -> float:
    if ":" not in text or len(text) > 60:
        raise Refusal(line, f"{what}: {quoted(text)} is not a time like 2026-01-31T12:00:00.000")
    try:
        time = parse_time(text, scale)
    except UnusableValue as error:
        raise Refusal(line, f"{what}: {error}") from None
    if not "1900" <= text.lstrip()[:4] < "2300":
        raise Refusal(line, f"{what}: {quoted(text)} is not between the years 1900 and 2300")
    return time


def plain_unit(unit: str) -> str:
    unit = re.sub(r"[\s*^()]", "", unit.lower()).replace("²", "2").replace("sec", "s")
    return re.sub(r"met(er|re)s?", "m", unit).replace("kilo", "k")
