"""What the operator has said about one event: its radius, its series, whether it is archived."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pcdesk.desk.settings import check_radius
from pcdesk.store import codec, records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import OVERRIDE, RecordFormat

T = TypeVar("T")
_KIND = "event"


@dataclass(frozen=True, slots=True)
class Anchor:
    """Where an event lies, for what must stay with it when its messages change."""

    pair: str
    first_tca: float = 0.0  # two ephemerides are one event, and need no time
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


@dataclass(frozen=True, slots=True, kw_only=True)
class EventNote:
    hbr_m: float | None = None
    series: str | None = None  # the label of the series that sets the level; None for the worst
    archived_with: int | None = None  # how many messages the event had when it was archived

    def __post_init__(self) -> None:
        check_radius(self.hbr_m)


NO_NOTE = EventNote()


def load_notes(database: Database) -> dict[str, list[records.Anchored]]:
    return records.notes(database, _KIND)


def note_of(anchor: Anchor, notes: Mapping[str, Sequence[records.Anchored]]) -> EventNote:
    return (anchor.pick(notes, EventNote, OVERRIDE) or [NO_NOTE])[-1]


def save_notes(database: Database, notes: Iterable[tuple[Anchor, EventNote]]) -> None:
    rows = ((anchor.pair, anchor.first_tca, codec.encode(note, OVERRIDE)) for anchor, note in notes)
    records.put_notes(database, _KIND, rows)
