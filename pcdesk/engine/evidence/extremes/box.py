"""A focal element: the Gaussians on the impact plane that one box of intervals holds."""

import math
from typing import NamedTuple

from pcdesk.engine.kernel import kernel

NEGLIGIBLE = -230.0  # below this log Pc, about 1e-100, an extreme is not worth refining
UNDERFLOW = -730.0


class Box(NamedTuple):
    """Bounds on the miss (x, y), the two σ and the covariance c, with |c| ≤ cap σx σy."""

    x_low: float
    x_high: float
    y_low: float
    y_high: float
    sx_low: float
    sx_high: float
    sy_low: float
    sy_high: float
    c_low: float
    c_high: float
    cap: float
    radius: float


@kernel
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@kernel
def mahalanobis_squared(x: float, y: float, vx: float, c: float, vy: float) -> float:
    return (x * x * vy - 2.0 * x * y * c + y * y * vx) / (vx * vy - c * c)


@kernel
def safe_log(pc: float) -> float:
    """The result is finite even where Pc underflows, so that differences stay numbers."""
    return math.log(max(pc, 1e-320))


@kernel
def positive_half(b: Box, side: float) -> Box:
    """The part of the box where c has the sign of `side`, mirrored in y if that is negative."""
    y_low, y_high = min(side * b.y_low, side * b.y_high), max(side * b.y_low, side * b.y_high)
    c_low, c_high = min(side * b.c_low, side * b.c_high), max(side * b.c_low, side * b.c_high)
    return Box(
        b.x_low, b.x_high, y_low, y_high, b.sx_low, b.sx_high, b.sy_low, b.sy_high,
        max(c_low, 0.0), max(c_high, 0.0), b.cap, b.radius,
    )  # fmt: skip
