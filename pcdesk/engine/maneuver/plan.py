"""A burn, how well it is flown, and the conjunctions it is meant for."""

import math
from dataclasses import dataclass

from pcdesk.engine.arrays import Triple
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass


@dataclass(frozen=True, slots=True)
class Burn:
    """An impulse, or a steady thrust that is fixed in the turning RTN frame."""

    time: float  # the middle of the burn, on the scale of orbit/time.py
    dv_rtn_mps: Triple
    duration_s: float = 0.0

    def __post_init__(self) -> None:
        if len(self.dv_rtn_mps) != 3 or not all(map(math.isfinite, (self.time, *self.dv_rtn_mps))):
            raise UnusableValue("A burn needs a finite time and three finite components of Δv.")
        require(0.0 <= self.duration_s < math.inf, "A burn's duration must be 0 or more.")

    @property
    def dv_mps(self) -> float:
        return math.hypot(*self.dv_rtn_mps)

    @property
    def across(self) -> bool:
        """Whether it has a radial or normal part."""
        return bool(self.dv_rtn_mps[0] or self.dv_rtn_mps[2])

    @property
    def start(self) -> float:
        return self.time - 0.5 * self.duration_s

    @property
    def stop(self) -> float:
        return self.time + 0.5 * self.duration_s


@dataclass(frozen=True, slots=True, kw_only=True)
class BurnModel:
    magnitude_error: float = 0.02
    pointing_error_deg: float = 1.0
    acceleration_mps2: float = 0.0

    def __post_init__(self) -> None:
        if not 0.0 <= self.magnitude_error <= 1.0:
            raise UnusableValue("The magnitude error must be a fraction from 0 to 1: 0.02 is 2%.")
        if not 0.0 <= self.pointing_error_deg <= 30.0:
            raise UnusableValue("The pointing error must be from 0 to 30 degrees.")
        if not 0.0 <= self.acceleration_mps2 < math.inf:
            raise UnusableValue("The acceleration must be 0, for an impulse, or more.")

    @property
    def seconds_per_mps(self) -> float:
        """How long the thruster takes for each m/s; 0 for an impulse."""
        return 1.0 / self.acceleration_mps2 if self.acceleration_mps2 else 0.0

    @property
    def execution_error(self) -> tuple[float, float]:
        """The magnitude error and the pointing error in radians, as kernels take them."""
        return float(self.magnitude_error), math.radians(self.pointing_error_deg)

    def burn(self, time: float, dv_rtn_mps: Triple) -> Burn:
        """The burn that this thruster makes of a Δv, with its middle at `time`."""
        radial, along, normal = (float(part) + 0.0 for part in dv_rtn_mps)
        duration_s = math.hypot(radial, along, normal) * self.seconds_per_mps
        return Burn(float(time), (radial, along, normal), duration_s)

    def flown(self, burn: Burn) -> Burn:
        """`burn` with this thruster's duration, unless it has one of its own."""
        return burn if burn.duration_s else self.burn(burn.time, burn.dv_rtn_mps)


@dataclass(frozen=True, slots=True, eq=False)
class ConjunctionToAvoid:
    name: str
    conjunction: Conjunction  # the satellite that burns is the primary
    hbr_m: float
    area_to_mass: AreaToMass = UNKNOWN_AREA  # of the primary
    # The yellow and red thresholds, which judge the risk that a burn leaves at other times.
    notable_pc: float = 1e-7
    grave_pc: float = 1e-4
