"""The log of changes to the settings that decide what an operator is told."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pcdesk.desk.policy.settings import ObjectSettings, Settings, save_settings
from pcdesk.engine.orbit.time import now
from pcdesk.store import codec, records
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.record_formats import POLICY_CHANGE, POLICY_PAIR, SETTINGS

_NO_POLICY = (
    "watched_folders",
    "recent_folders",
    "operator",
    "theme",
    "paper",
    "catalogue",
    "contact",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class PolicyChange:
    at: float
    who: str
    change: str
    reason: str


def change_policy(
    database: Database, before: Settings, after: Settings, who: str, reason: str = ""
) -> None:
    """Store the settings, and log what they change."""
    if change := "; ".join(_differences(_policy(before, after), _policy(after, before))):
        entry = PolicyChange(at=now(), who=who, change=change, reason=reason)
        records.append_decisions(
            database, (POLICY_PAIR, entry.at, codec.encode(entry, POLICY_CHANGE))
        )
    save_settings(database, after)


def policy_changes(database: Database) -> list[PolicyChange]:
    """Those that can be read, oldest first."""
    changes = []
    for row in records.decisions(database, POLICY_PAIR).get(POLICY_PAIR, ()):
        with suppress(DamagedRow):
            changes.append(codec.decode(row.json, PolicyChange, POLICY_CHANGE))
    return changes


def _policy(settings: Settings, other: Settings) -> dict[str, Any]:
    """The settings under their stored keys, with an entry for each object that either names."""
    for designator in other.objects.keys() - settings.objects.keys():
        settings = settings.with_object(designator, ObjectSettings())
    stored = codec.to_keys(settings, SETTINGS)
    return {key: value for key, value in stored.items() if key not in _NO_POLICY}


def _differences(before: dict[str, Any], after: dict[str, Any], path: str = "") -> Iterator[str]:
    for key, old in before.items():
        new = after[key]
        if isinstance(old, dict):
            yield from _differences(old, new, f"{path}{key}.")
        elif isinstance(old, tuple) and old != new:
            yield f"{path}{key} changed"
        elif old != new:
            old, new = ("not set" if value is None else value for value in (old, new))
            yield f"{path}{key} from {old} to {new}"
