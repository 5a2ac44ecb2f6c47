"""What a sampling run gives. This module loads without numba."""

from dataclasses import dataclass, field

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats
from pcdesk.engine.errors import UserFacingError


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Estimate(HasCaveats):
    estimator: str  # the one that ran: "monte-carlo" where the default had to fall back on it
    dynamics: str
    seed: int
    # None, with a doubt that says why, if it cannot be sampled, nothing hit or the weights failed.
    pc: float | None = None
    ci95: tuple[float, float] | None = None  # (0, upper bound) if no plain sample hit
    rel_error: float | None = None  # relative standard error
    samples: int = 0
    hits: int = 0
    effective_samples: float = 0.0  # (Σw)² / Σw²
    newton_failures: int = 0
    converged: bool = False  # the requested error was reached
    degenerate: bool = False
    # (rounds, 4): samples, pc, low and high after each round that had an interval.
    # The pc is NaN until something hits.
    history: Array = field(default_factory=lambda: np.empty((0, 4)))
    # (n, 2): colliding samples at their closest, from the primary, along `plane_axes`.
    hit_points_m: Array = field(default_factory=lambda: np.empty((0, 2)))
    hit_weights: Array = field(default_factory=lambda: np.empty(0))  # (n,), adding up to 1
    plane_axes: Array | None = None  # (2, 3): ξ and ζ of the impact plane, in EME2000
    window: tuple[float, float] | None = None  # the times between which contact counts
    passes: tuple[tuple[float, float], ...] = ()  # time and rough share of the risk, by time
    depth: float | None = None  # Mahalanobis distance to the likeliest states that collide
    # The share of the node metric's hits that the real dynamics confirm, if the metric was used.
    predictability: float | None = None
    caveats: tuple[Caveat, ...] = ()


class Unanswerable(UserFacingError):
    """The problem cannot be sampled. The argument is the Caveat that says why."""
