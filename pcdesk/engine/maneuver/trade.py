"""The trade space: Pc against the time and the Δv of a burn, and the cheapest burn that will do."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.allowance import Allowance
from pcdesk.engine.maneuver.cells import Evaluator, Hazard, combined_pc
from pcdesk.engine.maneuver.chart import Frame, draw_map, map_range_mps
from pcdesk.engine.maneuver.cheapest import Choice, Chooser, cheaper
from pcdesk.engine.maneuver.hazards import gather, named
from pcdesk.engine.maneuver.plan import BurnModel, ConjunctionToAvoid, Vector
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.engine.maneuver.scene import errors_of
from pcdesk.engine.maneuver.search import Search
from pcdesk.engine.maneuver.windows import free_windows, rays_at, trial_times
from pcdesk.engine.progress import Progress, Runner, run_serially

# The shares of the allowance by which the search, the map and the second search must end.
_SEARCH_SHARE, _MAP_SHARE, _LAST_SHARE = 0.45, 0.88, 0.92
_SEEKING = "Seeking the cheapest burn"
_SEARCH_CUT = "The search was cut short, because each Pc of this encounter is slow to compute."


def trade_space(
    threats: Sequence[ConjunctionToAvoid],
    model: BurnModel,
    *,
    earliest: float,
    target_pc: float,
    latest: float | None = None,
    direction: Vector | None = (0.0, 1.0, 0.0),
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
    The work ends within about 20 s, if need be with fewer rows than `shape` and a warning.
    Raises ValueError, with a sentence for the operator, for a request that has no map.
    """
    _check(threats, earliest, latest, target_pc, max_dv_mps, blackouts, shape)
    axis, progress = _unit(direction), progress or Progress()
    progress.report("Following the orbit back from TCA")
    across = axis is None or bool(axis[0] or axis[2])
    kept, hazards, caveats = gather(threats, earliest, across=across)
    allowance = Allowance(progress)
    evaluator = Evaluator(errors=errors_of(model), allowance=allowance, runner=runner)
    for hazard in hazards:
        evaluator.compile_for(hazard)
    allowance.start()
    tca = _deadline(hazards, target_pc) if hazards else max(t.conjunction.tca for t in threats)
    stop = tca if latest is None else min(latest, tca)
    windows = free_windows(earliest, tca, blackouts)
    greatest_mps = min((hazard.scene.greatest_dv_mps for hazard in hazards), default=math.inf)
    search = Search(
        hazards=hazards,
        evaluator=evaluator,
        model=model,
        target_pc=target_pc,
        latest=stop,
        limit_mps=min(max_dv_mps or math.inf, greatest_mps),
        any_direction=axis is None,
    )
    chooser = Chooser(search=search, threats=kept, windows=windows)
    allowance.stage(_SEEKING, _SEARCH_SHARE)
    choice = _choose(chooser, axis)
    search_cut = allowance.cut
    range_mps = max_dv_mps or map_range_mps(search, choice, tca - earliest)
    frame = Frame(
        span=(earliest, stop),
        fixed=latest is not None,
        rows=shape[0],
        dv_mps=np.linspace(-range_mps, range_mps, shape[1]),
        axis=axis,
    )
    space = draw_map(chooser, choice, frame, _MAP_SHARE)
    allowance.cut = False
    allowance.stage(_SEEKING, _LAST_SHARE)
    choice = cheaper(choice, _from_map(chooser, space, choice))
    caveats += space.caveats
    if search_cut or allowance.cut:
        missed = "No burn is marked, but one" if choice is None else "A cheaper burn"
        text = f"{_SEARCH_CUT} {missed} may reach the target."
        caveats.append(Caveat("search-cut-short", text, doubt=choice is None))
    if choice is not None or not search_cut:
        caveats += _verdict(chooser, space, choice, len(threats))
    return replace(
        space,
        best=None if choice is None else choice.burn,
        best_pc=None if choice is None else choice.pc,
        caveats=distinct(caveats),
    )


def _check(
    threats: Sequence[ConjunctionToAvoid],
    earliest: float,
    latest: float | None,
    target_pc: float,
    max_dv_mps: float | None,
    blackouts: Sequence[tuple[float, float]],
    shape: tuple[int, int],
) -> None:
    ahead = any(-math.inf < earliest < threat.conjunction.tca for threat in threats)
    for sound, problem in (
        (ahead, "No closest approach comes after the earliest burn, so there is nothing to plan."),
        (latest is None or latest > earliest, "The latest burn must come after the earliest."),
        (1e-12 <= target_pc < 1.0, "The target Pc must be at least 1e-12 and below 1."),
        (max_dv_mps is None or 0.0 < max_dv_mps < math.inf, "The greatest Δv must be above 0."),
        (all(a <= b for a, b in blackouts), "A blackout must not end before it starts."),
        (min(shape) >= 2, "The map needs at least two times and two values of Δv."),
    ):
        if not sound:
            raise UnusableValue(problem)


def _unit(direction: Vector | None) -> Array | None:
    if direction is None:
        return None
    if len(direction) != 3 or not 0.0 < math.hypot(*direction) < math.inf:
        raise UnusableValue("The direction needs three finite components in RTN, not all 0.")
    return np.array(direction, dtype=float) / math.hypot(*direction)


def _deadline(hazards: Sequence[Hazard], target_pc: float) -> float:
    urgent = [hazard.scene.tca for hazard in hazards if hazard.pc_before > target_pc]
    return min(urgent, default=max(hazards, key=lambda hazard: hazard.pc_before).scene.tca)


def _choose(chooser: Chooser, axis: Array | None) -> Choice | None:
    search, hazards = chooser.search, chooser.search.hazards
    if not hazards or any(hazard.always_doubtful for hazard in hazards):
        return None
    pc = combined_pc([hazard.pc_before for hazard in hazards])
    if pc <= search.target_pc:
        if any(hazard.doubtful_before for hazard in hazards):
            return None
        start = chooser.windows[0, 0] if len(chooser.windows) else search.latest
        return Choice(burn=search.model.burn(start, (0.0, 0.0, 0.0)), pc=pc, effects=())
    scene = max((hazard.scene for hazard in hazards), key=lambda scene: scene.tca)
    tries = trial_times(chooser.windows, scene, search.latest)
    return chooser.cheapest(tries, axis) if len(tries) else None


def _from_map(chooser: Chooser, space: TradeSpace, choice: Choice | None) -> Choice | None:
    """A second search, from any cell that beats the first: slow encounters have such islands."""
    if not (space.pc_before or 0.0) > space.target_pc:
        return None
    good = space.allowed & ~space.doubtful & (space.pc <= space.target_pc)
    sizes = np.where(good, np.abs(space.dv_mps), math.inf)
    if not sizes.min() < (math.inf if choice is None else 0.995 * choice.burn.dv_mps):
        return None
    rows, columns = np.nonzero(sizes <= 1.001 * sizes.min())
    tries = rays_at(chooser.windows, space.times[rows], space.times[1] - space.times[0])
    aims = np.sign(space.dv_mps[columns])[:, None] * space.directions[rows]
    return chooser.among(np.hstack([tries, aims]), 1.001 * float(sizes.min()))


def _verdict(
    chooser: Chooser, space: TradeSpace, choice: Choice | None, count: int
) -> list[Caveat]:
    """Why no burn is marked, or what to know about the one that is."""
    if choice is not None:
        notes = [note for each in choice.effects for note in named(each.name, each.caveats, count)]
        if choice.passed_over:
            text = (
                "Cheaper burns reach the target at TCA but leave risk at another time, so they "
                "were passed over. The marked burn may not be the cheapest that avoids this."
            )
            notes.append(Caveat("cheaper-burns-passed-over", text))
        return notes
    return [_why_no_burn(chooser, space)]


def _why_no_burn(chooser: Chooser, space: TradeSpace) -> Caveat:
    if space.pc_before is None:
        return Caveat("no-pc-to-lower", "There is no Pc to lower, so the map is empty.", doubt=True)
    if space.pc_before <= space.target_pc:
        text = "The Pc is under the target but doubtful, so it is not clear that no burn is needed."
        return Caveat("need-for-burn-unclear", text, doubt=True)
    if not len(chooser.windows) or chooser.windows[0, 0] >= chooser.search.latest:
        text = "No burn is marked, because the blackouts leave no time for one."
        return Caveat("no-time-to-burn", text, doubt=True)
    if (space.allowed & (space.pc <= space.target_pc)).any():
        text = "No burn is marked, because the Pc after those that reach the target is doubtful."
        return Caveat("only-doubtful-burns", text, doubt=True)
    limit_mps = chooser.search.limit_mps
    text = f"No allowed burn of up to {limit_mps:.3g} m/s was found that reaches the target."
    return Caveat("target-not-reached", text, doubt=True)
