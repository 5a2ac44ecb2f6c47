"""An OCM as it was written, in either syntax: its blocks, with their keywords and data lines."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem.draft import LINE, STATE, TIME
from pcdesk.formats.syntax.fields import Block, is_number, read_number, read_numbers, read_time

KINDS = ("META", "TRAJ", "PHYS", "COV", "MAN", "PERT", "OD", "USER")
TERMS = slice(STATE.start, None)  # a row of a table is TIME, LINE and the line's numbers
_CARTESIAN_UNITS = ("km",) * 3 + ("km/s",) * 3 + ("km/s**2",) * 3
_CARTESIAN = {"CARTP": 3, "CARTPV": 6, "CARTPVA": 9}
TRAJECTORY_UNITS = {
    **{name: _CARTESIAN_UNITS[:size] for name, size in _CARTESIAN.items()},
    **dict.fromkeys(("KEPLERIAN", "KEPLERIANMEAN"), ("km", "n/a", "deg", "deg", "deg", "deg")),
}
COVARIANCE_SIZES = {**_CARTESIAN, "SIG3EIGVEC3": 3}
_ORDERINGS = ("LTM", "UTM", "FULL", "LTMWCC", "UTMWCC")
_YEARS_S = -3.16e9, 9.47e9  # 1900 to 2300, as for a date


@dataclass(slots=True)
class Section(Block):
    """One block. Any of its times may be a date, or seconds from EPOCH_TZERO."""

    kind: str = ""
    scale: str = "UTC"
    zero: float = 0.0
    terms: int = 0  # the count of numbers on a data line; 0 until the first, or if they are unread
    rows: "array[float]" = field(default_factory=lambda: array("d"))
    unread: list[tuple[int, list[str]]] = field(default_factory=list)  # each line's number, words

    def choice(self, key: str, default: str) -> str:
        """A keyword that is there but empty has lost its value, so it gets no default."""
        return self.text(key).upper() if key in self.values else default

    def time(self, key: str, scale: str = "UTC") -> float:
        text, line = self.text(key), self.lines[key]
        return checked_time(self.time_of(text, line, key), line)

    def time_of(self, text: str, line: int, what: str) -> float:
        if is_number(text):
            return self.zero + read_number(text, line, what)
        return read_time(text, self.scale, line, what)

    def put_keyword(self, key: str, value: str, unit: str, line: int) -> None:
        if self.rows or self.unread:
            raise Refusal(line, f"{key} comes after the data lines of {self.title}")
        self.put(key, value, unit, line)

    def put_line(self, text: str, line: int) -> None:
        words = text.split()
        if len(words) > 1 and ":" in words[1] and not is_number(words[0]):
            words[:2] = ["T".join(words[:2])]  # a space stands for the T between date and time
        if self.kind not in ("TRAJ", "COV", "MAN") or not words:
            raise Refusal(line, f"expected a keyword of {self.title}, found {quoted(text)}")
        self.terms = self.terms or self._terms()
        if not self.terms:
            self.unread.append((line, words))
            return
        time = self.time_of(words[0], line, "the time")
        if len(words) - 1 != self.terms:
            cause = f"a line of {self.title} has a time and {self.terms} numbers, as its type says"
            raise Refusal(line, f"{cause}, but this has {len(words) - 1}")
        self.rows.extend([time, line, *read_numbers(words[1:], line, "a term of the line")])

    def _terms(self) -> int:
        if self.kind == "TRAJ":
            return len(TRAJECTORY_UNITS[self.trajectory_type()])
        name = self.choice("COV_TYPE", "CARTPV")
        if self.kind == "MAN" or name not in COVARIANCE_SIZES:
            return 0
        if name == "SIG3EIGVEC3":
            return 12
        size, ordering = COVARIANCE_SIZES[name], self.choice("COV_ORDERING", "LTM")
        if ordering not in _ORDERINGS:
            cause = f"COV_ORDERING is {quoted(ordering)}; those known are {', '.join(_ORDERINGS)}"
            raise self.refusal("COV_ORDERING", cause)
        return size * (size + 1) // 2 if ordering in ("LTM", "UTM") else size * size

    def trajectory_type(self) -> str:
        name = self.choice("TRAJ_TYPE", "CARTPV")
        if name not in TRAJECTORY_UNITS:
            cause = f"TRAJ_TYPE is {quoted(name)}; the types read are {', '.join(TRAJECTORY_UNITS)}"
            raise self.refusal("TRAJ_TYPE", cause)
        return name

    def table(self) -> Array:
        if not self.rows:
            raise Refusal(self.line, f"{self.title} that starts here has no data lines")
        table = np.frombuffer(self.rows).reshape(-1, TERMS.start + self.terms)
        for row in table[:, TIME].argmin(), table[:, TIME].argmax():
            checked_time(table[row, TIME], int(table[row, LINE]))
        return table

    @property
    def is_trial(self) -> bool:
        return self.values.get(f"{self.kind}_BASIS", "").upper() == "CANDIDATE"

    def listed_units(self) -> list[str]:
        key = f"{self.kind}_UNITS"
        listed = self.stated(key) or self.units.get(key, "")
        return [_plain(unit) for unit in re.findall(r"[^\s,;\[\]]+", listed)]

    def check_units(self, fixed: Sequence[str]) -> None:
        """The standard fixes the units. Where `fixed` has "n/a", any word will do."""
        listed = self.listed_units()
        listed = listed[len(listed) == len(fixed) + 1 :]  # some list the time's unit too
        for unit, needed in zip(listed, fixed, strict=False):
            if needed != "n/a" and unit != _plain(needed):
                raise self.wrong_unit(unit, needed)

    def wrong_unit(self, unit: str, needed: str) -> Refusal:
        key = f"{self.kind}_UNITS"
        return self.refusal(key, f"{key} has {quoted(unit)} where the standard fixes {needed}")


class Draft:
    def __init__(self) -> None:
        self.header = Block("the header", 1)
        self._sections: dict[str, list[Section]] = {kind: [] for kind in KINDS}

    def open(self, kind: str, line: int) -> Section:
        section = Section(f"the {kind} block", line, kind=kind)
        if kind != "META":
            section.scale, section.zero = self._clock(line)
        if kind in ("TRAJ", "COV", "MAN") or not self._sections[kind]:
            self._sections[kind].append(section)
        elif kind == "META":
            raise Refusal(line, "a second META block begins: give each object its own file")
        return self._sections[kind][-1]  # a kind that occurs once goes on in a second block

    def every(self, kind: str) -> list[Section]:
        return self._sections[kind]

    def only(self, kind: str) -> Section:
        """The block, or an empty one."""
        return next(iter(self._sections[kind]), Section(f"the {kind} block", 1, kind=kind))

    def _clock(self, line: int) -> tuple[str, float]:
        if not self._sections["META"]:
            raise Refusal(line, "this block comes before the META block")
        meta = self.only("META")
        if "TIME_SYSTEM" in meta.values:
            meta.scale = conventions.read_time_system(meta)
        zero = meta.text("EPOCH_TZERO")
        return meta.scale, read_time(zero, meta.scale, meta.lines["EPOCH_TZERO"], "EPOCH_TZERO")


def checked_time(time: float, line: int) -> float:
    if not _YEARS_S[0] < time < _YEARS_S[1]:
        raise Refusal(line, "the time is not between the years 1900 and 2300")
    return time


def _plain(unit: str) -> str:
    return re.sub(r"[*^()]", "", unit.lower()).replace("²", "2").replace("sec", "s")
