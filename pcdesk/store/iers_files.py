"""The IERS files: those of astropy-iers-data, and those that the user has loaded.

A kept file that cannot be read is passed over, and `coverage` names it. The caveats then go by
what the other files cover.
"""

import codecs
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import astropy_iers_data
import numpy as np

from pcdesk.engine.orbit import iers
from pcdesk.engine.orbit.iers import LeapSeconds, Orientation, Tables
from pcdesk.engine.orbit.time import format_day
from pcdesk.formats import limits
from pcdesk.formats.errors import InputError, Refusal
from pcdesk.formats.iers import leap_seconds, orientation
from pcdesk.formats.output import write_file
from pcdesk.store.database import data_folder

T = TypeVar("T")

_LEAPS, _C04, _FINALS = "Leap_Second.dat", "eopc04", "finals2000A"
_PARSERS = {_C04: orientation.parse_c04, _FINALS: orientation.parse_finals}
_MOST_BYTES = 32 * 1024**2  # the whole C04 series has 5 MB


@dataclass(frozen=True, slots=True)
class Coverage:
    """The fields are the keys of `pcdesk iers --json`."""

    orientation_from: str
    measured_until: str
    predicted_until: str
    tai_minus_utc_s: int
    last_leap_second: str  # the day on which that offset began
    leap_seconds_until: str
    package_version: str
    loaded_files: tuple[str, ...]
    problems: tuple[str, ...]

    def sentences(self) -> list[str]:
        return [
            f"Earth orientation is measured from {self.orientation_from} to "
            f"{self.measured_until}, and predicted to {self.predicted_until}.",
            f"Leap seconds are known to {self.leap_seconds_until}. TAI-UTC is "
            f"{self.tai_minus_utc_s} s from {self.last_leap_second}.",
            f"The tables come from astropy-iers-data {self.package_version}"
            + "".join(f", and from {file}" for file in self.loaded_files)
            + ".",
        ]


def read_tables() -> Tables:
    return _tables(_folder(), [])


def load(path: Path) -> None:
    """Check a file, keep it in place of the last one of its kind, and use it from now on."""
    data = _read(path, lambda data: data)
    head = data[: limits.HEAD_BYTES]
    try:
        if leap_seconds.recognises(head):
            name = _LEAPS
            _checked_leaps(_packaged_leaps(), data)
        elif orientation.is_finals(head) or orientation.is_c04(head):
            name = _FINALS if orientation.is_finals(head) else _C04
            _PARSERS[name](data, read_tables().leap_seconds)
        else:
            raise Refusal(None, "this is not the IERS's finals2000A, C04 series or Leap_Second.dat")
    except Refusal as refusal:
        raise refusal.in_file(str(path)) from None
    _folder().mkdir(parents=True, exist_ok=True)
    write_file(_folder() / name, data)
    iers.use(None)


def coverage() -> Coverage:
    """What the files cover as they are now."""
    problems: list[InputError] = []
    tables = _tables(_folder(), problems)
    leaps, table = tables.leap_seconds, tables.orientation
    kept = [str(path) for name in (*_PARSERS, _LEAPS) if (path := _folder() / name).exists()]
    return Coverage(
        orientation_from=format_day(table.days[0]),
        measured_until=format_day(table.measured_until),
        predicted_until=format_day(table.days[-1]),
        tai_minus_utc_s=leaps.tai_minus_utc_s[-1],
        last_leap_second=format_day(leaps.days[-1]),
        leap_seconds_until=format_day(leaps.expires),
        package_version=astropy_iers_data.__version__,
        loaded_files=tuple(file for file in kept if all(p.file != file for p in problems)),
        problems=tuple(f"{problem}. It is not used: load it again." for problem in problems),
    )


def _folder() -> Path:
    return data_folder() / "iers"


def _tables(folder: Path, problems: list[InputError]) -> Tables:
    packaged = _packaged_leaps()
    kept = _kept(folder / _LEAPS, partial(_checked_leaps, packaged), problems)
    leaps = max(*kept, packaged, key=lambda each: each.expires) if kept else packaged
    return Tables(leaps, partial(_orientation, folder, leaps, problems))


def _packaged_leaps() -> LeapSeconds:
    return _read(Path(astropy_iers_data.IERS_LEAP_SECOND_FILE), leap_seconds.parse)


def _checked_leaps(packaged: LeapSeconds, data: bytes) -> LeapSeconds:
    given = leap_seconds.parse(data)
    ours, theirs = (set(zip(t.days, t.tai_minus_utc_s, strict=True)) for t in (packaged, given))
    if wrong := [day for day, _ in ours ^ theirs if day < min(packaged.expires, given.expires)]:
        cause = f"the file disagrees with the known leap seconds on {format_day(min(wrong))}"
        raise Refusal(None, cause)
    return given


def _orientation(folder: Path, leaps: LeapSeconds, problems: list[InputError]) -> Orientation:
    """Each day has its measured value, or else its latest prediction. A kept file wins a tie."""
    parsers = {name: partial(parse, leaps=leaps) for name, parse in _PARSERS.items()}
    kept = [table for name in parsers for table in _kept(folder / name, parsers[name], problems)]
    packaged = _read(Path(astropy_iers_data.IERS_A_FILE), parsers[_FINALS])
    if not kept:
        return packaged
    columns = np.hstack([list(vars(table).values()) for table in (*kept, packaged)])
    joined = Orientation(*columns)
    order = np.lexsort((joined.days_ahead, joined.days))
    best = order[np.unique(joined.days[order], return_index=True)[1]]
    return Orientation(*(column[best] for column in columns))


def _kept(path: Path, parse: Callable[[bytes], T], problems: list[InputError]) -> list[T]:
    try:
        return [_read(path, parse)] if path.exists() else []
    except InputError as error:
        problems.append(error)
    except OSError as error:
        problems.append(InputError(str(path), None, error.strerror or str(error)))
    return []


def _read(path: Path, parse: Callable[[bytes], T]) -> T:
    if not path.is_file():
        raise InputError(str(path), None, "there is no file here")
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(str(path), None, "this is too large to be an IERS file")
    try:
        return parse(path.read_bytes().removeprefix(codecs.BOM_UTF8))
    except Refusal as refusal:
        raise refusal.in_file(str(path)) from None
