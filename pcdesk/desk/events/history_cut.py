"""Where a long history is cut, so that past years cost nothing until they are opened."""

from collections.abc import Collection
from dataclasses import replace

from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.store.database import Database
from pcdesk.store.messages import nth_latest_tca

_RECENT_S = 2 * DAY_S  # the events that were past so lately are always loaded
LONG_HISTORY = 3000  # messages; a shorter one is loaded whole
_LEAST_SHOWN = 200  # messages, so that a desk with nothing ahead does not look empty
_FEW_PAIRS = 1000


def history_cut(database: Database, clock: float) -> float | None:
    """The TCA before which events are left in the database. None if there are few."""
    recent = clock - _RECENT_S
    if nth_latest_tca(database, LONG_HISTORY, before=recent) is None:
        return None
    return min(recent, nth_latest_tca(database, _LEAST_SHOWN) or recent) - DAY_S


def first_tca(conditions: Conditions, pairs: Collection[str] | None) -> float | None:
    """A few pairs that have news are loaded whole, and a replay moves the cut back with it."""
    if conditions.history_cut is None or (pairs is not None and len(pairs) <= _FEW_PAIRS):
        return None
    return min(conditions.history_cut, conditions.clock() - _RECENT_S)


def reaching_back(conditions: Conditions, tca: float) -> Conditions:
    """The same conditions, with a cut that leaves out no event from this TCA on."""
    if conditions.history_cut is None:
        return conditions
    return replace(conditions, history_cut=min(conditions.history_cut, tca))


def left_out_text(conditions: Conditions) -> str:
    """A sentence to follow whatever may lack the events before the cut."""
    if (since := first_tca(conditions, None)) is None:
        return ""
    return f" Events before {time_text(since, seconds=False)} UTC are left out until you open Past."
