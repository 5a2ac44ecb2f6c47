"""What a trade space works on: its events, each made ready for many burns, and its bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.maneuver.burn import burn_caveats
from pcdesk.engine.maneuver.moved_risk import RISK_MAY_MOVE
from pcdesk.engine.maneuver.plan import BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.prepared_conjunction import PreparedConjunction, prepare_for_burns
from pcdesk.engine.maneuver.trade_space.linear_plane import LinearPlane, linear_plane
from pcdesk.engine.maneuver.trade_space.work_budget import WorkBudget
from pcdesk.engine.pc_result import PcResult
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.progress import Runner
from pcdesk.engine.rate.probability import collision_probability


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class StudiedEvent:
    to_avoid: ConjunctionToAvoid
    prepared: PreparedConjunction
    half_duration_s: float  # 0 unless the encounter is slow
    plane: LinearPlane | None
    before: PcResult  # without a burn
    pc_before: float  # its value, which is never absent

    @property
    def fully_known(self) -> bool:
        return self.prepared.orbits.known_rows == (6, 6)

    @property
    def reliable_plane(self) -> LinearPlane | None:
        """The linear model, if it is close to the truth."""
        return self.plane if self.fully_known and not self.half_duration_s else None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class TradeStudy:
    events: Sequence[StudiedEvent]
    model: BurnModel
    target_pc: float
    earliest: float
    latest: float  # for the middle of a burn
    windows: Array  # as `free_windows` gives them
    limit_mps: float
    direction: Array | None  # a unit vector in RTN; None if any direction will do
    budget: WorkBudget
    runner: Runner

    @property
    def pc_before(self) -> float:
        return pc_of_any([event.pc_before for event in self.events])

    @property
    def slow(self) -> bool:
        """Whether each try needs 3D-Nc, at a hundred times the cost or more."""
        return any(event.half_duration_s for event in self.events)


def study_events(
    conjunctions: Sequence[ConjunctionToAvoid], earliest: float, *, across: bool
) -> tuple[list[StudiedEvent], list[Caveat]]:
    """The events, ready for burns from `earliest` on. A caveat names each that is left out."""
    events, caveats = [], []
    for to_avoid in conjunctions:
        try:
            event, own = _study_event(to_avoid, earliest, across)
        except UnusableValue as error:
            text = f"{to_avoid.name} is left out of the map, and its risk with it. {error}"
            caveats.append(Caveat("event-left-out", text, doubt=True))
        else:
            events.append(event)
            caveats += named(own, to_avoid.name, len(conjunctions))
    return events, caveats


def named(caveats: Sequence[Caveat], name: str, event_count: int) -> list[Caveat]:
    """An event's caveats carry its name only if there are other events."""
    return [caveat.about(name) if event_count > 1 else caveat for caveat in caveats]


def _study_event(
    to_avoid: ConjunctionToAvoid, earliest: float, across: bool
) -> tuple[StudiedEvent, list[Caveat]]:
    conjunction, hbr_m = to_avoid.conjunction, float(to_avoid.hbr_m)
    require(conjunction.tca > earliest, "Its closest approach comes before the earliest burn.")
    before = collision_probability(conjunction, hbr_m)
    if before.pc is None:
        raise UnusableValue(" ".join(before.warnings))
    require(hbr_m > 0.0, "Its hard-body radius is zero.")
    prepared = prepare_for_burns(conjunction, earliest, to_avoid.area_to_mass, across=across)
    event = StudiedEvent(
        to_avoid=to_avoid,
        prepared=prepared,
        half_duration_s=prepared.half_duration_s(hbr_m),
        plane=linear_plane(prepared, hbr_m),
        before=before,
        pc_before=before.pc,
    )
    # The reasons for a method hold only before the burn, so they are told only if they are doubts.
    told = before if before.doubtful else plane_pc(conjunction, hbr_m)
    caveats = [*told.caveats, *burn_caveats(to_avoid, prepared, earliest)]
    return event, [*caveats, RISK_MAY_MOVE] if event.half_duration_s else caveats
