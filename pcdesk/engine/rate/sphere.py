"""The collision rate through a sphere: R² ∮ N(R n; d, A) ν(n) dΩ, with error control.

A broad density gets a rule on the hemispheres about the drift v*, whose edge is the kink in ν.
A density that is a thin band or a spot gets a rule in its own axes, over only the part of the
sphere that it touches. Either rule grows until two orders agree.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Matrix3
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import symmetric_eigen
from pcdesk.engine.rate.flux import FluxField, drift_axes, inward_flux

_ORDERS = (3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96)
_LAST_BROAD, _FIRST_NARROW = 6, 5  # indices into _ORDERS
_REACH = 36.0  # the density is followed until its squared Mahalanobis distance has risen by this


def _rules() -> Array:
    """For each order: Gauss-Legendre nodes and weights on [0, 1], and half a ring's cos and sin."""
    table = np.zeros((len(_ORDERS), 4, _ORDERS[-1]))
    for rule, order in zip(table, _ORDERS, strict=True):
        nodes, weights = np.polynomial.legendre.leggauss(order)
        angles = np.pi * (np.arange(order) + 0.5) / order
        rule[:, :order] = (nodes + 1.0) / 2.0, weights / 2.0, np.cos(angles), np.sin(angles)
    return table


_RULES = _rules()


@kernel
def field_rate(
    field: FluxField, radius_m: float, tolerance: float, slack: float
) -> tuple[float, float]:
    """Entries per second, and the estimated absolute error.

    Two orders agree if they differ by `tolerance` of the rate, plus `slack`. The finer one is
    returned, so a tolerance of 1e-3 typically gives 1e-4.
    """
    # The swing is how much the density's exponent varies over the sphere.
    swing = radius_m * math.sqrt(field.pull[0] ** 2 + field.pull[1] ** 2 + field.pull[2] ** 2)
    for i in range(3):
        swing += radius_m * radius_m * abs(field.precision[i][i])
    if swing < 30.0:
        frame, speed = drift_axes(field)
        sides = _hemispheres_needed(field, radius_m, speed)
        rate = math.inf
        for level in range(0 if swing < 1.0 else 1 if swing < 4.0 else 3, _LAST_BROAD + 1):
            coarse, rate = rate, _broad_rule(field, radius_m, frame, sides, level)
            if abs(rate - coarse) <= tolerance * rate + slack:
                return rate, abs(rate - coarse)
    nearest = nearest_point(field, radius_m)
    rate = coarse = math.inf
    for level in range(_FIRST_NARROW, len(_ORDERS)):
        coarse, rate = rate, _narrow_rule(field, radius_m, nearest, level)
        # The kink in ν crosses this rule's nodes, so two orders agree more easily by chance.
        if abs(rate - coarse) <= 0.5 * tolerance * rate + slack:
            break
    return rate, abs(rate - coarse)


class NearestPoint(NamedTuple):
    """Everywhere on the sphere, the squared Mahalanobis distance is `squared` + Σ p (x − c)²."""

    squared: float
    axes: Array  # the density's, in columns and longest first
    point: Array  # c, in those axes
    precisions: Array  # p ≥ 0


@kernel
def nearest_point(field: FluxField, radius_m: float) -> NearestPoint:
    """The point of the sphere's surface that is the fewest σ from the mean."""
    axes, point, precisions = np.empty((3, 3)), np.empty(3), np.empty(3)
    symmetric_eigen(np.array(field.precision), precisions, axes)
    least, shift = precisions[0], 0.0
    for i in range(3):
        pull = axes[0, i] * field.pull[0] + axes[1, i] * field.pull[1]
        pull += axes[2, i] * field.pull[2]
        # A pull of exactly 0 would leave two nearest points, and no root for Newton's method.
        point[i] = math.copysign(max(abs(pull), 1e-9 / radius_m), pull)
        precisions[i] -= least
        shift = max(shift, abs(point[i]) / radius_m - precisions[i])
    # Newton's method on 1/|c| finds the Lagrange multiplier (Moré and Sorensen, 1983).
    for _ in range(100):
        squared = slope = 0.0
        for i in range(3):
            part = (point[i] / (precisions[i] + shift)) ** 2
            squared += part
            slope += part / (precisions[i] + shift)
        excess = math.sqrt(squared) / radius_m - 1.0
        if not excess > 1e-12:
            break
        shift += excess * squared / slope
    distance = field.squared + (least - shift) * radius_m * radius_m
    for i in range(3):
        precisions[i] += shift
        distance -= point[i] ** 2 / precisions[i]
        point[i] /= precisions[i]
    return NearestPoint(distance, axes, point, precisions)


@kernel
def _hemispheres_needed(field: FluxField, radius_m: float, speed: float) -> int:
    spread = 0.0
    for i in range(3):
        spread += abs(field.scatter[i][i])
        for k in range(3):
            spread += (0.5 * radius_m * (field.shear[i][k] + field.shear[k][i])) ** 2
    # Entries from behind are of the order of (spread of speeds / speed)².
    return 1 if spread < 1e-5 * speed * speed else 2


@kernel
def _broad_rule(field: FluxField, radius_m: float, frame: Matrix3, sides: int, level: int) -> float:
    order, total = _ORDERS[level], 0.0
    for i in range(sides * order):
        node = i if i < order else i - order
        height = _RULES[level, 0, node] * (1.0 if i < order else -1.0)
        ring, around = math.sqrt(1.0 - height * height), 0.0
        for k in range(2 * order):
            a = _RULES[level, 2, k >> 1] * ring
            b = _RULES[level, 3, k >> 1] * (ring if k & 1 else -ring)
            x = a * frame[0][0] + b * frame[1][0] + height * frame[2][0]
            y = a * frame[0][1] + b * frame[1][1] + height * frame[2][1]
            z = a * frame[0][2] + b * frame[1][2] + height * frame[2][2]
            around += inward_flux(field, radius_m * x, radius_m * y, radius_m * z, x, y, z)
        total += _RULES[level, 1, node] * around
    return total * math.pi * radius_m * radius_m / order


@kernel
def _narrow_rule(field: FluxField, radius_m: float, nearest: NearestPoint, level: int) -> float:
    """Gauss rules in latitude about the thinnest axis, and on each ring. Lengths are in radii."""
    _, axes, point, precisions = nearest
    long, middle, thin = point[0] / radius_m, point[1] / radius_m, point[2] / radius_m
    long_reach = math.sqrt(_REACH / precisions[0]) / radius_m
    middle_reach = math.sqrt(_REACH / precisions[1]) / radius_m
    thin_reach = math.sqrt(_REACH / precisions[2]) / radius_m
    near, far = max(abs(long) - long_reach, 0.0), abs(long) + long_reach
    inner = math.hypot(near, max(abs(middle) - middle_reach, 0.0))
    outer = math.hypot(far, abs(middle) + middle_reach)
    top, height = _arc(thin - thin_reach, thin + thin_reach, inner, outer)
    order, total = _ORDERS[level], 0.0
    for i in range(order):
        latitude = top + height * _RULES[level, 0, i]
        c, ring = math.cos(latitude), math.sin(latitude)
        start, width = _arc(
            (middle - middle_reach) / ring, (middle + middle_reach) / ring, near / ring, far / ring
        )
        around = 0.0
        for k in range(order if width > 0.0 else 0):
            angle = start + width * _RULES[level, 0, k]
            a, b = ring * math.sin(angle), ring * math.cos(angle)
            for _ in range(2):
                a = -a
                if abs(a - long) < long_reach:
                    x = a * axes[0, 0] + b * axes[0, 1] + c * axes[0, 2]
                    y = a * axes[1, 0] + b * axes[1, 1] + c * axes[1, 2]
                    z = a * axes[2, 0] + b * axes[2, 1] + c * axes[2, 2]
                    flux = inward_flux(field, radius_m * x, radius_m * y, radius_m * z, x, y, z)
                    around += _RULES[level, 1, k] * flux
        total += _RULES[level, 1, i] * ring * width * around
    return total * height * radius_m * radius_m


@kernel
def _arc(cos_low: float, cos_high: float, sin_low: float, sin_high: float) -> tuple[float, float]:
    """Start and length of an arc in [0, π] that holds every angle within the bounds."""
    start = math.acos(min(max(cos_high, -1.0), 1.0))
    end = math.acos(min(max(cos_low, -1.0), 1.0))
    low, high = math.asin(min(sin_low, 1.0)), math.asin(min(sin_high, 1.0))
    start, end = max(start, low), min(end, math.pi - low)
    if end < math.pi - high:
        end = min(end, high)
    if start > high:
        start = max(start, math.pi - high)
    return start, max(end - start, 0.0)
