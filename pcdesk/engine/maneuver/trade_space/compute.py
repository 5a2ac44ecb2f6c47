"""The trade space: Pc against the time and the Δv of a burn, and the cheapest burn that will do."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.maneuver.plan import Burn, BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.response_table import LONGEST_FLIGHT_DAYS
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.engine.maneuver.trade_space.candidate_burns import free_windows
from pcdesk.engine.maneuver.trade_space.cheapest_burn import find_cheapest_burn, improve_from_map
from pcdesk.engine.maneuver.trade_space.pc_map import compute_map, map_range_mps
from pcdesk.engine.maneuver.trade_space.study import StudiedEvent, TradeStudy, named, study_events
from pcdesk.engine.maneuver.trade_space.work_budget import WorkBudget
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.rate.probability import collision_probability

# The searches before and after the map must end by these shares of the work budget.
_FIRST_SEARCH_SHARE, _SECOND_SEARCH_SHARE = 0.45, 0.92
_LONE_SEARCH_SHARE = 0.08  # for a search without a map
_REACH_S = LONGEST_FLIGHT_DAYS * DAY_S - 60.0
_LEAD_CUT = Caveat(
    "lead-cut-short",
    f"Burns more than {LONGEST_FLIGHT_DAYS} days before TCA cannot be followed, so they were not "
    "tried.",
)
_SEEKING = "Seeking the cheapest burn"
_SEARCH_CUT = "The search was cut short, because each Pc of this encounter is slow to compute."
_PASSED_OVER = Caveat(
    "cheaper-burns-passed-over",
    "Cheaper burns reach the target at TCA but leave risk at another time, so they "
    "were passed over. The marked burn may not be the cheapest that avoids this.",
)


def trade_space(
    conjunctions: Sequence[ConjunctionToAvoid],
    model: BurnModel,
    *,
    earliest: float,
    target_pc: float,
    latest: float | None = None,
    direction: Triple | None = (0.0, 1.0, 0.0),
    max_dv_mps: float | None = None,
    blackouts: Sequence[tuple[float, float]] = (),
    shape: tuple[int, int] = (100, 100),
    progress: Progress | None = None,
    runner: Runner = run_serially,
) -> TradeSpace:
    """Burns from `earliest` until the first TCA that is above the target, or else the riskiest.

    `latest` bounds the middle of a burn. Without it, the search covers all the time there is and
    the map as many orbits around the marked burn as its rows resolve. `direction` is in RTN; None
    searches for it. `max_dv_mps` bounds the search too. A Pc under 1e-14 is given as 1e-14.
    The work is bounded, so a very slow encounter may get fewer rows than `shape`, with a caveat.
    Raises UnusableValue for a request that has no map.
    """
    require(min(shape) >= 2, "The map needs at least two times and two values of Δv.")
    budget = WorkBudget(progress or Progress())
    study, caveats = _study(
        conjunctions,
        model,
        earliest=earliest,
        target_pc=target_pc,
        latest=latest,
        direction=direction,
        max_dv_mps=max_dv_mps,
        blackouts=blackouts,
        budget=budget,
        runner=runner,
    )
    budget.begin_stage(_SEEKING, _FIRST_SEARCH_SHARE)
    best = find_cheapest_burn(study)
    first_search_cut = budget.ran_out
    lead_s = _deadline(conjunctions, study.events, target_pc) - study.earliest
    range_mps = max_dv_mps or map_range_mps(study, best, lead_s)
    dv_mps = np.linspace(-range_mps, range_mps, shape[1])
    space = compute_map(study, best, shape[0], dv_mps, whole_span=latest is not None)
    budget.begin_stage(_SEEKING, _SECOND_SEARCH_SHARE)
    best = improve_from_map(study, space, best)
    caveats += space.caveats
    if first_search_cut or budget.ran_out:
        missed = "No burn is marked, but one" if best is None else "A cheaper burn"
        text = f"{_SEARCH_CUT} {missed} may reach the target."
        caveats.append(Caveat("search-cut-short", text, doubt=best is None))
    if best is None:
        if not first_search_cut:
            caveats.append(_why_no_burn(study, space))
        return replace(space, caveats=distinct(caveats))
    for effect in best.effects:
        caveats += named(effect.caveats, effect.name, len(conjunctions))
    if best.passed_over:
        caveats.append(_PASSED_OVER)
    return replace(space, best=best.burn, best_pc=best.pc, caveats=distinct(caveats))


def cheapest_burn(
    conjunctions: Sequence[ConjunctionToAvoid],
    model: BurnModel,
    *,
    earliest: float,
    target_pc: float,
    direction: Triple | None = (0.0, 1.0, 0.0),
    max_dv_mps: float | None = None,
    blackouts: Sequence[tuple[float, float]] = (),
    progress: Progress | None = None,
    runner: Runner = run_serially,
) -> Burn | None:
    """The search of `trade_space` without its map. The Δv is zero if no burn is needed.

    None if no burn is found, or if `earliest` is too late for a conjunction above the target.
    It may do less work, so for a slow encounter its burn may be dearer than the marked one.
    """
    passed = [each for each in conjunctions if each.conjunction.tca <= earliest]
    if len(passed) == len(conjunctions) or any(
        (collision_probability(each.conjunction, each.hbr_m).pc or 0.0) > target_pc
        for each in passed
    ):
        return None
    budget = WorkBudget(progress or Progress())
    study, _ = _study(
        conjunctions,
        model,
        earliest=earliest,
        target_pc=target_pc,
        latest=None,
        direction=direction,
        max_dv_mps=max_dv_mps,
        blackouts=blackouts,
        budget=budget,
        runner=runner,
    )
    budget.begin_stage(_SEEKING, _LONE_SEARCH_SHARE if study.slow else _FIRST_SEARCH_SHARE)
    best = find_cheapest_burn(study)
    return None if best is None else best.burn


def _study(
    conjunctions: Sequence[ConjunctionToAvoid],
    model: BurnModel,
    *,
    earliest: float,
    target_pc: float,
    latest: float | None,
    direction: Triple | None,
    max_dv_mps: float | None,
    blackouts: Sequence[tuple[float, float]],
    budget: WorkBudget,
    runner: Runner,
) -> tuple[TradeStudy, list[Caveat]]:
    """Checks the request, and makes its events ready for burns."""
    ahead = [each.conjunction.tca for each in conjunctions if each.conjunction.tca > earliest]
    if not (ahead and earliest > -math.inf):
        raise UnusableValue(
            "No closest approach comes after the earliest burn, so there is nothing to plan."
        )
    # An event too far beyond the first to share any burn with it is left out, with a caveat.
    in_reach = max(tca for tca in ahead if tca < min(ahead) + 0.5 * _REACH_S) - _REACH_S
    lead_caveats = [_LEAD_CUT] if earliest < in_reach else []
    earliest = max(earliest, in_reach)
    require(latest is None or latest > earliest, "The latest burn must come after the earliest.")
    require(1e-12 <= target_pc < 1.0, "The target Pc must be at least 1e-12 and below 1.")
    require(max_dv_mps is None or 0.0 < max_dv_mps < math.inf, "The greatest Δv must be above 0.")
    require(all(a <= b for a, b in blackouts), "A blackout must not end before it starts.")
    axis = _unit(direction)
    budget.progress.report("Following the orbit back from TCA")
    across = axis is None or bool(axis[0] or axis[2])
    events, caveats = study_events(conjunctions, earliest, across=across)
    deadline = _deadline(conjunctions, events, target_pc)
    greatest_mps = [event.prepared.greatest_dv_mps for event in events]
    study = TradeStudy(
        events=events,
        model=model,
        target_pc=target_pc,
        earliest=earliest,
        latest=deadline if latest is None else min(latest, deadline),
        windows=free_windows(earliest, deadline, blackouts),
        limit_mps=min([max_dv_mps or math.inf, *greatest_mps]),
        direction=axis,
        budget=budget,
        runner=runner,
    )
    return study, caveats + lead_caveats


def _unit(direction: Triple | None) -> Array | None:
    if direction is None:
        return None
    if len(direction) != 3 or not 0.0 < math.hypot(*direction) < math.inf:
        raise UnusableValue("The direction needs three finite components in RTN, not all 0.")
    return np.array(direction, dtype=float) / math.hypot(*direction)


def _deadline(
    conjunctions: Sequence[ConjunctionToAvoid], events: Sequence[StudiedEvent], target_pc: float
) -> float:
    if not events:
        return max(to_avoid.conjunction.tca for to_avoid in conjunctions)
    urgent = [event.prepared.tca for event in events if event.pc_before > target_pc]
    return min(urgent, default=max(events, key=lambda event: event.pc_before).prepared.tca)


def _why_no_burn(study: TradeStudy, space: TradeSpace) -> Caveat:
    if space.pc_before is None:
        return Caveat("no-pc-to-lower", "There is no Pc to lower, so the map is empty.", doubt=True)
    if space.pc_before <= space.target_pc:
        text = "The Pc is under the target but doubtful, so it is not clear that no burn is needed."
        return Caveat("need-for-burn-unclear", text, doubt=True)
    if not len(study.windows) or study.windows[0, 0] >= study.latest:
        text = "No burn is marked, because the blackouts leave no time for one."
        return Caveat("no-time-to-burn", text, doubt=True)
    if (space.allowed & (space.pc <= space.target_pc)).any():
        text = "No burn is marked, because the Pc after those that reach the target is doubtful."
        return Caveat("only-doubtful-burns", text, doubt=True)
    text = f"No allowed burn of up to {study.limit_mps:.3g} m/s was found that reaches the target."
    return Caveat("target-not-reached", text, doubt=True)
