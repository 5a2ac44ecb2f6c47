"""A shape for the primary, in place of the sphere."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.attitude import Attitude, Pointing
from pcdesk.engine.errors import UnusableValue, require


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Shape:
    """The convex hull of the vertices, widened all round by the secondary's radius."""

    vertices_m: Array  # (n, 3) in body axes, from the point whose path the ephemeris gives
    secondary_radius_m: float
    attitude: Attitude = Pointing.ORBIT

    def __post_init__(self) -> None:
        vertices, radius_m = self.vertices_m, self.secondary_radius_m
        is_table = vertices.ndim == 2 and vertices.shape[1] == 3 and len(vertices) > 0
        require(is_table, "a shape needs vertices of three coordinates each")
        require(bool(np.isfinite(vertices).all()), "a vertex of the shape is not a number")
        require(0.0 <= radius_m < np.inf, "the secondary's radius must be zero or more metres")
        has_area = radius_m > 0.0 or int(np.linalg.matrix_rank(vertices - vertices[0])) >= 2
        require(has_area, "the shape has no area; give the secondary a radius")

    @property
    def radius_m(self) -> float:
        """The combined hard-body radius of the sphere around it."""
        return float(np.linalg.norm(self.vertices_m, axis=1).max()) + self.secondary_radius_m


def box_vertices(x_m: float, y_m: float, z_m: float) -> Array:
    """The corners of a centred box with these whole side lengths."""
    if not all(0.0 <= side < np.inf for side in (x_m, y_m, z_m)):
        raise UnusableValue("the sides of a box must be zero or more metres")
    return np.array(list(product((-0.5, 0.5), repeat=3))) * [x_m, y_m, z_m]
