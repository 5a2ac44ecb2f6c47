"""What one burn does to a conjunction, and the map of what many burns do."""

from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array, Mask, Triple
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.pc_result import Method


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class BurnEffect(HasCaveats):
    name: str
    pc_before: float | None  # None if not computed; a caveat says why
    pc_after: float | None
    method_after: Method | None  # None without a Pc
    miss_distance_m: float  # at the new closest approach
    displacement_rtn_m: Triple  # burned minus unburned position at the old TCA, in its RTN axes
    doubtful: bool  # `pc_after` cannot be relied on
    conjunction: Conjunction  # after the burn
    caveats: tuple[Caveat, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class TradeSpace(HasCaveats):
    times: Array  # (n,) rising: the middle of each burn
    dv_mps: Array  # (m,) rising, signed along the row's direction
    directions: Array  # (n, 3) unit vectors in RTN
    pc: Array  # (n, m) of all the events together; NaN where not computed
    allowed: Mask  # (n, m) clear of blackouts, and between the earliest time and TCA
    doubtful: Mask  # (n, m)
    pc_before: float | None
    target_pc: float
    best: Burn | None = None  # the cheapest allowed burn that will do; zero if none is needed
    best_pc: float | None = None
    model: BurnModel
    caveats: tuple[Caveat, ...] = ()

    def burn_at(self, time: float, dv_mps: float) -> Burn:
        """The burn at a point of the map, in the direction of the nearest row."""
        radial, along, normal = dv_mps * self.directions[np.abs(self.times - time).argmin()]
        return self.model.burn(time, (radial, along, normal))

    def signed_dv_mps(self, burn: Burn) -> float:
        """Where `burn` lies on the map's Δv axis."""
        direction = self.directions[np.abs(self.times - burn.time).argmin()]
        return float(np.copysign(burn.dv_mps, direction @ burn.dv_rtn_mps))
