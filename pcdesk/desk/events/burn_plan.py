"""What the operator asks of a burn, as it is stored with an event."""

from dataclasses import dataclass, field

from pcdesk.engine.errors import require
from pcdesk.engine.maneuver.plan import Burn, BurnModel

DIRECTIONS: dict[str, tuple[float, float, float] | None] = {
    "along-track": (0.0, 1.0, 0.0),
    "radial": (1.0, 0.0, 0.0),
    "cross-track": (0.0, 0.0, 1.0),
    "any": None,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class BurnPlan:
    earliest: float  # no burn starts before this
    target_pc: float
    direction: str = "along-track"
    together: bool = False  # the trade space is of all the satellite's upcoming events
    every_message: bool = False  # the burn must clear the earlier messages too
    max_dv_mps: float | None = None
    model: BurnModel = field(default_factory=BurnModel)
    burn: Burn | None = None  # the operator's choice; None takes the cheapest

    def __post_init__(self) -> None:
        require(0 < self.target_pc < 1, "The target Pc lies between 0 and 1.")
        require(self.direction in DIRECTIONS, f"A direction is one of {', '.join(DIRECTIONS)}.")
        require(self.max_dv_mps is None or self.max_dv_mps > 0, "The greatest Δv lies above 0.")


@dataclass(frozen=True, slots=True)
class StoredPlan:
    plan: BurnPlan | None  # None once it is discarded
