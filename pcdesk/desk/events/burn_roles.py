"""Which burn bears on an event, and what each of its messages is to the satellite's burns."""

import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from pcdesk.desk.events.adopted_burn import AdoptedBurn, BurnState
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.store.messages import IndexEntry

REACH_S = 14 * DAY_S  # no screening looks further ahead
_EXTENSION = re.compile(r"\.(?:txt|oem|ocm|kvn|xml)$")


class RoleKind(StrEnum):
    """The value is what a series' label says of it."""

    REAL = ""
    IF_FLOWN = "screening of burn"  # that burn is not executed, so this is not the real risk
    FLOWN = "after burn"  # its screening, now that it is executed
    RETIRED = "before burn"  # it is executed, and a message shows the orbit after it


class Role(NamedTuple):
    kind: RoleKind = RoleKind.REAL
    burn: str = ""  # its id


REAL = Role()


def plain_name(file_name: str) -> str:
    """A provider may drop the folder or the extension of a file's name, or change its case."""
    return _EXTENSION.sub("", re.split(r"[/\\]", file_name)[-1].strip().casefold())


def screened_burn(entry: IndexEntry, burns: Sequence[AdoptedBurn]) -> AdoptedBurn | None:
    """The burn whose screening this message is a result of.

    Where two were exported under one name, it is the last before the message came.
    """
    exports = []
    for burn in (burn for burn in burns if burn.satellite in entry.designators):
        name = plain_name(entry.ephemeris_of(burn.satellite))
        if (name or entry.digest) in burn.assigned or burn.id.casefold() in name:
            return burn
        for export in burn.exports:
            if plain_name(export.name) == name and export.after_message < entry.id:
                exports.append((export.after_message, burn.adopted_at, burn))
    return max(exports, key=lambda export: export[:2])[2] if exports else None


def roles_of(entries: Sequence[IndexEntry], burns: Sequence[AdoptedBurn]) -> dict[str, Role]:
    """By digest, for those of an event's messages that are not plainly real."""
    executed = [
        b for b in burns if b.state is BurnState.EXECUTED and b.burn.start < entries[-1].tca
    ]
    last = max(executed, key=lambda burn: burn.burn.time, default=None)
    roles, earlier = {}, []
    for entry in entries:
        screened = screened_burn(entry, burns)
        if screened is not None and screened.state is not BurnState.EXECUTED:
            roles[entry.digest] = Role(RoleKind.IF_FLOWN, screened.id)
        elif last is not None and screened is last:
            roles[entry.digest] = Role(RoleKind.FLOWN, last.id)
        elif last is not None and is_from_before(entry, last):
            earlier.append(entry)
    unflown = (digest for digest, role in roles.items() if role.kind is RoleKind.IF_FLOWN)
    not_after = {*unflown, *(entry.digest for entry in earlier)}
    if last is not None and any(e.has_states and e.digest not in not_after for e in entries):
        roles |= {entry.digest: Role(RoleKind.RETIRED, last.id) for entry in earlier}
    return roles


def is_from_before(entry: IndexEntry, burn: AdoptedBurn) -> bool:
    """Whether the dates alone show that the message's orbit lacks the burn.

    Tracking cannot hold it before it is flown. The operator's ephemeris can, once it is adopted.
    """
    own_ephemeris = entry.ephemeris_of(burn.satellite)
    return entry.created < (
        min(burn.adopted_at, burn.burn.start) if own_ephemeris else burn.burn.start
    )


def burn_on(
    pair: str, span: tuple[float, float], burns: Sequence[AdoptedBurn]
) -> AdoptedBurn | None:
    """The pending burn of an event that lies in this span, or else the last that was executed."""
    first, last = span
    bearing = [
        burn
        for burn in burns
        if burn.state is not BurnState.CANCELLED
        and (
            burn.outcome_for(pair, first)
            or (min(burn.adopted_at, burn.burn.start) < last and first < burn.burn.time + REACH_S)
        )
    ]
    return max(bearing, key=lambda burn: (burn.state.is_pending, burn.burn.time), default=None)
