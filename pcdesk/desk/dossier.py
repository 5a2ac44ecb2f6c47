"""Everything that the docks and the report show of one event. Importing this compiles nothing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pcdesk.desk.assessment import Assessment
from pcdesk.desk.cases import Outlook
from pcdesk.desk.objects import area_to_mass
from pcdesk.engine.evidence.classify import Classification, classify
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass

if TYPE_CHECKING:
    from pcdesk.desk.plans import Planning
    from pcdesk.desk.quality import Check
    from pcdesk.desk.risk import Risk
    from pcdesk.engine.arrays import Array
    from pcdesk.engine.conjunction import Conjunction
    from pcdesk.engine.evidence.results import Evidence
    from pcdesk.engine.orbit.shape import OrbitShape
    from pcdesk.engine.plane.impact_plane import ImpactPlane
    from pcdesk.engine.plane.sensitivity import Sensitivity
    from pcdesk.engine.sampling.result import Estimate
    from pcdesk.formats.message import Message, SpaceObject
    from pcdesk.store.messages import InputFile


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Update:
    """One message. Everything but `message` has the event's primary first."""

    message: Message
    file: InputFile
    series: str
    risk: Risk
    objects: tuple[SpaceObject, SpaceObject]
    conjunction: Conjunction | None
    plane: ImpactPlane | None
    miss_rtn_m: tuple[float, float, float] | None
    sigma_rtn_m: Array | None  # of the miss
    fresh: tuple[bool, bool]  # a new orbit determination since the series' previous message
    checks: tuple[list[Check], list[Check]]


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Step:
    """The evidence as it stood when one message arrived."""

    update: Update
    evidence: Evidence | None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class RateHistory:
    t_s: Array  # from the TCA of the dossier's conjunction
    rate_per_s: Array
    cumulative: Array
    distance_m: Array
    mahalanobis: Array
    passes_s: tuple[tuple[float, float], ...] = ()  # the stretch of each pass, the riskiest first
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class InstantHistory:
    t_s: Array
    p: Array
    peak: float | None
    peak_t_s: float | None
    method: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Dossier:
    assessment: Assessment
    outlook: Outlook
    files: tuple[InputFile, ...]
    updates: tuple[Update, ...] = ()  # oldest first
    last: Update | None = None  # the message that sets the level
    steps: tuple[Step, ...] = ()  # the messages that were weighed, oldest first
    # Of the last message, or of the riskiest encounter between two ephemerides.
    conjunction: Conjunction | None = None
    plane: ImpactPlane | None = None
    orbits: tuple[OrbitShape, OrbitShape] | None = None
    sensitivity: Sensitivity | None = None
    # What follows takes longer, and is filled in afterwards.
    pending: bool = True
    methods: Risk | None = None  # by every method
    rate: RateHistory | None = None
    instant: InstantHistory | None = None
    planning: Planning | None = None
    running: Estimate | None = None  # a sampling that is under way

    @property
    def estimate(self) -> Estimate | None:
        done = self.assessment.case.verification
        return self.running or (done.estimate if done else None)

    @property
    def areas(self) -> tuple[AreaToMass, AreaToMass]:
        if self.last is None:
            return UNKNOWN_AREA, UNKNOWN_AREA
        return area_to_mass(self.last.objects[0]), area_to_mass(self.last.objects[1])

    @property
    def analytic_pc(self) -> float | None:
        """The Pc of `conjunction`, which a sampled one is compared with."""
        found = self.assessment.findings.ephemeris
        if found is None:
            return self.assessment.risk.pc
        peaks = [one.pc for one in found.encounters if one.tca == self.assessment.tca]
        return None if None in peaks or not peaks else sum(filter(None, peaks))

    def class_at(self, step: Step) -> Classification | None:
        if step.evidence is None:
            return None
        message, risk = step.update.message, step.update.risk
        left_s = max(message.tca - message.created, 0.0)
        return classify(step.evidence, left_s, self.assessment.criteria, valid_pc=risk.pc)

    def class_after_burn(self) -> Classification | None:
        review = self.planning.review if self.planning else None
        if review is None or review.evidence is None:
            return None
        return classify(
            review.evidence,
            self.assessment.time_to_tca_s,
            self.assessment.criteria,
            valid_pc=review.effects[0].pc_after,
            plane_valid=review.plane_valid,
        )

    def weights(self) -> list[tuple[float, bool]]:
        """For each step, its message's weight and whether it makes a red Pc plausible."""
        evidence = self.steps[-1].evidence if self.steps else None
        if evidence is None:
            return []
        carries = evidence.message_greatest >= self.assessment.criteria.pc0
        return list(zip(evidence.weights.tolist(), carries.tolist(), strict=True))
