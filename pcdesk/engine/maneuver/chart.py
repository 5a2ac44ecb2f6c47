"""The map of a trade space: its times, its range of Δv, and the Pc in each cell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.maneuver.cells import (
    LOG_NEGLIGIBLE,
    Evaluator,
    Flags,
    Hazard,
    combined_pc,
    together,
)
from pcdesk.engine.maneuver.cheapest import Choice, Chooser
from pcdesk.engine.maneuver.direction import ALONG_TRACK, cheapest_directions
from pcdesk.engine.maneuver.grid import Indices, fill_grid
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.engine.maneuver.search import Search
from pcdesk.engine.maneuver.windows import fits
from pcdesk.engine.orbit.constants import HOUR_S

_ROWS_PER_ORBIT = 6  # with fewer, the ripple of each orbit shows as false bands
_RANGE_OVER_BEST = 4.0
_PLAIN_RANGE_MPS = 0.1
_ROUND = (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 15.0)
_TRIAL_CELLS, _CELLS_PER_ROW = 12, 30  # timed beforehand, and computed in a hard row
_MAPPING = "Mapping the burns"


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Frame:
    """What the map was asked to show."""

    span: tuple[float, float]
    fixed: bool  # the whole span must be shown
    rows: int
    dv_mps: Array
    axis: Array | None  # None for the cheapest direction of each row


def draw_map(
    chooser: Chooser, choice: Choice | None, frame: Frame, until_share: float
) -> TradeSpace:
    """As many rows as there is time for. No burn is marked yet."""
    search, allowance = chooser.search, chooser.search.evaluator.allowance
    allowance.stage(_MAPPING, until_share)
    rows = _affordable_rows(search, choice, frame, until_share) if search.slow else frame.rows
    times, notes = _map_times(search.hazards, frame.span, choice, rows, frame.fixed)
    allowance.cut = False
    space = _mapped(chooser, choice, times, frame, until_share)
    if rows < frame.rows:
        text = (
            f"Each Pc of this encounter is slow to compute, so the map has {rows} burn times in "
            f"place of {frame.rows}."
        )
        notes.append(Caveat("map-fewer-rows", text))
    if allowance.cut:
        text = (
            "Time ran out before the map was complete. The burns that were not computed are "
            "marked doubtful: pick one to get its Pc."
        )
        notes.append(Caveat("map-incomplete", text, doubt=True))
    return replace(space, caveats=tuple(notes))


def _affordable_rows(
    search: Search, choice: Choice | None, frame: Frame, until_share: float
) -> int:
    times = _map_times(search.hazards, frame.span, choice, frame.rows, frame.fixed)[0]
    steps = np.arange(_TRIAL_CELLS) + 0.5
    rows = (steps * 0.6180339887 % 1.0 * len(times)).astype(int)  # scattered
    columns = (steps / _TRIAL_CELLS * len(frame.dv_mps)).astype(int)
    burns = _burns(search, choice, times, frame)[0][rows, columns]
    allowance = search.evaluator.allowance
    before = allowance.used_share
    for hazard in search.hazards:
        search.evaluator.log_pc(hazard, burns)
    after = allowance.used_share
    per_row = (after - before) / _TRIAL_CELLS * min(_CELLS_PER_ROW, len(frame.dv_mps))
    affordable = (until_share - after) / max(per_row, 1e-9)
    return min(max(int(affordable), _ROWS_PER_ORBIT + 1), frame.rows)


def _map_times(
    hazards: Sequence[Hazard],
    span: tuple[float, float],
    choice: Choice | None,
    rows: int,
    fixed: bool,
) -> tuple[Array, list[Caveat]]:
    start, stop = span
    period_s = hazards[0].scene.period_s if hazards else math.inf
    resolved_s = max(rows - 1, _ROWS_PER_ORBIT) * period_s / _ROWS_PER_ORBIT
    if stop - start <= resolved_s:
        return np.linspace(start, stop, rows), []
    if fixed:
        text = (
            "The map's times are too far apart to show how the effect ripples once an orbit, so "
            "its bands may mislead. The marked burn comes from a finer search."
        )
        return np.linspace(start, stop, rows), [Caveat("map-coarse", text)]
    first = stop - resolved_s
    if choice is not None and choice.burn.dv_mps and choice.burn.time < first:
        first = min(max(choice.burn.time - 0.2 * resolved_s, start), first)
    text = (
        f"The map shows {resolved_s / HOUR_S:.0f} of the {(stop - start) / HOUR_S:.0f} hours in "
        "which a burn is possible, so that each orbit stands out. The search covers them all."
    )
    return np.linspace(first, first + resolved_s, rows), [Caveat("map-part-of-span", text)]


def map_range_mps(search: Search, choice: Choice | None, span_s: float) -> float:
    """A round number that shows the target's contour, and burns short enough to fit."""
    wanted = _PLAIN_RANGE_MPS
    least = 0.0 if choice is None else choice.burn.dv_mps
    if least:
        wanted = _RANGE_OVER_BEST * least
    elif combined_pc([hazard.pc_before for hazard in search.hazards]) > search.target_pc:
        wanted = 10.0 * _PLAIN_RANGE_MPS
    wanted = min(wanted, (search.model.acceleration_mps2 or math.inf) * span_s, search.limit_mps)
    wanted = max(wanted, least)
    decade = 10.0 ** math.floor(math.log10(wanted))
    return next(round(f * decade, 12) for f in _ROUND if f * decade >= wanted)


def _burns(
    search: Search, choice: Choice | None, times: Array, frame: Frame
) -> tuple[Array, Array]:
    """The burn of each cell (n, m, 5), and the direction of each row."""
    axis, dv_mps = frame.axis, frame.dv_mps
    directions = (
        _directions(search, times, choice) if axis is None else np.tile(axis, (len(times), 1))
    )
    burns = np.empty((len(times), len(dv_mps), 5))
    burns[..., 0], burns[..., 1] = times[:, None], np.abs(dv_mps) * search.model.seconds_per_mps
    burns[..., 2:] = dv_mps[:, None] * directions[:, None]
    return burns, directions


def _mapped(
    chooser: Chooser, choice: Choice | None, times: Array, frame: Frame, until_share: float
) -> TradeSpace:
    search, hazards = chooser.search, chooser.search.hazards
    burns, directions = _burns(search, choice, times, frame)
    pc, doubtful = np.full(burns.shape[:2], math.nan), np.ones(burns.shape[:2], dtype=bool)
    allowance, layers = search.evaluator.allowance, []
    for done, hazard in enumerate(sorted(hazards, key=lambda hazard: hazard.half_length_s)):
        # The fast ones come first, and the slow ones share the time that they leave.
        part = 1.0 / (len(hazards) - done) if hazard.half_length_s else 1.0
        used = allowance.used_share
        allowance.stage(_MAPPING, used + part * (until_share - used))
        layers.append(_layer(search.evaluator, hazard, burns))
    if layers:
        values, doubts = zip(*layers, strict=True)
        pc = np.exp(np.clip(together(np.array(values)), LOG_NEGLIGIBLE, 0.0))
        doubtful = np.any(doubts, axis=0)
    return TradeSpace(
        times=times,
        dv_mps=frame.dv_mps,
        directions=directions,
        pc=pc,
        allowed=fits(chooser.windows, burns[..., 0], burns[..., 1]),
        doubtful=doubtful,
        pc_before=combined_pc([hazard.pc_before for hazard in hazards]) if hazards else None,
        target_pc=search.target_pc,
        best=None,
        best_pc=None,
        model=search.model,
    )


def _layer(evaluator: Evaluator, hazard: Hazard, burns: Array) -> tuple[Array, Flags]:
    def evaluate(rows: Indices, columns: Indices) -> tuple[Array, Flags]:
        return evaluator.log_pc(hazard, burns[rows, columns])

    shape, guide = burns.shape[:2], None
    if hazard.guide is not None:
        guide = hazard.guide.log_pc(burns.reshape(-1, 5), evaluator.errors).reshape(shape)
    # Without full covariances there is no estimate to say where risk may lie between two cells.
    return fill_grid(
        evaluate,
        shape,
        guide=guide,
        every_cell=not hazard.fully_known,
        out_of_time=lambda: evaluator.allowance.cut,
    )


def _directions(search: Search, times: Array, choice: Choice | None) -> Array:
    """The cheapest on each row, with a positive Δv forwards along the track."""
    duration_s = 0.0 if choice is None else choice.burn.duration_s
    directions = cheapest_directions(search.hazards, times, duration_s, search.target_pc)
    if choice is not None and choice.burn.dv_mps:
        row = np.abs(times - choice.burn.time).argmin()
        directions[row] = np.array(choice.burn.dv_rtn_mps) / choice.burn.dv_mps
    return directions * np.where(directions @ ALONG_TRACK < 0.0, -1.0, 1.0)[:, None]
