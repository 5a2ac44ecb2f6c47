"""The decision log. Entries are added, and never changed or removed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from pcdesk.desk.events.anchor import decoded
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.errors import require
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import DECISION


class Status(StrEnum):
    NEW = "new"
    WATCHING = "watching"
    PLANNING = "planning"
    MANOEUVRED = "manoeuvred"
    CLOSED = "closed"


@dataclass(frozen=True, slots=True, kw_only=True)
class EventSnapshot:
    """An event's numbers at the moment of a decision."""

    event: str
    title: str
    tca: float
    level: Level
    pc: float | None
    method: str
    dst_class: int | None
    plausibility: float | None
    belief: float | None
    miss_distance_m: float | None
    hbr_m: float | None
    message_count: int
    red: float
    yellow: float
    version: str
    # pcdesk 1.0 logged none of these.
    action: Action | None = None
    uncertain: bool | None = None
    doubts: dict[str, Level] | None = None  # how far each doubt that can reopen it reached


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    at: float
    who: str
    status: Status
    decision: str
    reason: str
    snapshot: EventSnapshot
    burn: str | None = None  # the burn that was adopted, in words
    agreed: str | None = None  # who moves, as agreed with the other operator
    # False for an entry that only changes what the event rests on. It is no review of the event,
    # and "worse since the last decision" does not start from it.
    settles: bool = True

    def __post_init__(self) -> None:
        for value, name in ((self.who, "who decided"), (self.decision, "what was decided")):
            require(bool(value.strip()), f"A log entry must say {name}.")


def all_decisions(database: Database) -> list[Decision]:
    """The entries that can be read, oldest first."""
    rows = (row for rows in records.decisions(database).values() for row in rows)
    entries = (decoded(row, Decision, DECISION) for row in rows)
    return sorted(filter(None, entries), key=lambda entry: entry.at)


def damaged_decisions(database: Database) -> list[str]:
    """The pair of objects of each entry that cannot be read."""
    return [
        pair
        for pair, rows in records.decisions(database).items()
        for row in rows
        if decoded(row, Decision, DECISION) is None
    ]


def standing_decisions(logged: Sequence[Decision | None], until: float) -> tuple[Decision, ...]:
    """An event's entries up to a time. None is a damaged one, which may have reopened it."""
    sound = [entry for entry in logged if entry is not None and entry.at <= until]
    if sound and logged[-1] is None:
        text = "A later entry is damaged, so the event is open."
        reopened = replace(sound[-1], who="pcdesk", decision=text, reason="", burn=None)
        sound.append(replace(reopened, status=Status.WATCHING))
    return tuple(sound)
