"""Sizes a burn by trying larger and larger ones, where a try is too costly for a real search."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pcdesk.desk.burns.plan import BurnOutcome
from pcdesk.desk.events.burn_plan import DIRECTIONS, BurnPlan
from pcdesk.engine.arrays import Array
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.trade_space.candidate_burns import fits, free_windows

_SIZES_MPS = (0.002, 0.008, 0.03, 0.12, 0.5, 2.0)
_GROWTH = (1.03, 1.1, 1.3, 1.8, 3.0)
_HALVINGS = 3


def size_by_trials(
    try_burn: Callable[[Burn], BurnOutcome],
    plan: BurnPlan,
    near_miss: Burn | None,
    blackouts: Sequence[tuple[float, float]],
    tca: float,
) -> BurnOutcome | None:
    """A burn that reaches the target: a larger `near_miss`, or else one at the first free time."""
    near_miss = near_miss if near_miss and near_miss.dv_mps else None
    windows = free_windows(plan.earliest, tca, blackouts)

    def reaching(dv_mps: Array) -> BurnOutcome | None:
        radial, along, normal = dv_mps.tolist()
        half_s = math.hypot(radial, along, normal) * plan.model.seconds_per_mps / 2
        time = near_miss.time if near_miss else windows[0, 0] + half_s + 1.0
        burn = plan.model.burn(time, (radial, along, normal))
        is_free = fits(windows, np.array(burn.time), np.array(burn.duration_s))
        if not is_free or burn.dv_mps > (plan.max_dv_mps or math.inf):
            return None
        outcome = try_burn(burn)
        return None if outcome.judgement.misses_target else outcome

    if near_miss is not None:
        tries = (reaching(factor * np.array(near_miss.dv_rtn_mps)) for factor in _GROWTH)
        return next(filter(None, tries), None)
    axis = np.array(DIRECTIONS[plan.direction] or (0.0, 1.0, 0.0))
    ladder = (sign * size * axis for size in _SIZES_MPS for sign in (1, -1))
    best = next(filter(None, map(reaching, ladder)), None) if len(windows) else None
    shrink = 2.0  # the root of the ratio between two sizes
    for _ in range(_HALVINGS):
        best = best and (reaching(np.array(best.burn.dv_rtn_mps) / shrink) or best)
        shrink = math.sqrt(shrink)
    return best
