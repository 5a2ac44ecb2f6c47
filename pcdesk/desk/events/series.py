"""Which series a message joins. A series is a chain of messages that update one another."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pcdesk.desk.events.grouping import oldest_first
from pcdesk.desk.events.overrides import Override
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.time import format_time
from pcdesk.store.messages import IndexEntry

# Messages created this close together were issued together, and do not update one another ...
ISSUE_S = 1800.0
# ... unless they are for the same minimum of the distance, from the same ephemeris files.
SAME_MINIMUM_S = 10.0
STALE_S = DAY_S
# The date or serial number in an ephemeris file's name changes with each update.
_STAMP = re.compile(
    r"\d{4}[-_]\d\d[-_]\d\d(?:[T_ -]\d\d[-:_]?\d\d(?:[-:_]?\d\d)?)?|\d{6,}(?:T\d+)?"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Series:
    label: str  # for people; it changes when a parallel series appears
    sources: str  # where the two orbits come from; series that share it describe the same thing
    entries: tuple[IndexEntry, ...]  # oldest first
    current: bool  # no other series has a message that is over a day newer
    parallel: bool  # it is one of several minima or files that were issued together
    chosen: bool  # the operator has said that it sets the level

    @property
    def id(self) -> str:
        """The digest of its first message."""
        return self.entries[0].digest


def split_into_series(
    entries: Sequence[IndexEntry], primary: str, override: Override
) -> list[Series]:
    """The series of an event, whose messages come oldest first."""
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.originator, _sources(entry, primary)].append(entry)
    # A summary row has no orbits, so it never makes a full message stale. Nor does a message
    # dated after TCA.
    full = [entry for entry in entries if entry.has_states] or entries
    newest = ([entry for entry in full if not _dated_after_tca(entry)] or full)[-1].created
    all_series = []
    for (originator, sources), members in sorted(groups.items()):
        chains = _chains(members)
        for number, chain in enumerate(chains, 1):
            label = f"{originator}, {sources}"
            if len(chains) > 1:
                label += f", no. {number} (TCA {format_time(chain[0].tca)[11:19]})"
            all_series.append(
                Series(
                    label=label,
                    sources=sources,
                    entries=tuple(chain),
                    current=newest - chain[-1].created <= STALE_S,
                    parallel=len(chains) > 1,
                    chosen=override.chooses(chain, label),
                )
            )
    return all_series


def evidence_entries(series: Series, all_series: Iterable[Series]) -> list[IndexEntry]:
    """The messages weighed with a series: those of any originator on the same orbit sources.

    A trial burn or another minimum describes something else, and would only fake a conflict.
    """
    if series.parallel or series.chosen:
        return list(series.entries)
    alike = (other for other in all_series if other.sources == series.sources)
    return oldest_first(entry for other in alike if not other.parallel for entry in other.entries)


def _dated_after_tca(entry: IndexEntry) -> bool:
    return entry.created > entry.tca + ISSUE_S


def _sources(entry: IndexEntry, primary: str) -> str:
    names = [entry.first_ephemeris, entry.second_ephemeris]
    if entry.first_object != primary:
        names.reverse()
    if not entry.has_states:
        sources = "summary"
    elif any(names):
        sources = " × ".join(_STAMP.sub("…", name) if name else "tracking" for name in names)
    else:
        sources = "tracking"
    return f"{sources}, dated after TCA" if _dated_after_tca(entry) else sources


def _chains(entries: Sequence[IndexEntry]) -> list[list[IndexEntry]]:
    """Chain each message to the one it updates: the nearest in TCA that it may replace."""
    chains: list[list[IndexEntry]] = []
    waiting = list(entries)
    while waiting:
        issue = [entry for entry in waiting if entry.created - waiting[0].created < ISSUE_S]
        del waiting[: len(issue)]
        # The closest matches go first, so that a new minimum does not take over another's series.
        matches = sorted(
            (abs(entry.tca - chain[-1].tca) // SAME_MINIMUM_S, entry.created, i, j)
            for i, entry in enumerate(issue)
            for j, chain in enumerate(chains)
        )
        placed = set()
        for _, _, i, j in matches:
            if i not in placed and _updates(issue[i], chains[j][-1]):
                chains[j].append(issue[i])
                placed.add(i)
        for entry in (entry for i, entry in enumerate(issue) if i not in placed):
            reissued = next((chain for chain in chains if _reissues(entry, chain[-1])), None)
            if reissued is None:
                chains.append([entry])
            else:
                reissued.append(entry)
    return chains


def _updates(entry: IndexEntry, earlier: IndexEntry) -> bool:
    return entry.created - earlier.created >= ISSUE_S or _reissues(entry, earlier)


def _reissues(entry: IndexEntry, earlier: IndexEntry) -> bool:
    return (
        entry.created > earlier.created
        and abs(entry.tca - earlier.tca) < SAME_MINIMUM_S
        and {entry.first_ephemeris, entry.second_ephemeris}
        == {earlier.first_ephemeris, earlier.second_ephemeris}
    )
