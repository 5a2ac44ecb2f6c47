"""Velocities for a table that has only positions."""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat

FEWEST_LINES = 4
_TRUSTED_PATH_M = 5.0
_POINTS = 9
_SHIFT = 3
_BURN_FACTOR = 2.0  # at a simulated impulse, the shifted polynomials show half of the error
# A velocity that is off by dv at both ends of a step h moves the path by up to dv h / 4.
_PATH_SHARE = 0.25


def from_positions(times: Array, positions: Array) -> tuple[Array, float]:
    """The velocities, and how far their error may move the path between two lines.

    The error is judged against other polynomials. One through a line fewer shows that the steps
    are too long, and those through earlier and later lines show a burn. The times must rise.
    """
    points = min(_POINTS, len(times))
    velocities = _slopes(times, positions, points)
    earlier, later, fewer = (
        np.linalg.norm(velocities - _slopes(times, positions, count, shift), axis=1)
        for count, shift in ((points, -_SHIFT), (points, _SHIFT), (points - 1, 0))
    )
    errors = np.maximum(fewer, _BURN_FACTOR * np.maximum(earlier, later))
    moves = _PATH_SHARE * np.maximum(errors[:-1], errors[1:]) * np.diff(times)
    return velocities, float(moves.max())


def derived_caveat(error_m: float) -> Caveat:
    text = (
        "The file has only positions, so the velocities come from their differences. That "
        f"may move the path by about {error_m:,.1f} m."
    )
    return Caveat("velocities-derived", text, doubt=error_m > _TRUSTED_PATH_M)


def _slopes(times: Array, positions: Array, points: int, shift: int = 0) -> Array:
    """The slope at each line of Lagrange's polynomial through the lines around it."""
    own = np.arange(len(times))
    window = (own + shift - points // 2).clip(0, len(times) - points)[:, None] + np.arange(points)
    others = window[window != own[:, None]].reshape(-1, points - 1)
    offsets_s = times[others] - times[:, None]
    slopes = np.zeros_like(positions)
    for k in range(points - 1):
        rest_s = np.delete(times[others], k, axis=1)
        ratios = np.delete(offsets_s, k, axis=1) / (rest_s - times[others[:, k], None])
        weights = ratios.prod(axis=1) / offsets_s[:, k]
        slopes += weights[:, None] * (positions[others[:, k]] - positions)
    return slopes
