"""What Eph-Pc returns. Times are on the scale of orbit/time.py."""

from collections.abc import Iterable
from dataclasses import dataclass

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.pc_result import Method

_OF_ELSEWHERE = ("time-not-covered", "trajectory-trial")


@dataclass(frozen=True, slots=True, kw_only=True)
class Approach:
    """A minimum of the distance between the two mean paths."""

    tca: float
    miss_distance_m: float
    relative_speed_mps: float
    cut_off: bool  # at an end of the shared span, with the true minimum beyond it


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Encounter:
    """One peak of the collision rate, or a close approach that has none.

    The TCA is that of the nearest approach. Two peaks of a slow pair may share one.
    """

    tca: float
    miss_distance_m: float
    relative_speed_mps: float
    pc: float | None  # this encounter's part of Nc, at most 1; None without both covariances
    # The Pc of `conjunction` alone, for the sphere: what a CDM at this TCA would give.
    pc_single: float | None
    single_method: Method | None
    single_caveats: tuple[Caveat, ...]  # they say when `pc_single` is a worst case
    peak_time: float | None = None
    peak_rate_per_s: float | None = None
    start: float  # the stretch over which `pc` was gathered
    stop: float
    accuracy: float | None = None
    cut_off: bool  # the shared span ends inside it
    blended: bool = False  # the rate does not die away between it and a neighbour
    conjunction: Conjunction

    @property
    def single_warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.single_caveats))


def riskiest_first(encounters: Iterable[Encounter]) -> list[Encounter]:
    """Encounters with an equal Pc, or with none, are ordered by their miss distance."""
    return sorted(encounters, key=lambda each: (-(each.pc or 0.0), each.miss_distance_m))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class EphPc(HasCaveats):
    nc: float | None = None  # the expected number of collisions, from `start` to `stop`
    pc_min: float | None = None  # if the encounters are wholly dependent
    pc_max: float | None = None  # if they are independent: the one to act on
    reason: str | None = None  # why those three are None, in the words of one of the caveats
    # The error from interpolation as a share of Nc: Hall's indicator or, if there is a `pc_range`,
    # the wider side of that. None if Nc is 0.
    accuracy: float | None = None
    pc_range: tuple[float, float] | None = None  # what `pc_max` could be, if that is worth saying
    accuracy_level: str = "ok"  # "ok", "warning" (over 5%) or "error" (over 20%)
    start: float | None = None  # None if the files share no time
    stop: float | None = None
    # The end of the last time in which a pass could have been missed; None if there is none.
    uncovered_until: float | None = None
    encounters: tuple[Encounter, ...] = ()  # in order of time
    closest: Approach | None = None
    caveats: tuple[Caveat, ...]

    @property
    def doubtful(self) -> bool:
        """The Pc is absent or cannot be trusted, so a low value is not green.

        A doubt with a bound leaves it trusted, and so does one about another time or another path.
        """
        return any(
            caveat.doubt and caveat.pc_bound is None and caveat.code not in _OF_ELSEWHERE
            for caveat in self.caveats
        )


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class EphCurves:
    """Arrays over rising `times`, NaN where there is no value. Empty without shared time."""

    times: Array
    rate_per_s: Array
    cumulative: Array  # Nc so far
    cumulative_pc_min: Array
    cumulative_pc_max: Array
    distance_m: Array
    mahalanobis: Array  # of the primary's centre, at the peak overlap
    instantaneous_pc: Array  # for the sphere, even when the rate is for a shape
