"""A burn that was adopted, with each step of its life. It belongs to a satellite.

Every change appends the whole record to the log, so the last row of an id is the one in force.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from pcdesk.desk.events.anchor import decoded
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.store import codec, records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import ADOPTED_BURN, BURN_PAIR

_SAME_PASS_S, _SAME_EPHEMERIDES_S = 900.0, 7 * DAY_S


class BurnState(StrEnum):
    ADOPTED = "adopted"
    SENT = "sent"  # for screening
    APPROVED = "approved"
    EXECUTED = "executed"
    CANCELLED = "cancelled"

    @property
    def is_pending(self) -> bool:
        return self not in (BurnState.EXECUTED, BurnState.CANCELLED)

    def may_go_to(self, state: "BurnState") -> bool:
        """Steps may be skipped, since what has happened must be recordable, but not undone."""
        order = list(BurnState)
        return self.is_pending and order.index(state) > order.index(self)


@dataclass(frozen=True, slots=True, kw_only=True)
class EventOutcome:
    """What a burn does to one event."""

    event: str
    pair: str
    title: str
    tca: float
    pc_before: float | None
    pc_after: float | None
    level_before: Level
    level_after: Level

    def is_of(self, pair: str, tca: float) -> bool:
        """By `Event.objects`, since an event's id can change with its messages or its files."""
        near_s = _SAME_EPHEMERIDES_S if pair.startswith("eph|") else _SAME_PASS_S
        return pair == self.pair and abs(tca - self.tca) <= near_s


@dataclass(frozen=True, slots=True, kw_only=True)
class BurnStep:
    at: float
    who: str
    state: BurnState
    reason: str


@dataclass(frozen=True, slots=True)
class ExportedFile:
    name: str  # of its file
    after_message: int  # only a message with a greater id can be a result of its screening


@dataclass(frozen=True, slots=True, kw_only=True)
class AdoptedBurn:
    id: str
    satellite: str
    burn: Burn
    model: BurnModel
    target_pc: float
    outcomes: tuple[EventOutcome, ...]  # at its adoption; the first is the event that it is for
    flags: tuple[str, ...]  # what was wrong with it then
    steps: tuple[BurnStep, ...]
    exports: tuple[ExportedFile, ...] = ()
    # Ephemeris names, and digests of messages without one, that the operator has assigned to it.
    assigned: tuple[str, ...] = ()
    nothing_found: bool = False  # its screening has come back, and with no message
    every_message: bool = False  # it was planned to clear its event's earlier messages too
    accepted: tuple[str, ...] = ()  # the events whose alarms were known when it was approved

    @property
    def state(self) -> BurnState:
        return self.steps[-1].state

    @property
    def adopted_at(self) -> float:
        return self.steps[0].at

    def outcome_for(self, pair: str, tca: float) -> EventOutcome | None:
        return next((outcome for outcome in self.outcomes if outcome.is_of(pair, tca)), None)

    def row(self) -> tuple[str, float, str]:
        """As the store takes it."""
        return BURN_PAIR, self.burn.time, codec.encode(self, ADOPTED_BURN)


class StoredBurns(NamedTuple):
    burns: list[AdoptedBurn]  # in the order of their adoption
    damaged: list[float | None]  # the times of the burns whose last row cannot be read, if known


def load_burns(database: Database, until: float = float("inf")) -> StoredBurns:
    """Each burn as it stood at a time."""
    burns: dict[str, AdoptedBurn] = {}
    damaged: list[float | None] = []
    for row in records.decisions(database, BURN_PAIR).get(BURN_PAIR, ()):
        burn = decoded(row, AdoptedBurn, ADOPTED_BURN)
        if burn is None or not (burn.steps and burn.outcomes):
            damaged.append(row.tca)
            continue
        damaged = [time for time in damaged if time not in (row.tca, None)]
        if steps := tuple(step for step in burn.steps if step.at <= until):
            burns[burn.id] = replace(burn, steps=steps)
    return StoredBurns(list(burns.values()), damaged)
