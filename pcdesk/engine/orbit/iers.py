"""The IERS tables in use: leap seconds and Earth orientation. Days are Modified Julian Dates.

The engine reads no file. The package names a source for the tables, which is asked on first use.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `import pcdesk` loads this module, and goes without NumPy
    from pcdesk.engine.arrays import Array


@dataclass(frozen=True)
class LeapSeconds:
    days: tuple[int, ...]
    tai_minus_utc_s: tuple[int, ...]  # from each of the days on
    expires: int  # no other leap second comes before this day


@dataclass(frozen=True, eq=False)
class Orientation:
    """Each array has one value a day. Days may be missing between two files' spans."""

    days: "Array"
    ut1_minus_tai_s: "Array"
    pole_x_rad: "Array"
    pole_y_rad: "Array"
    days_ahead: "Array"  # how far ahead the value was predicted; 0 if it was measured

    @property
    def measured_until(self) -> float:
        return float(self.days[self.days_ahead == 0][-1])


@dataclass(frozen=True, eq=False)
class Tables:
    leap_seconds: LeapSeconds
    read_orientation: Callable[[], Orientation]

    @cached_property
    def orientation(self) -> Orientation:
        return self.read_orientation()

    @cached_property
    def digest(self) -> str:
        """It changes with any value of the tables."""
        import hashlib

        columns = b"".join(column.tobytes() for column in vars(self.orientation).values())
        return hashlib.sha256(repr(self.leap_seconds).encode() + columns).hexdigest()


_source: Callable[[], Tables]
_tables: Tables | None = None


def set_source(source: Callable[[], Tables]) -> None:
    global _source
    _source = source


def use(chosen: Tables | None) -> None:
    """After None, the source is asked again."""
    global _tables
    _tables = chosen


def tables() -> Tables:
    global _tables
    found = _tables
    if found is None:
        found = _tables = _source()
    return found


def portable_tables() -> Tables:
    """Those in use, in a form that can be sent to another process."""
    return Tables(tables().leap_seconds, partial(copy.copy, tables().orientation))
