"""Everything that the docks and the report show of one event. Importing this compiles nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.burns.plan import BurnStudy
from pcdesk.desk.events.series import Series
from pcdesk.desk.pc.check import Check
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.screening.prescreening import Prescreening
from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.curves import InstantCurve, RateCurve, Sensitivity
from pcdesk.engine.evidence.results import Evidence, ScaledPc
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.orbit.shape import OrbitShape
from pcdesk.engine.sampling.result import Estimate
from pcdesk.formats.message import Message, SpaceObject
from pcdesk.store.messages import IndexEntry, InputFile


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class MessageDetail:
    """One message. Every field but `message` has the event's primary first."""

    message: Message
    entry: IndexEntry
    file: InputFile
    series: Series
    left_out: bool  # the operator has set it aside, so it counts for nothing
    pc_result: SourcedPc
    objects: tuple[SpaceObject, SpaceObject]
    conjunction: Conjunction | None
    plane: ImpactPlane | None  # the valid one
    miss_rtn_m: tuple[float, float, float] | None
    sigma_rtn_m: Array | None  # of the miss
    fresh: tuple[bool, bool]  # a new orbit determination since the series' previous message
    checks: tuple[list[Check], list[Check]]


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class EvidenceStep:
    """The evidence as it stood when one message arrived."""

    arrival: MessageDetail
    evidence: Evidence | None
    scaled: ScaledPc | None = None  # of the arrival itself, with the factors of the settings


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class EventContents:
    """What the event's files say, which is quick to load."""

    files: tuple[InputFile, ...] = ()
    messages: tuple[MessageDetail, ...] = ()  # oldest first
    last: MessageDetail | None = None  # the message that sets the level
    steps: tuple[EvidenceStep, ...] = ()  # oldest first
    # The rest is of the last message, or of the encounter that the list counts down to.
    conjunction: Conjunction | None = None
    plane: ImpactPlane | None = None  # the valid one, which a slow encounter does not have
    plane_is_effective: bool = False
    orbits: tuple[OrbitShape, OrbitShape] | None = None
    sensitivity: Sensitivity | None = None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class RiskCurves:
    """The risk against the time from the TCA of the event's conjunction. Empty without states."""

    rate: RateCurve | None = None
    instant: InstantCurve | None = None
    all_methods: SourcedPc | None = None  # the last message's Pc by every method
    encounters_s: tuple[tuple[float, float], ...] = ()  # each one's span, the riskiest first


@dataclass(frozen=True, slots=True, eq=False)
class EventDetail:
    assessment: Assessment
    contents: EventContents
    curves: RiskCurves | None = None  # None while they are being computed
    burn_study: BurnStudy | None = None
    running_estimate: Estimate | None = None  # of a sampling that is under way
    prescreenings: Mapping[Burn, Prescreening] = field(default_factory=dict)

    @property
    def estimate(self) -> Estimate | None:
        stored = self.assessment.event.sampled
        return self.running_estimate or (stored.estimate if stored else None)
