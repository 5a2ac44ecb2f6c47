"""The least Pc in a box.

Pc is log-concave in the miss, so its least is at a corner of the miss rectangle. In each σ the
density rises and then falls, which leaves the vertices of the set of allowed covariances, and one
dip in c that exists when the miss is within 1σ. A lower bound spares most of them the integral.
Where the disc is too wide for the density to stand for Pc, a descent starts from the lowest.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.evidence.extremes.box import (
    NEGLIGIBLE,
    UNDERFLOW,
    Box,
    clip,
    mahalanobis_squared,
    positive_half,
    safe_log,
)
from pcdesk.engine.evidence.extremes.local_search import LEAST, OVER_COVARIANCE, Trial, ascend
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.disc import disc_probability

_MOST_VERTICES = 16
_WIDE_DISC = 0.3  # a disc is wide if radius² times the inverse covariance's trace exceeds this


@kernel
def least_pc(box: Box) -> float:
    vertices, bounds = np.empty((_MOST_VERTICES, 3)), np.empty(4 * _MOST_VERTICES)
    count = 4 * _list_vertices(box, vertices)
    for i in range(count // 4):
        sx, sy, c = vertices[i, 0], vertices[i, 1], vertices[i, 2]
        centred = _centred_bound(sx * sx, c, sy * sy, box.radius)
        for corner in range(4):
            x, y = _corner(box, corner)
            bounds[4 * i + corner] = centred - 0.5 * mahalanobis_squared(x, y, sx * sx, c, sy * sy)
    best = 0.0
    while best > UNDERFLOW:
        lowest, bound = -1, best
        for i in range(count):
            if bounds[i] < bound:
                lowest, bound = i, bounds[i]
        if lowest < 0:
            return math.exp(_least_in_dips(box, best))
        x, y = _corner(box, lowest % 4)
        i, bounds[lowest] = lowest // 4, math.inf
        sx, sy, c = vertices[i, 0], vertices[i, 1], vertices[i, 2]
        value = safe_log(disc_probability(x, y, sx * sx, c, sy * sy, box.radius))
        best = min(best, value)
        wide = box.radius**2 * (sx * sx + sy * sy) > _WIDE_DISC * ((sx * sy) ** 2 - c * c)
        if wide and best > NEGLIGIBLE and value < 0.8 * best + 0.1:
            best = min(best, _descend(box, x, y, sx, sy, c))
    return 0.0


@kernel
def _corner(box: Box, corner: int) -> tuple[float, float]:
    return box.x_high if corner & 1 else box.x_low, box.y_high if corner & 2 else box.y_low


@kernel
def _sigma_corner(box: Box, corner: int) -> tuple[float, float]:
    return box.sx_high if corner & 1 else box.sx_low, box.sy_high if corner & 2 else box.sy_low


@kernel
def _centred_bound(vx: float, c: float, vy: float, radius: float) -> float:
    """By Jensen's inequality, log Pc is at least this less half the Mahalanobis distance²."""
    det = vx * vy - c * c
    return 0.5 * math.log(0.25 * radius**4 / det) - radius**2 * (vx + vy) / (8.0 * det)


@kernel
def _list_vertices(b: Box, vertices: Array) -> int:
    """Fill rows (σx, σy, c) and return their number."""
    count = 0
    for corner in range(4):
        sx, sy = _sigma_corner(b, corner)
        low, high = max(b.c_low, -b.cap * sx * sy), min(b.c_high, b.cap * sx * sy)
        if low <= high + 1e-12 * sx * sy:
            for c in (low, high):
                vertices[count, 0], vertices[count, 1], vertices[count, 2] = sx, sy, c
                count += 1
    for c in (b.c_low, b.c_high):  # where the cap on the correlation meets an end of c
        product = abs(c) / b.cap
        low, high = max(b.sx_low, product / b.sy_high), min(b.sx_high, product / b.sy_low)
        if low <= high:
            for sx in (low, high):
                sy = product / sx
                vertices[count, 0], vertices[count, 1], vertices[count, 2] = sx, sy, c
                count += 1
    return count


@kernel
def _least_in_dips(b: Box, best: float) -> float:
    spread = 0.25 * b.radius**2
    for pair in range(16):
        x, y = _corner(b, pair % 4)
        sx, sy = _sigma_corner(b, pair // 4)
        low, high = max(b.c_low, -b.cap * sx * sy), min(b.c_high, b.cap * sx * sy)
        vx, vy = sx * sx + spread, sy * sy + spread
        gap = 1.0 - x * x / vx - y * y / vy
        if gap > 0.0 and low < high:
            scale = math.sqrt(vx * vy)
            c = clip(scale * _dip_correlation(x * y / scale, gap), low, high)
            bound = _centred_bound(sx * sx, c, sy * sy, b.radius)
            if bound - 0.5 * mahalanobis_squared(x, y, sx * sx, c, sy * sy) < best:
                best = min(best, _descend(b, x, y, sx, sy, c))
    return best


@kernel
def _dip_correlation(product: float, gap: float) -> float:
    """The middle root of ρ³ − product ρ² − gap ρ − product, or where the cubic comes nearest."""
    p = gap / 3.0 + product**2 / 9.0
    q = product**3 / 27.0 + product * gap / 6.0 + product / 2.0
    sine = clip(q / (p * math.sqrt(p)), -1.0, 1.0)
    return product / 3.0 - 2.0 * math.sqrt(p) * math.sin(math.asin(sine) / 3.0)


@kernel
def _descend(b: Box, x: float, y: float, sx: float, sy: float, c: float) -> float:
    """The log Pc at the bottom, over the covariances alone and across c = 0 if need be."""
    side = 1.0 if c >= 0.0 else -1.0
    start = Trial(sx, sy, abs(c) / (sx * sy), x, side * y, LEAST)
    end, depth = ascend(positive_half(b, side), start, OVER_COVARIANCE)
    if end.rho < 1e-9 and b.c_low <= 0.0 <= b.c_high:
        start = Trial(end.sx, end.sy, 0.0, x, -end.y, LEAST)
        depth = ascend(positive_half(b, -side), start, OVER_COVARIANCE)[1]
    return -depth
