"""Adaptive integration of the collision rate: Hall (2025), Sec. IV.F, with Simpson's rule."""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.collision_rate import CollisionRate
from pcdesk.engine.ephemeris.columns import join, take
from pcdesk.engine.ephemeris.search import Cells, cell_ends, find_cells
from pcdesk.engine.ephemeris.shared_span import ABUTTING_S, DistanceScan, Moments

# A cell is not split if the trapezoid differs from Simpson's value by under these shares of the
# cell's integral and of its run's. Simpson's own error is then about the square of the first.
_OF_THE_CELL, _OF_THE_RUN = 1e-2, 2e-5
_DEEPEST = 14
NEGLIGIBLE_PC = 1e-10


class Samples(NamedTuple):
    """The rate at rising times, in unbroken runs. Between two runs the rate is nil."""

    at: Moments
    rates: Array
    masses: Array  # the integral from each time to the next
    runs: Indices  # (runs + 1,) where each run begins, then the count of samples
    reach: float  # the rate was taken as nil beyond this many σ


def sample_rate(rate: CollisionRate, scan: DistanceScan) -> Samples:
    rate.progress.report("Searching for encounters")
    cells, reach = find_cells(rate, scan)
    rate.progress.report("Integrating the collision rate")
    ends, first, last = cell_ends(cells)
    end_rates, _ = rate.rates(ends, reach)
    left, right = end_rates[first], end_rates[last]
    runs = np.cumsum(_opens_a_run(cells)) - 1
    totals, unsettled = np.zeros(len(runs)), 0.0
    final_cells, final_rates = [], []
    for depth in range(_DEEPEST + 1):
        middle, settled = rate.rates(cells.at(0.5), reach)
        rates = np.column_stack([left, middle, right])
        masses = _simpson(cells, rates)
        curvature = (cells.stops - cells.starts) * np.abs(left + right - 2.0 * middle) / 12.0
        whole = totals + np.bincount(runs, masses, len(totals))
        split = (curvature > _OF_THE_CELL * masses + _OF_THE_RUN * whole[runs]) & (depth < _DEEPEST)
        totals += np.bincount(runs[~split], masses[~split], len(totals))
        unsettled += masses[~split & ~settled].sum()
        final_cells.append(take(cells, ~split))
        final_rates.append(rates[~split])
        if not split.any():
            break
        cells, runs = take(cells, split).halves(), np.tile(runs[split], 2)
        left, right = rates[split, :2].T.ravel(), rates[split, 1:].T.ravel()
    if unsettled > max(0.01 * totals.sum(), NEGLIGIBLE_PC):
        text = (
            "The overlap of the two uncertainties could not be found during an encounter, so Pc "
            "is rough. A covariance may be too large to describe an orbit."
        )
        rate.caveats.append(Caveat("overlap-not-found", text, doubt=True))
    cells = join(*final_cells)
    order = cells.at(0.0).order()
    return _as_samples(take(cells, order), np.concatenate(final_rates)[order], reach)


def _opens_a_run(cells: Cells) -> Mask:
    opens = np.ones(len(cells.starts), bool)
    allowed_s = np.where(np.diff(cells.windows) == 0, 0.0, ABUTTING_S)
    opens[1:] = cells.starts[1:] - cells.stops[:-1] > allowed_s
    return opens


def _simpson(cells: Cells, rates: Array) -> Array:
    return (cells.stops - cells.starts) * (rates @ [1.0, 4.0, 1.0]) / 6.0


def _as_samples(cells: Cells, rates: Array, reach: float) -> Samples:
    """The start and middle of each cell, and the stop of each run."""
    opens = _opens_a_run(cells)
    kept = np.ones(rates.shape, bool)
    kept[:, 2] = np.roll(opens, -1)
    halves = np.zeros(rates.shape)
    halves[:, :2] = rates[:, :2] + rates[:, 1:]
    halves /= np.maximum(halves.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    times = np.column_stack([cells.starts, cells.at(0.5).times, cells.stops])
    counts = kept.sum(axis=1)
    return Samples(
        Moments(np.repeat(cells.windows, counts), times[kept]),
        rates[kept],
        (halves * _simpson(cells, rates)[:, None])[kept],
        np.append((np.cumsum(counts) - counts)[opens], counts.sum()),
        reach,
    )
