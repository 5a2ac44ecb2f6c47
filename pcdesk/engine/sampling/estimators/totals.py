"""What samples add up to: a mean, its interval, and whether the weights can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array

MOST_POINTS = 400
_TAIL = 30  # how many of the largest weights the tail is judged by
_Z_95 = 1.959964


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Totals:
    samples: int
    weights: Array  # (hits,) in the run's unit of probability; a miss weighs nothing
    points_m: Array  # (at most MOST_POINTS, 3): the first hits' relative position at their closest
    failures: int = 0
    lost: float = 0.0  # the failures' expected weights, relative to the mean weight
    predicted: int = 0  # hits by the node metric
    confirmed: int = 0  # those of them that really hit

    @property
    def effective_samples(self) -> float:
        squares = np.sum(self.weights**2)
        return float(self.weights.sum() ** 2 / squares) if squares else 0.0

    @property
    def rel_error(self) -> float:
        if not (self.effective_samples and self.samples > 1):
            return math.inf
        return math.sqrt(max(self.samples / self.effective_samples - 1.0, 0.0) / (self.samples - 1))

    @property
    def heavy_tailed(self) -> bool:
        """Hill's estimate of the tail's shape is above 0.7, where a mean has no useful error.

        The limit is that of Vehtari and others, Pareto Smoothed Importance Sampling (2024).
        """
        if len(self.weights) <= _TAIL:
            return True
        top = np.log(np.partition(self.weights, -_TAIL - 1)[-_TAIL - 1 :])
        return bool(top[1:].mean() - top[0] > 0.7)

    def weighted_interval(self, unit: float) -> tuple[float, float, float]:
        """Mean, low and high. The interval is symmetric in the logarithm, as weights are skewed."""
        mean = unit * float(self.weights.sum()) / self.samples
        factor = math.exp(_Z_95 * min(self.rel_error, 1.0))
        return min(mean, 1.0), min(min(mean, 1.0) / factor, 1.0), min(mean * factor, 1.0)

    def binomial_interval(self) -> tuple[float, float, float]:
        """Mean, low and high, by Clopper and Pearson."""
        from scipy.special import betaincinv

        hits, misses = len(self.weights), self.samples - len(self.weights)
        low = float(betaincinv(hits, misses + 1, 0.025)) if hits else 0.0
        high = float(betaincinv(hits + 1, misses, 0.975)) if misses else 1.0
        return hits / self.samples, low, high


def combined(parts: Sequence[Totals]) -> Totals:
    return Totals(
        samples=sum(part.samples for part in parts),
        weights=np.concatenate([np.empty(0), *(part.weights for part in parts)]),
        points_m=np.vstack([np.empty((0, 3)), *(part.points_m for part in parts)])[:MOST_POINTS],
        failures=sum(part.failures for part in parts),
        lost=sum(part.lost for part in parts),
        predicted=sum(part.predicted for part in parts),
        confirmed=sum(part.confirmed for part in parts),
    )
