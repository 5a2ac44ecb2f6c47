"""How the impact plane is turned, stretched and cropped so that a thin ellipse can be read."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.impact_plane import ImpactPlane

_UPRIGHT = np.array([[0.0, 1.0], [1.0, 0.0]])
_ROUND_ENOUGH = 5.0  # the greatest axis ratio that is drawn as it is
_STRETCHED_RATIO = 1.5  # no stretch makes an ellipse rounder than this
_THINNEST_SIGMA = 1e-2  # of the radius: a narrower ellipse is a line at any useful scale
_OLDER_REACH = 1.5  # how far the view grows for an older miss, in its own sizes
_ANGLES = np.linspace(0, 2 * np.pi, 241)
CIRCLE = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


class PlaneView(NamedTuple):
    turn: Array  # (2, 2): takes a point of the plane to the picture's right and up
    low: Array  # the picture's corners, in metres
    high: Array
    stretch: float  # how many times larger the vertical scale is than the horizontal

    @property
    def turned(self) -> bool:
        return self.turn is not _UPRIGHT

    def holds(self, plane: ImpactPlane) -> bool:
        point = self.turn @ plane.miss_m
        return bool(((self.low <= point) & (point <= self.high)).all())


def view_of(planes: Sequence[ImpactPlane], hbr_m: float, aspect: float) -> PlaneView:
    """The view holds the hard body, the last plane's 3σ ellipse, and the older misses near them.

    `aspect` is the plot's width over its height.
    """
    newest = planes[-1]
    (minor, major), axes = _principal(newest)
    ratio = major / max(minor, _THINNEST_SIGMA * hbr_m)
    turn = _UPRIGHT
    if ratio > _ROUND_ENOUGH:
        up = axes[:, 0] * math.copysign(1.0, axes[0, 0])
        turn = np.array([[-up[1], up[0]], up])
    miss = turn @ newest.miss_m
    reach = 3 * np.sqrt(np.maximum(np.diag(turn @ newest.cov @ turn.T), 0.0))
    low, high = np.minimum(miss - reach, -1.5 * hbr_m), np.maximum(miss + reach, 1.5 * hbr_m)
    room = _OLDER_REACH * (high - low)
    misses = np.array([turn @ plane.miss_m for plane in planes])
    near = misses[((misses >= low - room) & (misses <= high + room)).all(axis=1)]
    low, high = np.minimum(low, near.min(axis=0)), np.maximum(high, near.max(axis=0))
    width, height = high - low
    wanted = min(width / height / aspect, ratio / _STRETCHED_RATIO)
    stretch = _rounded_down(wanted) if turn is not _UPRIGHT and wanted >= 2 else 1.0
    return PlaneView(turn, low, high, stretch)


def ring(plane: ImpactPlane, sigmas: float) -> Array:
    """(2, n): the points of one ellipse, in the plane's own axes."""
    lengths, axes = _principal(plane)
    return plane.miss_m[:, None] + sigmas * (axes * lengths) @ CIRCLE


def sigmas_to_hard_body(plane: ImpactPlane, hbr_m: float) -> float:
    """The σ of the smallest ellipse that touches the hard body."""
    if np.hypot(*plane.miss_m) <= hbr_m:
        return 0.0
    lengths, axes = _principal(plane)
    angles = np.linspace(0, 2 * np.pi, 4001)
    edge = hbr_m * np.array([np.cos(angles), np.sin(angles)]) - (axes.T @ plane.miss_m)[:, None]
    return float(np.hypot(*(edge / np.maximum(lengths, _THINNEST_SIGMA * hbr_m)[:, None])).min())


def _principal(plane: ImpactPlane) -> tuple[Array, Array]:
    """The least and the greatest σ, and their directions as columns."""
    variances, axes = np.linalg.eigh(plane.cov)
    return np.sqrt(np.maximum(variances, 0.0)), axes


def _rounded_down(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 1.5, 2, 3, 4, 5, 6, 8) if step <= value / power + 1e-9)
