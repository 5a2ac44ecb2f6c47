"""The map of a trade space: its times, its range of Δv, and the Pc in each cell."""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.engine.maneuver.trade_space.candidate_burns import Burns, fits, scattered
from pcdesk.engine.maneuver.trade_space.cheapest_burn import (
    ALONG_TRACK,
    ConfirmedBurn,
    cheapest_directions,
)
from pcdesk.engine.maneuver.trade_space.linear_plane import linear_log_pc
from pcdesk.engine.maneuver.trade_space.map_interpolation import fill_grid
from pcdesk.engine.maneuver.trade_space.pc_after_burns import (
    LOG_NEGLIGIBLE,
    combined_log_pc,
    log_pc_after,
)
from pcdesk.engine.maneuver.trade_space.study import StudiedEvent, TradeStudy
from pcdesk.engine.orbit.constants import HOUR_S

_ROWS_PER_ORBIT = 6  # with fewer, the ripple of each orbit shows as false bands
_RANGE_OVER_BEST = 4.0
_PLAIN_RANGE_MPS = 0.1
_ROUND_NUMBERS = (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 15.0)
_TRIAL_CELLS = 12  # these are computed first, to learn what a cell costs
_CELLS_PER_ROW = 30  # about this many are computed in a hard row
_MAPPING, _MAP_SHARE = "Mapping the burns", 0.88  # the share of the budget by which it must end


def map_range_mps(study: TradeStudy, best: ConfirmedBurn | None, span_s: float) -> float:
    """A round number that shows the target's contour, and burns short enough to fit."""
    wanted = _PLAIN_RANGE_MPS
    least = 0.0 if best is None else best.burn.dv_mps
    if least:
        wanted = _RANGE_OVER_BEST * least
    elif study.pc_before > study.target_pc:
        wanted = 10.0 * _PLAIN_RANGE_MPS
    wanted = min(wanted, (study.model.acceleration_mps2 or math.inf) * span_s, study.limit_mps)
    wanted = max(wanted, least)
    decade = 10.0 ** math.floor(math.log10(wanted))
    return next(round(f * decade, 12) for f in _ROUND_NUMBERS if f * decade >= wanted)


def compute_map(
    study: TradeStudy, best: ConfirmedBurn | None, rows: int, dv_mps: Array, *, whole_span: bool
) -> TradeSpace:
    """It has fewer than `rows` times if the budget requires it. No burn is marked on it yet."""
    budget = study.budget
    budget.begin_stage(_MAPPING, _MAP_SHARE)
    times, caveats = _map_times(study, best, rows, whole_span)
    if study.slow and (fewer := _affordable_rows(study, best, times, dv_mps)) < rows:
        times, caveats = _map_times(study, best, fewer, whole_span)
        text = (
            f"Each Pc of this encounter is slow to compute, so the map has {fewer} burn times in "
            f"place of {rows}."
        )
        caveats.append(Caveat("map-fewer-rows", text))
    burns, directions = _cell_burns(study, best, times, dv_mps)
    shape, layers, incomplete = (len(times), len(dv_mps)), [], False
    for index, event in enumerate(sorted(study.events, key=lambda event: event.half_duration_s)):
        # The fast events come first, and the slow ones share the budget that they leave.
        part = 1.0 / (len(study.events) - index) if event.half_duration_s else 1.0
        budget.begin_stage(_MAPPING, budget.spent_share + part * (_MAP_SHARE - budget.spent_share))
        layers.append(_event_layer(study, event, burns, shape))
        incomplete |= budget.ran_out
    if incomplete:
        text = (
            "The map would take too long to complete. The burns that were not computed are "
            "marked doubtful: pick one to get its Pc."
        )
        caveats.append(Caveat("map-incomplete", text, doubt=True))
    pc, doubtful = np.full(shape, math.nan), np.ones(shape, dtype=bool)
    if layers:
        log_pcs, doubts = zip(*layers, strict=True)
        pc = np.exp(np.clip(combined_log_pc(np.array(log_pcs)), LOG_NEGLIGIBLE, 0.0))
        doubtful = np.any(doubts, axis=0)
    return TradeSpace(
        times=times,
        dv_mps=dv_mps,
        directions=directions,
        pc=pc,
        allowed=fits(study.windows, burns.times, burns.durations_s).reshape(shape),
        doubtful=doubtful,
        pc_before=study.pc_before if study.events else None,
        target_pc=study.target_pc,
        model=study.model,
        caveats=tuple(caveats),
    )


def _affordable_rows(
    study: TradeStudy, best: ConfirmedBurn | None, times: Array, dv_mps: Array
) -> int:
    steps = np.arange(0.5, _TRIAL_CELLS, dtype=float)
    rows = (scattered(steps) * len(times)).astype(int)
    columns = (steps / _TRIAL_CELLS * len(dv_mps)).astype(int)
    burns = _cell_burns(study, best, times, dv_mps)[0].at(rows * len(dv_mps) + columns)
    before = study.budget.spent_share
    for event in study.events:
        log_pc_after(study, event, burns)
    after = study.budget.spent_share
    per_row = (after - before) / _TRIAL_CELLS * min(_CELLS_PER_ROW, len(dv_mps))
    return max(int((_MAP_SHARE - after) / max(per_row, 1e-9)), _ROWS_PER_ORBIT + 1)


def _map_times(
    study: TradeStudy, best: ConfirmedBurn | None, rows: int, whole_span: bool
) -> tuple[Array, list[Caveat]]:
    start, stop = study.earliest, study.latest
    period_s = study.events[0].prepared.period_s if study.events else math.inf
    resolved_s = max(rows - 1, _ROWS_PER_ORBIT) * period_s / _ROWS_PER_ORBIT
    if stop - start <= resolved_s:
        return np.linspace(start, stop, rows), []
    if whole_span:
        text = (
            "The map's times are too far apart to show how the effect ripples once an orbit, so "
            "its bands may mislead. The marked burn comes from a finer search."
        )
        return np.linspace(start, stop, rows), [Caveat("map-coarse", text)]
    first = stop - resolved_s
    if best is not None and best.burn.dv_mps and best.burn.time < first:
        first = min(max(best.burn.time - 0.2 * resolved_s, start), first)
    text = (
        f"The map shows {resolved_s / HOUR_S:.0f} of the {(stop - start) / HOUR_S:.0f} hours in "
        "which a burn is possible, so that each orbit stands out. The search covers them all."
    )
    return np.linspace(first, first + resolved_s, rows), [Caveat("map-part-of-span", text)]


def _cell_burns(
    study: TradeStudy, best: ConfirmedBurn | None, times: Array, dv_mps: Array
) -> tuple[Burns, Array]:
    """The burn of each cell, row after row, and the direction of each row."""
    if study.direction is not None:
        directions = np.tile(study.direction, (len(times), 1))
    else:
        directions = cheapest_directions(study, times, best)
        if best is not None and best.burn.dv_mps:
            row = np.abs(times - best.burn.time).argmin()
            directions[row] = np.array(best.burn.dv_rtn_mps) / best.burn.dv_mps
        directions[directions @ ALONG_TRACK < 0.0] *= -1.0  # so that a positive Δv goes forwards
    durations_s = np.tile(np.abs(dv_mps) * study.model.seconds_per_mps, len(times))
    dvs_rtn_mps = (dv_mps[:, None] * directions[:, None]).reshape(-1, 3)
    return Burns(times.repeat(len(dv_mps)), durations_s, dvs_rtn_mps), directions


def _event_layer(
    study: TradeStudy, event: StudiedEvent, burns: Burns, shape: tuple[int, int]
) -> tuple[Array, Mask]:
    def evaluate(rows: Indices, columns: Indices) -> tuple[Array, Mask]:
        return log_pc_after(study, event, burns.at(rows * shape[1] + columns))

    estimate = None
    if (plane := event.reliable_plane) is not None:
        estimate = linear_log_pc(plane, burns, study.model.execution_error).reshape(shape)
    # Without full covariances, nothing says where risk may lie between two cells.
    every_cell = not event.fully_known
    return fill_grid(evaluate, shape, estimate=estimate, every_cell=every_cell, budget=study.budget)
