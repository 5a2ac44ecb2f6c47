"""The decision log. Entries are added, and never changed or removed."""

from dataclasses import dataclass
from enum import StrEnum

from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.errors import require
from pcdesk.store import codec, records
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    at: float
    who: str
    status: Status
    decision: str
    reason: str
    snapshot: EventSnapshot
    burn: str | None = None  # the burn that was chosen, in words

    def __post_init__(self) -> None:
        for value, name in ((self.who, "who decided"), (self.decision, "what was decided")):
            require(bool(value.strip()), f"A log entry must say {name}.")


def append_decision(database: Database, anchor: Anchor, decision: Decision) -> None:
    records.append_decision(database, *anchor.row(decision, DECISION))


def all_decisions(database: Database) -> list[Decision]:
    rows = (row for rows in records.decisions(database).values() for row in rows)
    return sorted(
        (codec.decode(row.json, Decision, DECISION) for row in rows), key=lambda entry: entry.at
    )
