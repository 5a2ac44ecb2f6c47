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
_TRIAL_NAME = re.compile(r"_special_trial_unclassified$|-\d{8}[^-]*(?:-[^-]+){0,3}-trial$")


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
        if burn.id.casefold() in name:
            return burn
        # Any other name may come to mean the real path, whose risk must then not be hidden.
        if burn.state is BurnState.CANCELLED and entry.created > burn.steps[-1].at:
            continue
        if (name or entry.digest) in burn.assigned:
            return burn
        for export in burn.exports:
            if plain_name(export.name) == name and export.after_message < entry.id:
                exports.append((export.after_message, burn.adopted_at, burn))
    return max(exports, key=lambda export: export[:2])[2] if exports else None


def is_of_trial(entry: IndexEntry) -> bool:
    """Whether it names a file that pcdesk wrote of a burn that was not adopted."""
    names = filter(None, (entry.first_ephemeris, entry.second_ephemeris))
    return any(_TRIAL_NAME.search(plain_name(name)) for name in names)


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
        elif screened is None and is_of_trial(entry):
            roles[entry.digest] = Role(RoleKind.IF_FLOWN, "on trial")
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


def burns_on(
    pair: str, span: tuple[float, float], burns: Sequence[AdoptedBurn]
) -> list[AdoptedBurn]:
    """The burns that bear on an event in this span: those executed in order, and the pending."""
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
    return sorted(bearing, key=lambda burn: (burn.state.is_pending, burn.burn.time))
