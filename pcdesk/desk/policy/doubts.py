"""Which caveats are doubts. A mark on every event tells nothing, so a bound decides if it can."""

from collections.abc import Iterable
from dataclasses import replace

from pcdesk.desk.policy.levels import Level, Thresholds
from pcdesk.engine.caveat import Caveat


def settled(caveats: Iterable[Caveat], level: Level, thresholds: Thresholds) -> tuple[Caveat, ...]:
    """A caveat with a bound is a doubt if that bound is at a worse level than the one shown."""
    return tuple(
        caveat
        if caveat.pc_bound is None
        else replace(caveat, doubt=thresholds.level(caveat.pc_bound).is_worse_than(level))
        for caveat in caveats
    )


def worst_first(caveats: Iterable[Caveat]) -> list[Caveat]:
    """The doubts that have no bound, then the other doubts from the highest, then the notes."""
    return sorted(caveats, key=lambda c: -(c.pc_bound or 2.0) if c.doubt else 0.0)
