"""The levels, and the thresholds that turn a Pc into one."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Level(StrEnum):
    RED = "red"
    YELLOW = "yellow"
    UNKNOWN = "unknown"
    GREEN = "green"

    @property
    def rank(self) -> int:
        """0 is the worst. An unknown risk is worse than one known to be low."""
        return _RANKS[self]

    def is_worse_than(self, other: "Level") -> bool:
        return self.rank < other.rank

    @property
    def symbol(self) -> str:
        return "▲■?●"[self.rank]


_RANKS = {level: rank for rank, level in enumerate(Level)}


def worst_level(levels: Iterable[Level]) -> Level:
    return min(levels, key=_RANKS.__getitem__)


@dataclass(frozen=True, slots=True)
class Thresholds:
    red: float = 1e-4
    yellow: float = 1e-7

    def level(self, pc: float | None, doubtful: bool = False) -> Level:
        """A low value from a method that cannot be trusted is no ground for green."""
        if pc is not None and pc >= self.red:
            return Level.RED
        if pc is not None and pc >= self.yellow:
            return Level.YELLOW
        return Level.GREEN if pc is not None and pc >= 0 and not doubtful else Level.UNKNOWN

    def is_worse(self, pc: float | None, than: Level) -> bool:
        return pc is not None and self.level(pc).is_worse_than(than)
