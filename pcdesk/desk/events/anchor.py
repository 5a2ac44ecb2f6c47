"""How a stored record finds its event again after the event's messages have changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pcdesk.store import codec, records
from pcdesk.store.record_formats import RecordFormat

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Anchor:
    """An event's pair of objects, and the range of its messages' TCAs."""

    pair: str
    first_tca: float = 0.0  # an ephemeris pair is one event, and needs no time
    last_tca: float = 0.0
    margin_s: float = 0.0

    def meets(self, other: "Anchor") -> bool:
        """Whether both are of one event, whose messages may have changed in between."""
        gap_s = max(self.first_tca - other.last_tca, other.first_tca - self.last_tca)
        return self.pair == other.pair and gap_s <= 0

    def pick(
        self, by_pair: Mapping[str, Sequence[records.Anchored]], kind: type[T], record: RecordFormat
    ) -> list[T]:
        """The records that belong to this event, oldest first."""
        low, high = self.first_tca - self.margin_s, self.last_tca + self.margin_s
        rows = by_pair.get(self.pair, ())
        return [codec.decode(row.json, kind, record) for row in rows if low <= row.tca <= high]

    def row(self, value: object, record: RecordFormat) -> tuple[str, float, str]:
        """A record of this event, as the store takes it."""
        return self.pair, self.first_tca, codec.encode(value, record)
