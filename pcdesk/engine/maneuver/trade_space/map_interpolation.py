"""Fills the map for one event, computing only the cells that their neighbours do not predict.

Along Δv, ln Pc is smooth, and its difference from an estimate is nearly flat. Each row is halved
again and again. Once the middle of an interval agrees with the cubic through the cells around it,
the rest of that interval is interpolated.
"""

import math
from collections.abc import Callable

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.maneuver.trade_space.work_budget import WorkBudget

_NODES_WITH_ESTIMATE, _NODES_WITHOUT = 4, 5  # the cells of each row that are always computed
# How many nodes before a gap each cubic starts: around it, lopsided twice, and on each side of it.
_STENCILS = np.array([[1], [0], [2], [3], [-1]])
# A lopsided cubic is taken only if far smoother, so that a step does not unsettle the gaps beside
# it: the ENO choice of Harten and others (1987).
_BIAS = np.array([[1.0], [4.0], [4.0]])
_TOLERANCE = 0.03  # in ln Pc, before the middle joins the interpolant and cuts its error tenfold
# Below this Pc the tolerance grows, as a share of the distance to it.
_LOG_FLOOR, _SLACK = math.log(1e-12), 0.1


def fill_grid(
    evaluate: Callable[[Indices, Indices], tuple[Array, Mask]],
    shape: tuple[int, int],
    *,
    estimate: Array | None,
    every_cell: bool,
    budget: WorkBudget,
) -> tuple[Array, Mask]:
    """ln Pc and doubt for each cell. `evaluate` computes them for given rows and columns.

    Once the budget is spent, a wanted cell gets the mean of its neighbours and is doubtful.
    """
    height, width = shape
    values, doubtful = np.zeros(shape), np.empty(shape, dtype=bool)
    count = _NODES_WITHOUT if estimate is None else _NODES_WITH_ESTIMATE
    count = width if every_cell else min(count, width)
    estimate = np.zeros(shape) if estimate is None else estimate
    nodes = np.rint(np.linspace(0, width - 1, count)).astype(np.intp)
    rows, columns = np.repeat(np.arange(height), count), np.tile(nodes, height)
    values[rows, columns], doubtful[rows, columns] = evaluate(rows, columns)
    unsettled = np.ones(shape, dtype=bool)  # of the interval that starts at each column
    shown = values.copy()  # only this gets those means, so that no cubic is built on one
    while len(nodes) < width:
        gaps = np.flatnonzero(np.diff(nodes) > 1)
        left, right = nodes[gaps], nodes[gaps + 1]
        middle = (left + right) // 2
        guesses, roughness = _cubics(values - estimate, nodes, gaps, middle)
        guesses += estimate[:, None, middle]
        smoothest = np.nan_to_num(roughness[:, :3] * _BIAS, nan=math.inf).argmin(axis=1)
        guess = np.take_along_axis(guesses, smoothest[:, None], axis=1)[:, 0]
        values[:, middle], doubtful[:, middle] = guess, doubtful[:, left]
        wanted = unsettled[:, left] | ~np.isfinite(guess)
        rows, which = np.nonzero(wanted)
        values[rows, middle[which]], doubtful[rows, middle[which]] = evaluate(rows, middle[which])
        lost = np.isnan(values[:, middle]) & budget.ran_out
        shown[:, middle] = np.where(lost, (shown[:, left] + shown[:, right]) / 2, values[:, middle])
        top = np.maximum(np.maximum(values[:, left], values[:, right]), values[:, middle])
        tolerance = _TOLERANCE + _SLACK * np.maximum(_LOG_FLOOR - top, 0.0)
        differs = ~(np.abs(values[:, middle] - guess) <= tolerance)
        flips = [doubtful[:, side] != doubtful[:, middle] for side in (left, right)]
        differs |= flips[0] | flips[1]
        # Where one side's cubic runs on into the middle, the trouble is in the other half.
        runs_on = np.abs(values[:, None, middle] - guesses[:, 3:]) <= _TOLERANCE
        runs_on &= np.array([gaps >= 3, gaps + 4 < len(nodes)])
        for half, start in enumerate((left, middle)):
            unsettled[:, start] = wanted & differs & (flips[half] | ~runs_on[:, half])
        nodes = np.union1d(nodes, middle)
    return shown, doubtful


def _cubics(values: Array, nodes: Indices, gaps: Indices, at: Indices) -> tuple[Array, Array]:
    """(rows, stencils, gaps): each cubic's value at one column in a gap, and its leading term."""
    around = nodes[np.clip(gaps - _STENCILS, 0, len(nodes) - 4)[..., None] + np.arange(4)]
    spans = around[..., None] - around[..., None, :] + np.eye(4)
    terms, offsets = values[:, around] / spans.prod(axis=-1), at[:, None] - around
    return (terms / offsets).sum(axis=-1) * offsets.prod(axis=-1), np.abs(terms.sum(axis=-1))
