"""Which series a message joins. A series is a chain of messages that update one another."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pcdesk.desk.events.burn_roles import REAL, Role, RoleKind
from pcdesk.desk.events.ephemeris_names import family, without_dates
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
_UNREAL = (RoleKind.IF_FLOWN, RoleKind.RETIRED)


class Sources(NamedTuple):
    """Where a message's two orbits come from."""

    has_states: bool
    ephemerides: tuple[str, ...]  # the primary's and the secondary's; "" for tracking
    after_tca: bool
    role: Role

    def __str__(self) -> str:
        text = "tracking" if self.has_states else "summary"
        if any(self.ephemerides):
            text = " × ".join(name or "tracking" for name in self.ephemerides)
        if self.role.kind:
            text += f", {self.role.kind} {self.role.burn}"
        return f"{text}, dated after TCA" if self.after_tca else text


@dataclass(frozen=True, slots=True, kw_only=True)
class Series:
    label: str  # for people; it changes when a parallel series appears
    sources: Sources  # series that share it describe the same thing
    entries: tuple[IndexEntry, ...]  # oldest first
    left_out: tuple[IndexEntry, ...]  # the earlier messages that the operator has set aside
    current: bool  # no other series has a message that is over a day newer
    parallel: bool  # it is one of several minima or files that were issued together
    chosen: bool  # the operator has said that it sets the level

    @property
    def id(self) -> str:
        """The digest of its first message."""
        return oldest_first((*self.left_out[:1], self.entries[0]))[0].digest


def split_into_series(
    entries: Sequence[IndexEntry],
    primary: str,
    override: Override,
    roles: Mapping[str, Role] | None = None,
) -> list[Series]:
    """The series of an event, whose messages come oldest first."""
    groups = defaultdict(list)
    for entry in entries:
        role = roles.get(entry.digest, REAL) if roles else REAL
        groups[entry.originator, _sources(entry, primary, family, role)].append(entry)
    # Only an event that has no other messages goes by those of a path that is not flown.
    real = {key: members for key, members in groups.items() if key[1].role.kind not in _UNREAL}
    counting = oldest_first(entry for members in (real or groups).values() for entry in members)
    # A summary row has no orbits, so it never makes a full message stale. Nor does a message
    # dated after TCA.
    full = [entry for entry in counting if entry.has_states] or counting
    newest = ([entry for entry in full if not _dated_after_tca(entry)] or full)[-1].created
    all_series = []
    for (originator, sources), members in sorted(groups.items()):
        chains, counts = _chains(members), (originator, sources) in (real or groups)
        for chain, words in zip(chains, _labels(chains, sources, primary), strict=True):
            label = f"{originator}, {words}"
            left_out = tuple(entry for entry in chain[:-1] if entry.digest in override.left_out)
            all_series.append(
                Series(
                    label=label,
                    sources=sources,
                    entries=tuple(entry for entry in chain if entry not in left_out),
                    left_out=left_out,
                    current=counts and newest - chain[-1].created <= STALE_S,
                    parallel=len(chains) > 1,
                    chosen=counts and override.chooses(chain, label),
                )
            )
    return sorted(all_series, key=lambda series: series.label)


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


def _sources(entry: IndexEntry, primary: str, shorten: Callable[[str], str], role: Role) -> Sources:
    names = [entry.first_ephemeris, entry.second_ephemeris]
    if entry.first_object != primary:
        names.reverse()
    shortened = tuple(shorten(name) if name and entry.has_states else "" for name in names)
    return Sources(bool(entry.has_states), shortened, _dated_after_tca(entry), role)


def _labels(chains: list[list[IndexEntry]], sources: Sources, primary: str) -> list[str]:
    """A chain shows its files' names but for their dates, unless more than that changes."""
    spellings = [
        {_sources(entry, primary, without_dates, sources.role) for entry in chain}
        for chain in chains
    ]
    texts = [str(each.pop() if len(each) == 1 else sources) for each in spellings]
    return [
        f"{text}, no. {texts[:count].count(text)} (TCA {format_time(chain[0].tca)[11:19]})"
        if texts.count(text) > 1
        else text
        for count, (text, chain) in enumerate(zip(texts, chains, strict=True), 1)
    ]


def _chains(entries: Sequence[IndexEntry]) -> list[list[IndexEntry]]:
    """Chain each message to the one it updates: the nearest in TCA that it may replace."""
    one_at_a_time = all(b.created - a.created >= ISSUE_S for a, b in pairwise(entries))
    if one_at_a_time and len(set(map(_files, entries))) == 1:  # as in nearly every event
        return [list(entries)]
    chains: list[list[IndexEntry]] = []
    last_used = {_files(entry): entry.created for entry in entries}
    waiting = list(entries)
    while waiting:
        issue = [entry for entry in waiting if entry.created - waiting[0].created < ISSUE_S]
        del waiting[: len(issue)]
        ends = [chain[-1] for chain in chains]
        superseded = [_is_superseded(end, ends, issue, last_used[_files(end)]) for end in ends]
        # The closest matches go first, so that a new minimum does not take over another's series.
        matches = sorted(
            (_distance(entry, end), entry.created, i, j)
            for i, entry in enumerate(issue)
            for j, end in enumerate(ends)
            if superseded[j] or _files(entry) == _files(end)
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


def _files(entry: IndexEntry) -> frozenset[str | None]:
    return frozenset((entry.first_ephemeris, entry.second_ephemeris))


def _is_superseded(
    end: IndexEntry, ends: list[IndexEntry], issue: list[IndexEntry], last_used: float
) -> bool:
    """Whether the files of a new issue may take the place of those that a chain ends with.

    They may not while those are still in use. And where a trial was issued beside the nominal
    file, a single new file could follow either of them, so it replaces neither.
    """
    together = {_files(other) for other in ends if abs(other.created - end.created) < ISSUE_S}
    return last_used < issue[0].created and len(together) <= len(set(map(_files, issue)))


def _distance(entry: IndexEntry, end: IndexEntry) -> tuple[float, float]:
    """Within one minimum, the chain of the same files is nearest, and then the newest."""
    age_s = 0.0 if _files(entry) == _files(end) else entry.created - end.created
    return abs(entry.tca - end.tca) // SAME_MINIMUM_S, age_s


def _updates(entry: IndexEntry, earlier: IndexEntry) -> bool:
    return entry.created - earlier.created >= ISSUE_S or _reissues(entry, earlier)


def _reissues(entry: IndexEntry, earlier: IndexEntry) -> bool:
    return (
        entry.created > earlier.created
        and abs(entry.tca - earlier.tca) < SAME_MINIMUM_S
        and _files(entry) == _files(earlier)
    )
