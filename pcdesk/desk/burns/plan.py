"""An event's burn plan, and what came of studying it. This compiles nothing."""

from dataclasses import dataclass
from typing import Any

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.events.burn_plan import BurnPlan, StoredPlan
from pcdesk.desk.events.event import Event
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import duration_text, number_text, time_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.curves import RateCurve
from pcdesk.engine.evidence.classify import BURN_CLASSES, Classification, classify
from pcdesk.engine.evidence.results import Evidence
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.results import BurnEffect, TradeSpace
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import PLAN_KIND, STORED_PLAN

_PREPARATION_S = 1800.0
NOT_SCREENED = Caveat(
    "path-not-screened",
    "Other objects were not screened: send the new path for screening before you fly this burn.",
)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class BurnOutcome:
    """What one burn would do."""

    burn: Burn
    effect: BurnEffect  # on the conjunction that sets this event's level
    other_effects: tuple[BurnEffect, ...]  # on its other ones, and on the satellite's other events
    # The valid planes of this event's messages after the burn, oldest first. If `effect` has no
    # valid plane there are none, and `rate` stands in for them.
    planes: tuple[ImpactPlane, ...]
    plane_is_effective: bool = False
    rate: RateCurve | None = None
    evidence: Evidence | None

    @property
    def effects(self) -> tuple[BurnEffect, ...]:
        return self.effect, *self.other_effects

    def classification(self, assessment: Assessment) -> Classification | None:
        """The class that the event would have after the burn."""
        if self.evidence is None:
            return None
        return classify(
            self.evidence,
            assessment.time_to_tca_s,
            assessment.criteria,
            valid_pc=self.effect.pc_after,
        )

    def leaves_red_plausible(self, assessment: Assessment) -> bool:
        """Whether the Pc after the burn is not red, and yet the evidence calls for a burn."""
        after = self.classification(assessment)
        red = assessment.thresholds.level(self.effect.pc_after) is Level.RED
        return after is not None and after.dst_class in BURN_CLASSES and not red


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class BurnStudy:
    plan: BurnPlan
    space: TradeSpace | None = None  # None if it was not asked for, or a caveat says why
    outcome: BurnOutcome | None = None  # None if there is no burn to show
    outcome_caveats: tuple[Caveat, ...] = ()

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        return distinct(self.outcome_caveats, self.space.caveats if self.space else ())


def plan_for(
    assessment: Assessment,
    *,
    max_lead_s: float | None = None,
    target_pc: float | None = None,
    **choices: Any,
) -> BurnPlan:
    """By default a plan starts as soon as a burn could be prepared, and aims at red / 100."""
    if max_lead_s is not None:
        earliest = assessment.tca - max_lead_s
    elif assessment.past and assessment.time_to_tca_s <= 0:  # no message came before TCA
        earliest = assessment.tca - DAY_S
    else:
        earliest = assessment.as_of + min(_PREPARATION_S, max(assessment.time_to_tca_s, 0.0) / 10)
    target_pc = assessment.thresholds.red / 100 if target_pc is None else target_pc
    return BurnPlan(earliest=earliest, target_pc=target_pc, **choices)


def save_plan(database: Database, event: Event, plan: BurnPlan | None) -> None:
    records.put_on_events(database, PLAN_KIND, [event.anchor.row(StoredPlan(plan), STORED_PLAN)])


def load_plan(database: Database, event: Event) -> BurnPlan | None:
    rows = records.on_events(database, PLAN_KIND, event.anchor.pair)
    stored = event.anchor.pick(rows, StoredPlan, STORED_PLAN)
    return stored[-1].plan if stored else None


def why_no_burn(space: TradeSpace) -> str:
    if space.best is None:
        return "No allowed burn was found that is sure to reach the target."
    return "The target is met without a burn."


def burn_text(burn: Burn, tca: float) -> str:
    parts = ", ".join(
        f"{axis} {part:+.4f}" for axis, part in zip("RTN", burn.dv_rtn_mps, strict=True)
    )
    lasting = f", lasting {duration_text(burn.duration_s)}" if burn.duration_s else ""
    return (
        f"Δv {number_text(burn.dv_mps)} m/s ({parts}) at {time_text(burn.time)} UTC, "
        f"{duration_text(tca - burn.time)} before TCA{lasting}"
    )
