"""The least Δv that reaches the target Pc on each ray, and the refining of the best rays.

A *margin* says how far a Pc lies below the target. A burn is safe if its margin is 0 or more.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.trade_space.candidate_burns import Burns, Rays, scattered
from pcdesk.engine.maneuver.trade_space.linear_plane import linear_log_pc
from pcdesk.engine.maneuver.trade_space.pc_after_burns import combined_log_pc, log_pc_after
from pcdesk.engine.maneuver.trade_space.study import StudiedEvent, TradeStudy

_RIVAL = 1.04  # a ray this much dearer than the best may still win once its time is refined
_FIRST_BATCH, _FIRST_SLOW_BATCH, _FINALISTS = 16, 4, 5
_REFINING_SCALES = ((1.0, 0.6, 0.36), (0.22, 0.13, 0.08))
_FIRST_TILT_RAD = 0.15
_PRECISION = 2e-3


def least_burns(study: TradeStudy, rays: Rays, cap_mps: float | None = None) -> list[Burn]:
    """The cheapest burns of a few distinct rays, refined and cheapest first. There may be none."""
    sizes = _sweep(study, rays) if cap_mps is None else _least_sizes(study, rays, cap_mps)
    chosen = _finalists(rays, sizes)
    if not chosen:
        return []
    rays, sizes = _refine(study, rays[chosen], sizes[chosen])
    burns = _burns_on(study, rays, sizes)
    return [study.model.burn(burns.times[i], burns.dvs_rtn_mps[i]) for i in np.argsort(sizes)]


def _burns_on(study: TradeStudy, rays: Rays, sizes: Array) -> Burns:
    """A burn that would stick out of its window slides inwards."""
    half_s, (opens, closes) = 0.5 * sizes * study.model.seconds_per_mps, rays["window"].T
    last = np.minimum(closes - half_s, study.latest)
    times = np.maximum(np.minimum(rays["time"], last), opens + half_s)
    return Burns(times, 2.0 * half_s, sizes[:, None] * rays["aim"])


def _sweep(study: TradeStudy, rays: Rays) -> Array:
    """The least size on each ray that may win, in batches that the best so far caps."""
    rest = np.argsort(scattered(np.arange(len(rays), dtype=float)))
    first = _FIRST_SLOW_BATCH if study.slow else _FIRST_BATCH
    sizes, count = np.full(len(rays), math.inf), first
    plane = study.events[0].reliable_plane if len(study.events) == 1 else None
    while len(rest) and study.budget.allows_more():
        caps = study.limit_mps * 0.25 ** np.arange(6.0 if count == first else 2.0, -1.0, -1.0)
        ranked = False
        if sizes.min() < math.inf:
            caps = np.array([min(_RIVAL * sizes.min(), study.limit_mps)])
            if plane is not None:
                burns = _burns_on(study, rays[rest], np.minimum(caps, _room_mps(study, rays[rest])))
                ranking = np.argsort(linear_log_pc(plane, burns, study.model.execution_error))
                rest, ranked = rest[ranking], True
        batch, rest, count = rest[:count], rest[count:], 2 * count
        for cap_mps in caps:
            sizes[batch] = _least_sizes(study, rays[batch], cap_mps)
            if sizes.min() < math.inf:
                break
        if study.slow and count > 2 * _FIRST_BATCH and sizes.min() == math.inf:
            break  # dozens of rays all over the span have failed, and each is dear
        if ranked and sizes[batch[len(batch) // 2 :]].min() == math.inf:
            break  # the rays that rank lower fail, and so would all that follow
    return sizes


def _refine(study: TradeStudy, rays: Rays, sizes: Array) -> tuple[Rays, Array]:
    """A pattern search moves each ray to where its size gives the least Pc, then cuts the size."""
    for scales in _REFINING_SCALES:
        for scale in scales:
            trials = _neighbours(rays, scale, study.direction is None)
            margins = _joint_margins(study, trials.ravel(), np.repeat(sizes, trials.shape[1]))
            best = np.nan_to_num(margins, nan=-1).reshape(trials.shape).argmax(axis=1)
            rays = trials[np.arange(len(rays)), best]
        sizes = np.minimum(sizes, _least_sizes(study, rays, sizes))
    return rays, sizes


def _least_sizes(study: TradeStudy, rays: Rays, cap_mps: Array | float) -> Array:
    """The least size up to the cap that reaches the target on each ray; infinite if none does.

    The burns that leave one event above the target form a convex set around zero, so a ray
    leaves it once. From there on, it is stepped through other events and doubtful burns.
    """
    caps = np.minimum(cap_mps, _room_mps(study, rays))
    sizes = np.full(len(rays), math.inf)
    urgent = [event for event in study.events if event.pc_before > study.target_pc]
    if not urgent:  # only their sum is too high
        return _step_up(study, rays, 0.01 * caps, caps)
    at_cap = _worst_margins(study, urgent, rays, caps)
    live = np.flatnonzero(at_cap >= 0.0)
    if len(live):
        rays, caps = rays[live], caps[live]
        at_zero = _margin(study, math.log(max(event.pc_before for event in urgent)))
        starts = _root(
            lambda rows, trials: _worst_margins(study, urgent, rays[rows], trials),
            (np.zeros(len(live)), np.full(len(live), at_zero)),
            (caps.copy(), at_cap[live]),
        )
        sizes[live] = _step_up(study, rays, starts, caps)
    return sizes


def _step_up(study: TradeStudy, rays: Rays, starts: Array, caps: Array) -> Array:
    """The first size from `starts` upwards that is safe against all the events together."""
    low, high = starts.copy(), starts.copy()
    at_high = _joint_margins(study, rays, high)
    at_low, factor = at_high.copy(), 1.0
    while len(rows := np.flatnonzero(~(at_high >= 0.0) & (high < caps))):
        factor = min(factor * factor + 0.05, 3.0) if study.slow else min(factor + 0.02, 1.25)
        low[rows], at_low[rows] = high[rows], at_high[rows]
        high[rows] = np.minimum(factor * high[rows], caps[rows])
        at_high[rows] = _joint_margins(study, rays[rows], high[rows])
    safe = np.flatnonzero(at_high >= 0.0)
    sizes = np.full(len(rays), math.inf)
    sizes[safe] = _root(
        lambda rows, trials: _joint_margins(study, rays[safe[rows]], trials),
        (low[safe], at_low[safe]),
        (high[safe], at_high[safe]),
    )
    return sizes


def _room_mps(study: TradeStudy, rays: Rays) -> Array:
    """The largest burn that fits each ray's window."""
    if not study.model.acceleration_mps2:
        return np.full(len(rays), math.inf)
    opens, closes = rays["window"].T
    room_s = np.minimum(closes - opens, 2.0 * (study.latest - opens))
    return np.maximum(room_s, 0.0) * study.model.acceleration_mps2


def _worst_margins(
    study: TradeStudy, events: Sequence[StudiedEvent], rays: Rays, sizes: Array
) -> Array:
    burns = _burns_on(study, rays, sizes)
    return _margin(study, np.max([log_pc_after(study, event, burns)[0] for event in events], 0))


def _joint_margins(study: TradeStudy, rays: Rays, sizes: Array) -> Array:
    """The margins of all the events together, or NaN where a Pc is doubtful."""
    burns = _burns_on(study, rays, sizes)
    logs, doubts = zip(*(log_pc_after(study, event, burns) for event in study.events), strict=True)
    margins = _margin(study, combined_log_pc(np.array(logs)))
    return np.where(np.any(doubts, axis=0), math.nan, margins)


def _margin(study: TradeStudy, log_pc: Array | float) -> Array:
    """It is in units like σ, in which it is nearly linear in Δv."""
    log_target = math.log(study.target_pc) - 1e-5
    return np.sqrt(-2.0 * np.minimum(log_pc, 0.0)) - math.sqrt(-2.0 * log_target)


def _root(
    margin: Callable[[Indices, Array], Array],
    below: tuple[Array, Array],
    above: tuple[Array, Array],
) -> Array:
    """The safe end of each bracket (sizes, margins), closed in place by safeguarded secants."""
    (low, at_low), (high, at_high) = below, above
    for turn in range(40):
        rows = np.flatnonzero(high - low > _PRECISION * high)
        if not len(rows):
            break
        a, b = low[rows], high[rows]
        share = at_low[rows] / (at_low[rows] - at_high[rows])
        share = np.where(np.isfinite(share) & (turn % 4 < 3), share, 0.5)
        # A trial is never too near an end, so a good estimate closes the bracket in one more step.
        edge = 0.45 * _PRECISION * b
        trial = np.clip(a + share * (b - a), a + edge, b - edge)
        value = margin(rows, trial)
        safe = value >= 0.0
        high[rows[safe]], at_high[rows[safe]] = trial[safe], value[safe]
        low[rows[~safe]], at_low[rows[~safe]] = trial[~safe], value[~safe]
        if turn:  # as in the Illinois method, weaken the end that stays
            at_low[rows[safe]] *= 0.5
            at_high[rows[~safe]] *= 0.5
    return high


def _finalists(rays: Rays, sizes: Array) -> list[int]:
    """The indices of the cheapest rays that are not neighbours of a cheaper one."""
    chosen: list[int] = []
    for index in np.argsort(sizes).tolist():
        if len(chosen) == _FINALISTS or not sizes[index] < _RIVAL * sizes.min():
            break
        ray, cheaper = rays[index], rays[chosen]
        near = np.abs(cheaper["time"] - ray["time"]) < 2.5 * ray["spacing_s"]
        same_window = (cheaper["window"] == ray["window"]).all(axis=1)
        if not (near & same_window & (cheaper["aim"] @ ray["aim"] > 0.9)).any():
            chosen.append(index)
    return chosen


def _neighbours(rays: Rays, scale: float, any_direction: bool) -> Rays:
    """A row for each ray: itself, moved both ways in time, and perhaps tilted about two axes."""
    trials = np.repeat(rays[:, None], 7 if any_direction else 3, axis=1)
    times = rays["time"] + 0.6 * scale * rays["spacing_s"] * np.array([[-1.0], [1.0]])
    trials["time"][:, 1:3] = np.clip(times, *rays["window"].T).T
    if any_direction:
        aims, tilt = rays["aim"][:, None], _FIRST_TILT_RAD * scale
        across = np.linalg.svd(aims)[2][:, 1:]
        tilted = aims + tilt * np.concatenate([across, -across], axis=1)
        trials["aim"][:, 3:] = tilted / math.hypot(1.0, tilt)
    return trials
