"""What a search among ephemerides offers the operator, and how the chosen pairs become events."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from pcdesk.desk.ingest.ephemeris_pairs import ShapeChoice, add_ephemeris_pairs
from pcdesk.desk.policy.texts import counted
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.store.problems import FileProblem


@dataclass(frozen=True, slots=True, kw_only=True)
class OfferedPair:
    """Two ephemerides of different objects that share time."""

    primary: StoredEphemeris
    secondary: StoredEphemeris
    start: float
    stop: float
    tca: float | None  # None if the search failed, and the pair then counts as close
    miss_distance_m: float | None
    close: bool
    trial: bool = False  # one of the files holds a burn that is only being considered
    compared: bool = False  # these two files have an event, in either order
    removed: bool = False  # the operator removed their event, and has not opened either file anew

    @property
    def proposed(self) -> bool:
        """Whether it becomes an event unless the operator says otherwise."""
        return self.close and not (self.compared or self.removed)

    def swapped(self) -> "OfferedPair":
        return replace(self, primary=self.secondary, secondary=self.primary)


@dataclass(frozen=True, slots=True, kw_only=True)
class Offer:
    pairs: tuple[OfferedPair, ...]  # the close ones first, and then by their miss distance
    replaced: int = 0  # how many more share time, but have a file that a better one replaces
    problems: tuple[FileProblem, ...] = ()

    def summary(self) -> str:
        count, close = len(self.pairs), sum(pair.close for pair in self.pairs)
        if count:
            share, come = "shares" if count == 1 else "share", "comes" if close < 2 else "come"
            text = f"{counted(count, 'pair')} of ephemerides {share} time, and "
            text += f"{f'{close:,}' if close else 'none'} {come} close."
        elif self.replaced or self.problems:
            text = "No pair of ephemerides is left to compare."
        else:
            text = "No two ephemerides of different objects share time."
        if self.replaced:
            are = "is" if self.replaced == 1 else "are"
            text += f" {counted(self.replaced, 'pair')} with a superseded file {are} left out."
        return text


def compare_pairs(
    database: Database,
    pairs: Iterable[OfferedPair],
    shape: ShapeChoice | None = None,
    hbr_m: float | None = None,
) -> set[str]:
    """Make an event of each pair, and return the pairs' keys."""
    secondaries = defaultdict(list)
    for pair in pairs:
        secondaries[pair.primary.sha256].append(pair.secondary.sha256)
    return {
        key
        for primary, others in secondaries.items()
        for key in add_ephemeris_pairs(database, primary, others, shape, hbr_m)
    }
