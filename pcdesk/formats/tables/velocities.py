"""Velocities for a table that has only positions."""

import numpy as np

from pcdesk.engine.arrays import Array

FEWEST_LINES = 4
_POINTS = 9
# A velocity that is off by dv at both ends of a step h moves the path by up to dv h / 4.
_PATH_SHARE = 0.25


def from_positions(times: Array, positions: Array) -> tuple[Array, float]:
    """The velocities, and how far their error may move the path between two lines.

    The error is judged against the polynomial through one line fewer. The times must rise.
    """
    points = min(_POINTS, len(times))
    velocities = _slopes(times, positions, points)
    errors = np.linalg.norm(velocities - _slopes(times, positions, points - 1), axis=1)
    return velocities, _PATH_SHARE * float(
        (np.maximum(errors[:-1], errors[1:]) * np.diff(times)).max()
    )


def _slopes(times: Array, positions: Array, points: int) -> Array:
    """The slope at each line of Lagrange's polynomial through the lines around it."""
    own = np.arange(len(times))
    window = (own - points // 2).clip(0, len(times) - points)[:, None] + np.arange(points)
    others = window[window != own[:, None]].reshape(-1, points - 1)
    offsets_s = times[others] - times[:, None]
    slopes = np.zeros_like(positions)
    for k in range(points - 1):
        rest_s = np.delete(times[others], k, axis=1)
        ratios = np.delete(offsets_s, k, axis=1) / (rest_s - times[others[:, k], None])
        weights = ratios.prod(axis=1) / offsets_s[:, k]
        slopes += weights[:, None] * (positions[others[:, k]] - positions)
    return slopes
