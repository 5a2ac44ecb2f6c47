"""An ephemeris and an attitude table, as the readers give them: in EME2000 and SI."""

from collections.abc import Callable
from dataclasses import dataclass

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Segment:
    """A stretch that its author declares continuous. Arrays are C-contiguous."""

    times: Array  # (n,) strictly rising, on the scale of orbit/time.py
    states: Array  # (n, 6)
    cov_times: Array  # (m,) strictly rising, not necessarily among `times`; m is 0 without any
    covs: Array  # (m, 6, 6) inertial
    usable_start: float
    usable_stop: float


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PlannedBurn:
    """A burn that the file lists. The states already hold it, so nothing applies it."""

    start: float
    duration_s: float  # 0 for an impulse
    frame: str  # of `dv_mps`, as the file names it
    dv_mps: Array | None  # (3,); None where the file gives too little to compute it
    trial: bool = False  # its author is only considering it


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Ephemeris(HasCaveats):
    name: str
    designator: str
    segments: tuple[Segment, ...]  # in order of time
    originator: str = ""
    created: float | None = None
    earth_fixed: bool = False  # it was converted from Earth-fixed axes
    mass_kg: float | None = None
    radius_m: float | None = None  # of this object alone
    radius_source: str = ""  # in words that the operator reads
    radius_caveats: tuple[Caveat, ...] = ()  # doubts, which count only where that radius is used
    burns: tuple[PlannedBurn, ...] = ()  # in order of time
    caveats: tuple[Caveat, ...] = ()
    # Only mean elements have this. It flies them again from a start to a stop.
    fly: Callable[[tuple[float, float]], "Ephemeris"] | None = None

    @property
    def sure_radius_m(self) -> float | None:
        """The radius unless it is in doubt. Another file would pass it off as a stated one."""
        return None if self.radius_caveats else self.radius_m


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class AttitudeTable(HasCaveats):
    times: Array  # (n,) strictly rising
    # Unit quaternions (n, 4), scalar last as in SciPy. Each takes a body vector to `frame`.
    quaternions: Array
    frame: str  # "EME2000" or "RTN"
    caveats: tuple[Caveat, ...] = ()
