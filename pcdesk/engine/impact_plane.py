"""The impact plane as data. Importing this compiles nothing."""

from typing import NamedTuple

from pcdesk.engine.arrays import Array


class ImpactPlane(NamedTuple):
    """The plane across the relative velocity.

    ξ is the primary's radial direction projected on the plane, or its orbit normal if the pass is
    radial. ζ is the relative velocity's direction × ξ. With no relative velocity, the plane is
    the one that holds the miss vector and the radial direction.
    """

    miss_m: Array  # (2,) secondary minus primary
    cov: Array  # (2, 2) m², combined
    cov_primary: Array  # (2, 2), zeros if the object has none
    cov_secondary: Array
    axes: Array  # (2, 3), rows ξ and ζ
    miss_distance_m: float
    relative_speed_mps: float
    tca_shift_s: float  # the true closest approach minus the stated one
