"""The settings of the evidence method, with the defaults of Sánchez and others (2024).

`EvidenceParameters` change the curves; `Criteria` change only what is read from them.
"""

import math
from dataclasses import dataclass

from pcdesk.engine.errors import require

MOST_CUTS = 7


@dataclass(frozen=True, slots=True, kw_only=True)
class EvidenceParameters:
    delta: float = 0.5  # the risk that the true distribution leaves its DKW band
    cuts: int = 2  # α-cuts of each variable
    weighted: bool = True
    pbox: str = "gaussian"
    kp_least: float = 0.25  # scaled Pc multiplies the primary's σ by kp and the secondary's by ks
    kp_greatest: float = 4.0
    ks_least: float = 0.25
    ks_greatest: float = 4.0
    narrow_factors: bool = False
    narrowing_level: float = 0.05

    def __post_init__(self) -> None:
        require(0.0 < self.delta < 1.0, "The band risk δ must lie between 0 and 1.")
        require(
            isinstance(self.cuts, int) and 1 <= self.cuts <= MOST_CUTS,
            f"The number of α-cuts must be a whole number from 1 to {MOST_CUTS}.",
        )
        require(self.pbox in ("gaussian", "steps"), "The p-box must be gaussian or steps.")
        for name, least, greatest in (
            ("primary", self.kp_least, self.kp_greatest),
            ("secondary", self.ks_least, self.ks_greatest),
        ):
            require(
                0.0 < least <= greatest < math.inf,
                f"The least {name} factor must be above 0 and no more than the greatest.",
            )
        require(0.0 < self.narrowing_level < 1.0, "The narrowing level must lie between 0 and 1.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Criteria:
    pc0: float = 1e-4  # the Pc that calls for a manoeuvre
    t1_days: float = 3.0  # nearer to TCA than this, a decision is due
    t2_days: float = 5.0  # further from TCA than this, it is too early to decide
    area0: float = 3.0  # from this area between the curves, the Pc counts as uncertain
    pl0: float = 0.0  # the least plausibility that counts; 0 stands for one focal element
    pc_floor: float = 1e-30
    cnes_red: float = 5e-4
    cnes_orange: float = 1e-4
    cnes_miss_m: float = 1000.0
    cnes_radial_m: float = 200.0
    cnes_alert_days: float = 4.0

    def __post_init__(self) -> None:
        require(0.0 < self.pc0 < 1.0, "Pc₀ must lie between 0 and 1.")
        require(
            0.0 <= self.t1_days <= self.t2_days < math.inf,
            "T₁ must be 0 or more, and no more than T₂.",
        )
        require(0.0 <= self.area0 < math.inf, "A₀ must be 0 or more.")
        require(0.0 <= self.pl0 <= 1.0, "Pl₀ must be from 0 to 1.")
        require(0.0 < self.pc_floor < self.pc0, "The Pc floor must be above 0 and below Pc₀.")
        require(
            0.0 < self.cnes_orange <= self.cnes_red < 1.0,
            "CNES orange must be above 0 and no more than CNES red, which must be below 1.",
        )
        for name, value in (
            ("miss distance", self.cnes_miss_m),
            ("radial distance", self.cnes_radial_m),
            ("alert time", self.cnes_alert_days),
        ):
            require(0.0 <= value < math.inf, f"The CNES {name} must be 0 or more.")
