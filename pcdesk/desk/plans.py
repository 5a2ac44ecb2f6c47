"""A manoeuvre plan as the operator states it, and what came of it. This compiles nothing."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pcdesk.desk.words import duration_text, number_text, time_text
from pcdesk.engine.errors import require
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.results import BurnEffect, TradeSpace
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.store import codec, records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import STORED_PLAN

if TYPE_CHECKING:
    from pcdesk.desk.assessment import Assessment
    from pcdesk.engine.evidence.results import Evidence
    from pcdesk.engine.plane.impact_plane import ImpactPlane

DIRECTIONS: dict[str, tuple[float, float, float] | None] = {
    "along-track": (0.0, 1.0, 0.0),
    "radial": (1.0, 0.0, 0.0),
    "cross-track": (0.0, 0.0, 1.0),
    "any": None,
}
_KIND = "plan"
_PREPARATION_S = 1800.0
NO_BURN_FOUND = "No allowed burn was found that is sure to reach the target."
NOT_SCREENED = (
    "Other objects were not screened: send the new path for screening before you fly this burn."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    earliest: float  # no burn starts before this
    target_pc: float
    direction: str = "along-track"
    together: bool = False  # the map is of all the satellite's open events
    max_dv_mps: float | None = None
    model: BurnModel = field(default_factory=BurnModel)
    burn: Burn | None = None  # the operator's choice; None takes the cheapest

    def __post_init__(self) -> None:
        require(0 < self.target_pc < 1, "The target Pc lies between 0 and 1.")
        require(self.direction in DIRECTIONS, f"A direction is one of {', '.join(DIRECTIONS)}.")
        require(self.max_dv_mps is None or self.max_dv_mps > 0, "The greatest Δv lies above 0.")


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Review:
    """What one burn would do."""

    burn: Burn
    effects: tuple[BurnEffect, ...]  # on this event, then on the satellite's other open ones
    planes: tuple[ImpactPlane, ...]  # of this event's messages after the burn, oldest first
    evidence: Evidence | None
    plane_valid: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Planning:
    plan: Plan
    space: TradeSpace
    review: Review | None  # None if there is no burn to show


@dataclass(frozen=True, slots=True)
class _Kept:
    plan: Plan | None  # None once it is discarded


def first_plan(assessment: Assessment) -> Plan:
    """As soon as a burn could be prepared, to a hundredth of the red threshold."""
    preparation_s = min(_PREPARATION_S, max(assessment.time_to_tca_s, 0.0) / 10)
    earliest = assessment.as_of + preparation_s
    if assessment.past and assessment.time_to_tca_s <= 0:  # no message came before TCA
        earliest = assessment.tca - DAY_S
    return Plan(earliest=earliest, target_pc=assessment.thresholds.red / 100)


def save_plan(database: Database, assessment: Assessment, plan: Plan | None) -> None:
    anchor, text = assessment.case.anchor, codec.encode(_Kept(plan), STORED_PLAN)
    records.put_notes(database, _KIND, [(anchor.pair, anchor.first_tca, text)])


def load_plan(database: Database, assessment: Assessment) -> Plan | None:
    anchor = assessment.case.anchor
    kept = anchor.pick(records.notes(database, _KIND, anchor.pair), _Kept, STORED_PLAN)
    return kept[-1].plan if kept else None


def burn_text(burn: Burn, tca: float) -> str:
    parts = ", ".join(
        f"{axis} {part:+.4f}" for axis, part in zip("RTN", burn.dv_rtn_mps, strict=True)
    )
    lasting = f", lasting {duration_text(burn.duration_s)}" if burn.duration_s else ""
    return (
        f"Δv {number_text(burn.dv_mps)} m/s ({parts}) at {time_text(burn.time)} UTC, "
        f"{duration_text(tca - burn.time)} before TCA{lasting}"
    )
