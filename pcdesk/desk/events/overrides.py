"""What the operator has set for one event: its radius, its series, and whether it is archived."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.policy.settings import check_radius
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.messages import IndexEntry
from pcdesk.store.record_formats import OVERRIDE, OVERRIDE_KIND


@dataclass(frozen=True, slots=True, kw_only=True)
class Override:
    hbr_m: float | None = None
    # The series that sets the level, by the digest of a message in it. None means the worst one.
    series_id: str | None = None
    series_label: str | None = None  # as it was when the series was chosen
    archived_with: int | None = None  # how many messages the event had when it was archived
    left_out: tuple[str, ...] = ()  # the digests of the messages that the operator has set aside

    def __post_init__(self) -> None:
        check_radius(self.hbr_m)

    def chooses(self, entries: Sequence[IndexEntry], label: str) -> bool:
        """Whether the series with these messages is the chosen one."""
        if self.series_id is None:  # pcdesk 1.0 stored only the label
            return label == self.series_label
        return any(entry.digest == self.series_id for entry in entries)


NO_OVERRIDE = Override()


def load_overrides(database: Database, *pairs: str) -> dict[str, list[records.Anchored]]:
    return records.on_events(database, OVERRIDE_KIND, *pairs)


def override_of(anchor: Anchor, overrides: Mapping[str, Sequence[records.Anchored]]) -> Override:
    return (anchor.pick(overrides, Override, OVERRIDE) or [NO_OVERRIDE])[-1]


def save_overrides(database: Database, overrides: Iterable[tuple[Anchor, Override]]) -> None:
    rows = (anchor.row(override, OVERRIDE) for anchor, override in overrides)
    records.put_on_events(database, OVERRIDE_KIND, rows)
