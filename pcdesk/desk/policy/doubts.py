"""Which caveats are doubts. A mark on every event tells nothing, so a bound decides if it can."""

from collections.abc import Iterable
from dataclasses import replace

from pcdesk.desk.policy.levels import Level, Thresholds
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit.constants import DAY_S

OLD_S, TOO_OLD_S = 2 * DAY_S, 7 * DAY_S  # the scaled Pc bounds the risk of the first
# These doubts are bounded by the Pc of a rescaled covariance, which is red for many a harmless
# event. So they mark the event, and never call for a decision by themselves.
_OF_SCALE = ("dilution", "scaled-pc-worse", "data-check-failed", "data-old")


def settled(caveats: Iterable[Caveat], level: Level, thresholds: Thresholds) -> tuple[Caveat, ...]:
    """A caveat with a bound is a doubt if that bound is at a worse level than the one shown."""
    return tuple(
        caveat
        if caveat.pc_bound is None
        else replace(caveat, doubt=thresholds.is_worse(caveat.pc_bound, level))
        for caveat in caveats
    )


def worst_first(caveats: Iterable[Caveat]) -> list[Caveat]:
    """The pressing doubts, the other doubts, and the notes. In each, the highest bound leads."""
    return sorted(caveats, key=lambda c: (not pressing([c]), not c.doubt, -(c.pc_bound or 2.0)))


def reach(doubt: Caveat, thresholds: Thresholds) -> Level:
    """The worst level that a doubt leaves possible."""
    return Level.RED if doubt.pc_bound is None else thresholds.level(doubt.pc_bound)


def pressing(caveats: Iterable[Caveat]) -> list[Caveat]:
    """The doubts that a person must look into."""
    return [c for c in caveats if c.doubt and (c.pc_bound is None or c.code not in _OF_SCALE)]
