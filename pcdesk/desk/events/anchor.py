"""How a stored record finds its event again after the event's messages have changed."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from pcdesk.store import codec, records
from pcdesk.store.database import DamagedRow
from pcdesk.store.record_formats import RecordFormat

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Anchor:
    """An event's pair of objects, and the range of its messages' TCAs."""

    pair: str
    first_tca: float = 0.0  # an ephemeris pair is one event, and needs no time
    last_tca: float = 0.0
    # Its records lie after the first of these times, and up to the second. No other event's do.
    reach: tuple[float, float] = (-math.inf, math.inf)

    def meets(self, other: "Anchor") -> bool:
        """Whether both are of one event, whose messages may have changed in between."""
        gap_s = max(self.first_tca - other.last_tca, other.first_tca - self.last_tca)
        return self.pair == other.pair and gap_s <= 0

    def read(
        self, by_pair: Mapping[str, Sequence[records.Anchored]], kind: type[T], record: RecordFormat
    ) -> list[T | None]:
        """The records that belong to this event, oldest first, with None for a damaged one."""
        after, until = self.reach
        rows = by_pair.get(self.pair, ())
        own = (row for row in rows if row.tca is None or after < row.tca <= until)
        return [decoded(row, kind, record) for row in own]

    def pick(
        self, by_pair: Mapping[str, Sequence[records.Anchored]], kind: type[T], record: RecordFormat
    ) -> list[T]:
        """Its records since the last damaged one, which has replaced those before it."""
        sound: list[T] = []
        for value in self.read(by_pair, kind, record):
            sound = [] if value is None else [*sound, value]
        return sound

    def row(self, value: object, record: RecordFormat) -> tuple[str, float, str]:
        """A record of this event, as the store takes it."""
        return self.pair, self.first_tca, codec.encode(value, record)


def decoded(row: records.Anchored, kind: type[T], record: RecordFormat) -> T | None:
    """None if the row is damaged."""
    try:
        return None if row.tca is None else codec.decode(row.json, kind, record)
    except DamagedRow:
        return None


class Territories:
    """Divides all time among one pair's events, so that each moment goes to the nearest."""

    def __init__(self, ranges: Sequence[tuple[float, float]]) -> None:
        """`ranges` are each event's first and last TCA, in order."""
        middles = ((last + first) / 2 for (_, last), (first, _) in pairwise(ranges))
        self._borders = [-math.inf, *middles, math.inf]

    def around(self, first_tca: float, last_tca: float) -> tuple[float, float]:
        """The nearest borders before and after these times."""
        borders = self._borders
        return borders[bisect_left(borders, first_tca) - 1], borders[bisect_left(borders, last_tca)]
