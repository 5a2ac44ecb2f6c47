"""Cuts an STK ephemeris into its keywords and its sections of numbers."""

import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem import edges
from pcdesk.formats.syntax.fields import Block, read_numbers

BEGIN = re.compile(r"^[ \t]*+BEGIN[ \t]++Ephemeris[ \t]*+(?:#.*)?$", re.M | re.I)
VERSION = re.compile(r"^[ \t]*+stk\.v\.\d", re.M | re.I)
BOUNDARIES = "SEGMENTBOUNDARYTIMES"
# How many numbers a record has, with its time.
STATES = {"EPHEMERISTIMEPOS": 4, "EPHEMERISTIMEPOSVEL": 7, "EPHEMERISTIMEPOSVELACC": 10}
COVARIANCES = {"COVARIANCETIMEPOS": 7, "COVARIANCETIMEPOSVEL": 22}
_WIDTHS = {BOUNDARIES: 1, **STATES, **COVARIANCES}
_UNUSED = ("TRENDINGCONTROLTIMES", "STATEERRORTRANSITION")


@dataclass(slots=True)
class Section:
    line: int
    width: int  # 0 if its numbers are not used
    wraps: bool
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    lines: list[int] = field(default_factory=list)  # where each record begins

    def add(self, words: list[str], line: int) -> None:
        if not self.width:
            return
        begun = len(self.numbers) % self.width
        if not begun:
            self.lines.append(line)
        self.numbers.extend(read_numbers(words, line, "a term"))
        count = begun + len(words)
        if count > self.width or (count < self.width and not self.wraps):
            raise self._miscounted(count)

    def table(self) -> Array:
        if begun := len(self.numbers) % self.width:
            raise self._miscounted(begun)
        return np.frombuffer(self.numbers).reshape(-1, self.width)

    def _miscounted(self, count: int) -> Refusal:
        cause = f"each record of this section has {self.width} numbers with its time"
        if self.wraps and count > self.width:
            return Refusal(
                self.lines[-1], f"{cause}, but the lines of this one do not add up to it"
            )
        return Refusal(self.lines[-1], f"{cause}, but this has {count}")


def read(text: str, caveats: list[Caveat]) -> tuple[Block, dict[str, Section]]:
    """Keywords and the names of sections are in capitals."""
    lines = text.split("\n")
    begin = BEGIN.search(text)
    if begin is None:
        raise Refusal(1, "the STK file has no line BEGIN Ephemeris")
    first = text.count("\n", 0, begin.start()) + 1
    _leave_out(lines[: first - 1], 1, "above", caveats)
    keywords = Block("the STK ephemeris", first)
    sections: dict[str, Section] = {}
    section = None
    for number, line in enumerate(lines[first:], first + 1):
        if not (words := line.partition("#")[0].split()):
            continue
        if not words[0][0].isalpha() or (section and len(words) > 3 and _is_numbers(words[1:])):
            if section is None:
                raise Refusal(number, f"{quoted(line.strip())} is outside any section of numbers")
            section.add(words, number)
        elif [word.upper() for word in words] == ["END", "EPHEMERIS"]:
            _leave_out(lines[number:], number + 1, "below", caveats)
            return keywords, sections
        else:
            section = _keyword(words, number, keywords, sections)
    last = text.rstrip().count("\n") + 1
    raise Refusal(last, "the STK file ends before END Ephemeris: it is cut short")


def _is_numbers(words: list[str]) -> bool:
    """A line whose time is damaged is still no keyword."""
    return not any(word[0].isalpha() for word in words)


def _keyword(
    words: list[str], number: int, keywords: Block, sections: dict[str, Section]
) -> Section | None:
    """The section that this line opens, if any."""
    key = words[0].upper()
    if key == "END":
        return None
    if key == "BEGIN" and len(words) > 1:
        words = words[1:]
        key = words[0].upper()
    if key in _UNUSED:
        return Section(number, 0, wraps=True)
    if key not in _WIDTHS:
        if key.startswith(("EPHEMERIS", "COVARIANCETIME")):
            cause = f"the section {quoted(words[0])} is not read: ask for EphemerisTimePosVel"
            raise Refusal(number, cause)
        keywords.put(key, " ".join(words[1:]), "", number)
        return None
    if len(words) > 1:
        raise Refusal(number, f"{words[0]} must stand alone on its line")
    for other in next((kind for kind in (STATES, COVARIANCES) if key in kind), (key,)):
        if other in sections:
            cause = f"the file already has such a section, on line {sections[other].line}"
            raise Refusal(number, cause)
    sections[key] = Section(number, _WIDTHS[key], wraps=key in COVARIANCES)
    return sections[key]


def _leave_out(lines: list[str], first: int, where: str, caveats: list[Caveat]) -> None:
    outside = [
        (number, line.strip())
        for number, line in enumerate(lines, first)
        if line.partition("#")[0].strip() and not (where == "above" and VERSION.match(line))
    ]
    for number, line in outside:
        if not edges.is_prose(line) or re.match(r"BEGIN\s|Covariance[A-Z]|DistanceUnit", line):
            cause = "there is more data outside BEGIN Ephemeris and END Ephemeris"
            raise Refusal(number, f"{cause}: give each ephemeris its own file")
    if outside:
        caveats.append(edges.left_out(where, *outside[0]))
