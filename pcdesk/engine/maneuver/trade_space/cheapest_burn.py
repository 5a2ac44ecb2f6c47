"""The search for the cheapest burn that reaches the target Pc.

It chooses the times and directions to try, sizes the burn on each (along_rays.py), and confirms the
best of them with `burn_effect`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.results import BurnEffect, TradeSpace
from pcdesk.engine.maneuver.trade_space.along_rays import least_burns
from pcdesk.engine.maneuver.trade_space.candidate_burns import (
    Rays,
    aimed,
    fits,
    rays_at,
    trial_rays,
)
from pcdesk.engine.maneuver.trade_space.linear_plane import shifts_per_mps
from pcdesk.engine.maneuver.trade_space.study import TradeStudy
from pcdesk.engine.maneuver.trade_space.work_budget import rate_cost
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.rate.hull import even_directions

RADIAL, ALONG_TRACK, NORMAL = np.eye(3)
_DIRECTIONS = np.vstack([ALONG_TRACK, -ALONG_TRACK, even_directions(400)])
_CONFIRMING_SHARE = 0.12  # of the budget, to confirm the burns of a search that was cut short
_RATES_PER_ORBIT = 45  # what `moved_risk` typically takes
# A burn that fails its confirmation is tried again, larger by these factors.
_NUDGES = (1.0, 1.002, 1.01)
_LEAPS = tuple(1.1**power for power in (1, 2, 3, 5, 8, 12, 17))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ConfirmedBurn:
    burn: Burn
    pc: float
    effects: tuple[BurnEffect, ...] = ()
    passed_over: bool = False  # a cheaper burn reached the target but was doubtful


def find_cheapest_burn(study: TradeStudy) -> ConfirmedBurn | None:
    """Its Δv is zero if no burn is needed. None if no burn can be trusted to reach the target."""
    if not study.events or any(event.before.repaired for event in study.events):
        return None  # with a repaired position covariance, every burn is doubtful
    if study.pc_before <= study.target_pc:
        if any(event.before.doubtful for event in study.events):
            return None
        start = study.windows[0, 0] if len(study.windows) else study.latest
        return ConfirmedBurn(burn=Burn(float(start), (0.0, 0.0, 0.0)), pc=study.pc_before)
    last = max((event.prepared for event in study.events), key=lambda prepared: prepared.tca)
    rays = trial_rays(study.windows, last, study.latest)
    if not len(rays):
        return None
    direction = ALONG_TRACK if study.direction is None else study.direction
    best = _cheapest_on(study, aimed(rays, direction, -direction))
    if study.direction is not None:
        return best
    aims = [cheapest_directions(study, rays["time"], best)]
    if study.slow:  # the impact plane says little about a slow encounter
        aims += [RADIAL, -RADIAL, NORMAL, -NORMAL]
    return _cheaper(best, _cheapest_on(study, aimed(rays, *aims)))


def improve_from_map(
    study: TradeStudy, space: TradeSpace, best: ConfirmedBurn | None
) -> ConfirmedBurn | None:
    """Searches again from any cell that beats `best`, since slow encounters have safe islands."""
    good = space.allowed & ~space.doubtful & (space.pc <= study.target_pc)
    sizes = np.where(good, np.abs(space.dv_mps), math.inf)
    to_beat_mps = math.inf if best is None else 0.995 * best.burn.dv_mps
    if not (study.pc_before > study.target_pc and sizes.min() < to_beat_mps):
        return best
    cap_mps = 1.001 * float(sizes.min())
    rows, columns = np.nonzero(sizes <= cap_mps)
    rays = rays_at(study.windows, space.times[rows], space.times[1] - space.times[0])
    rays["aim"] = np.sign(space.dv_mps[columns])[:, None] * space.directions[rows]
    return _cheaper(best, _first_confirmed(study, least_burns(study, rays, cap_mps), _NUDGES))


def cheapest_directions(study: TradeStudy, times: Array, best: ConfirmedBurn | None) -> Array:
    """For each time, the linear model's cheapest direction for a burn that lasts as `best` does."""
    durations_s = np.full(len(times), 0.0 if best is None else best.burn.duration_s)
    bands = []
    for event in study.events:
        if (plane := event.plane) is not None:
            shifts = shifts_per_mps(plane, np.ascontiguousarray(times), durations_s)
            bands.append(plane.unsafe_dvs(shifts, _DIRECTIONS, event.pc_before, study.target_pc))
    needed = np.zeros((len(times), len(_DIRECTIONS)))
    for _ in bands:  # a burn that leaves one event's band may enter another's
        for low, high in bands:
            needed = np.where((low <= needed) & (needed < high), high, needed)
    return _DIRECTIONS[needed.argmin(axis=1)]


def _cheapest_on(study: TradeStudy, rays: Rays) -> ConfirmedBurn | None:
    finalists = least_burns(study, rays)
    best = _first_confirmed(study, finalists, _NUDGES)
    if best is not None or not finalists:
        return best
    # These burns only move the risk of a slow encounter. Try going further, and the other way.
    best = _first_confirmed(study, finalists[:1], _LEAPS)
    opposite = rays[rays["aim"] @ finalists[0].dv_rtn_mps < 0.0]
    if len(opposite):
        best = _cheaper(best, _first_confirmed(study, least_burns(study, opposite), _NUDGES))
    return None if best is None else replace(best, passed_over=True)


def _first_confirmed(
    study: TradeStudy, burns: Sequence[Burn], factors: Sequence[float]
) -> ConfirmedBurn | None:
    model, budget = study.model, study.budget
    trials = [
        model.burn(burn.time, (factor * r, factor * t, factor * n))
        for burn in burns
        for r, t, n in [burn.dv_rtn_mps]
        for factor in factors
    ]
    for burn in sorted(trials, key=lambda burn: burn.dv_mps):
        if not budget.allows_more(_CONFIRMING_SHARE):
            break
        allowed = fits(study.windows, np.array(burn.time), np.array(burn.duration_s))
        if not allowed or burn.dv_mps > study.limit_mps:
            continue
        effects = []
        for event in study.events:
            effects.append(burn_effect(event.to_avoid, burn, model, budget.progress))
            if event.half_duration_s:  # its risk was followed from the burn until a day after TCA
                orbits = (event.prepared.tca + DAY_S - burn.time) / event.prepared.period_s
                cost = rate_cost(event.prepared.orbits.covs, float(event.to_avoid.hbr_m))
                budget.spend(math.ceil(orbits) * _RATES_PER_ORBIT * cost)
        pc = pc_of_any([effect.pc_after for effect in effects if effect.pc_after is not None])
        if pc <= study.target_pc and not any(effect.doubtful for effect in effects):
            return ConfirmedBurn(burn=burn, pc=pc, effects=tuple(effects))
    return None


def _cheaper(*burns: ConfirmedBurn | None) -> ConfirmedBurn | None:
    return min(filter(None, burns), key=lambda confirmed: confirmed.burn.dv_mps, default=None)
