"""Focal elements, their masses and their extremes of Pc: Sánchez and others (2024), §3.2."""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.evidence.extremes.box import Box
from pcdesk.engine.evidence.extremes.greatest import greatest_pc
from pcdesk.engine.evidence.extremes.least import least_pc
from pcdesk.engine.evidence.pbox import cut_intervals
from pcdesk.engine.evidence.sequence import COV_XY, VAR_X, VAR_Y, VARIABLES
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.disc import disc_probability

_CORRELATION_CAP = 0.99


class FocalElements(NamedTuple):
    bounds: Array  # (n, VARIABLES, 2) for the n elements that hold a message
    mass: Array
    holds: Mask  # (n, messages)
    correlation_cap: float


@kernel
def focal_elements(points: Array, intervals: Array) -> FocalElements:
    """Equal intervals, which few or identical messages give, make one element of greater mass."""
    copies, parts = _count_copies(intervals), intervals.shape[1]
    total = parts**VARIABLES
    bounds, mass = np.empty((total, VARIABLES, 2)), np.empty(total)
    holds = np.empty((total, len(points)), np.bool_)
    count, shares = 0, 0.0
    for element in range(total):
        mass[count], rest = 1.0, element
        for v in range(VARIABLES):
            rest, i = divmod(rest, parts)
            bounds[count, v, 0], bounds[count, v, 1] = intervals[v, i, 0], intervals[v, i, 1]
            mass[count] *= copies[v, i]
        if mass[count] > 0.0 and _mark_held(bounds[count], points, holds[count]):
            shares += mass[count]
            count += 1
    for element in range(count):
        mass[element] /= shares
    return FocalElements(bounds[:count], mass[:count], holds[:count], _correlation_cap(points))


def all_intervals(
    points: Array, weights: Array, epsilon: float, gaussian: bool, cuts: int
) -> Array:
    """Each variable's intervals (cuts + 1, 2), with variances kept above half the least seen."""
    intervals = np.empty((VARIABLES, cuts + 1, 2))
    for v, values in enumerate(points.T.copy()):
        cut_intervals(values, weights, epsilon, gaussian, intervals[v])
        if v in (VAR_X, VAR_Y):
            np.maximum(intervals[v], 0.5 * values.min(), out=intervals[v])
    return intervals


@kernel
def _count_copies(intervals: Array) -> Array:
    """The first of a run of equal intervals gets the length of the run, and the others get 0."""
    copies = np.empty((VARIABLES, intervals.shape[1]))
    for v in range(VARIABLES):
        first = 0
        for i in range(intervals.shape[1]):
            for end in range(2):
                if intervals[v, i, end] != intervals[v, first, end]:
                    first = i
            copies[v, i] = 0.0
            copies[v, first] += 1.0
    return copies


@kernel
def _correlation_cap(points: Array) -> float:
    cap = _CORRELATION_CAP
    for i in range(len(points)):
        cap = max(cap, abs(points[i, COV_XY]) / math.sqrt(points[i, VAR_X] * points[i, VAR_Y]))
    return cap


@kernel
def _mark_held(bounds: Array, points: Array, held: Mask) -> bool:
    some = False
    for i in range(len(points)):
        inside = True
        for v in range(VARIABLES):
            inside = inside and bounds[v, 0] <= points[i, v] <= bounds[v, 1]
        held[i], some = inside, some or inside
    return some


@kernel
def box_of(bounds: Array, cap: float, radius: float) -> Box:
    x, y, vx, vy, c = bounds
    sigmas = math.sqrt(vx[0]), math.sqrt(vx[1]), math.sqrt(vy[0]), math.sqrt(vy[1])
    return Box(x[0], x[1], y[0], y[1], *sigmas, c[0], c[1], cap, radius)


@kernel
def extreme_pcs(elements: FocalElements, points: Array, radius: float) -> tuple[Array, ...]:
    """The least and the greatest Pc in each element, and the greatest around each message."""
    holds = elements.holds
    least, greatest = np.empty(len(holds)), np.empty(len(holds))
    own, around = np.empty(len(points)), np.zeros(len(points))
    for i, (x, y, vx, vy, c) in enumerate(points):
        own[i] = disc_probability(x, y, vx, c, vy, radius)
    for element, bounds in enumerate(elements.bounds):
        box = box_of(bounds, elements.correlation_cap, radius)
        low, high = least_pc(box), greatest_pc(box)
        # Whatever the searches found, an element spans the Pc of the messages in it.
        for i in range(len(points)):
            if holds[element, i]:
                low, high = min(low, own[i]), max(high, own[i])
        for i in range(len(points)):
            if holds[element, i]:
                around[i] = max(around[i], high)
        least[element], greatest[element] = low, high
    return least, greatest, around
