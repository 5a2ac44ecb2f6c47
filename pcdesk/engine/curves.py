"""The curves that the engine gives for plots. Importing this compiles nothing."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, HasCaveats

_no_points = partial(np.empty, 0)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class RateCurve(HasCaveats):
    """The arrays are empty, and `nc` is None, if there is no curve; a caveat says why."""

    t_s: Array = field(default_factory=_no_points)  # from TCA, rising, and closer at each peak
    rate_per_s: Array = field(default_factory=_no_points)
    cumulative: Array = field(default_factory=_no_points)  # ends at `nc`
    # Hall's bounds on the Pc so far, for an ephemeris pair. Unlike Nc, they cannot pass 1.
    pc_min: Array = field(default_factory=_no_points)
    pc_max: Array = field(default_factory=_no_points)
    distance_m: Array = field(default_factory=_no_points)  # between the means
    mahalanobis: Array = field(default_factory=_no_points)  # NaN where the objects cannot overlap
    nc: float | None = None  # 3D-Nc over the curve
    peak_t_s: float | None = None  # of the highest rate; with no rate, of the least `mahalanobis`
    caveats: tuple[Caveat, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class InstantCurve(HasCaveats):
    """The chance of overlap at each moment. It is a lower bound on Pc, and never sets a level."""

    t_s: Array  # from TCA, rising; empty if not computed
    p: Array
    peak: float | None  # the greatest over the span, on or between the points; None as above
    peak_t_s: float | None
    method: str  # "unscented" or "mixture of N"; "none" if not computed
    caveats: tuple[Caveat, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Sensitivity:
    """Two curves for logarithmic axes. Each holds the present value as one of its points."""

    radii_m: Array  # a tenth to ten times the radius
    pc_by_radius: Array
    scales: Array  # factors on σ: 0.1 to 10, and further to show the peak
    pc_by_scale: Array
    on_plane: bool = True  # if not, no plane holds throughout, and there are only a few points
