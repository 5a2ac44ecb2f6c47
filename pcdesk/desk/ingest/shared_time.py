"""Which stored ephemerides of different objects share time. No file is parsed for this."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from pcdesk.desk.events.successors import Rank, age
from pcdesk.engine.ephemeris.mean_elements import OWN_SPAN_S
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.progress import Progress
from pcdesk.store.ephemerides import StoredEphemeris

_SET_REACH_S = 14 * DAY_S  # an element set is flown to meet what lies this near to its epoch
_LEAD_S = 12 * HOUR_S  # an update may begin this long after it was made
_UNNAMED = ("", "UNKNOWN")

Ranks = Mapping[str, Rank]  # by SHA-256


class SharedTime(NamedTuple):
    one: StoredEphemeris
    other: StoredEphemeris
    start: float
    stop: float


def object_of(row: StoredEphemeris) -> str:
    """A file without a designator is taken for an object of its own, so that none is hidden."""
    return row.sha256 if row.designator.upper() in _UNNAMED else row.designator


def pairs_sharing_time(
    stored: Sequence[StoredEphemeris], fresh: Collection[str], ranks: Ranks, progress: Progress
) -> tuple[list[SharedTime], int]:
    """The pairs, and how many more were left out because other files take their place.

    If any file is `fresh`, each pair holds one that is.
    """
    by_object = defaultdict(list)
    for row in sorted(stored, key=age, reverse=True):
        by_object[object_of(row)].append(row)
    pairs, replaced = [], 0
    for one, other in combinations(stored, 2):
        wanted = not fresh or one.sha256 in fresh or other.sha256 in fresh
        if wanted and object_of(one) != object_of(other) and (pair := _shared(one, other, ranks)):
            progress.check()
            if any(
                _replaces(rival, row, partner, pair, ranks)
                for row, partner in ((one, other), (other, one))
                for rival in by_object[object_of(row)]
            ):
                replaced += 1
            else:
                pairs.append(pair)
    return pairs, replaced


def _shared(one: StoredEphemeris, other: StoredEphemeris, ranks: Ranks) -> SharedTime | None:
    sets = [row for row in (one, other) if ranks[row.sha256] is Rank.ELEMENT_SET]
    start, stop = max(one.start, other.start), min(one.stop, other.stop)
    if not sets:
        return SharedTime(one, other, start, stop) if start < stop else None
    if len(sets) == 2:
        near = abs(one.start - other.start) <= _SET_REACH_S
        return SharedTime(one, other, start, start + OWN_SPAN_S) if near else None
    table = other if sets[0] is one else one
    near = table.start - _SET_REACH_S <= sets[0].start <= table.stop + _SET_REACH_S
    return SharedTime(one, other, table.start, table.stop) if near else None


def _replaces(
    rival: StoredEphemeris,
    row: StoredEphemeris,
    partner: StoredEphemeris,
    pair: SharedTime,
    ranks: Ranks,
) -> bool:
    """Whether another file of the object says all that `row` still says about this pair."""
    own, rivals = ranks[row.sha256], ranks[rival.sha256]
    outranks = own is Rank.ELEMENT_SET and rivals is Rank.OPERATIONAL
    if not (outranks or (rivals >= own and age(rival) > age(row))):
        return False
    if (instead := _shared(rival, partner, ranks)) is None:
        return False
    if rivals is Rank.ELEMENT_SET:
        return True
    # The time before an update begins is past. That is not so of files that were made together.
    made = age(rival)[0]
    begins_by = max(pair.start, made + _LEAD_S) if made > age(row)[0] else pair.start
    return instead.start <= begins_by and instead.start < pair.stop <= instead.stop
