"""The collision rate through a convex hull: Hall (2025), Eq. 37, summed over the facets.

Each facet has its own normal and area, and is halved until the density is smooth across it.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import dot, plus, triple
from pcdesk.engine.rate.flux import FluxField, flux_field, inward_flux
from pcdesk.engine.rate.overlap import whiten

_ROUNDING_DIRECTIONS = 400
_ROUNDING_STEP_RAD = 0.15
_LEAST_THICKNESS = 1e-5  # of the hull's size, so that a flat panel has two sides
# These are the longest sides, in σ, that each rule may take. A piece in the tail must be smaller.
_ONE_POINT, _THREE_POINTS = 0.1, 1.2
_DEEPEST = 80  # the most halvings of one facet


def collision_hull(vertices_m: Array, radius_m: float) -> Array:
    """(facets, 4, 3): three corners and the outward normal of the hull widened by `radius_m`.

    The flat faces are exact. The rounded edges and corners are within 0.5% of the radius.
    """
    from scipy.spatial import ConvexHull

    if np.linalg.matrix_rank(vertices_m - vertices_m[0], rtol=_LEAST_THICKNESS) < 3:
        thickness_m = _LEAST_THICKNESS * (np.abs(vertices_m).max() + radius_m)
        steps = thickness_m * np.concatenate([np.eye(3), -np.eye(3)])
        vertices_m = (vertices_m[:, None] + steps).reshape(-1, 3)
    hull = ConvexHull(vertices_m)
    if radius_m > 0.0:
        corners, directions = _rolling_contacts(
            hull.points, hull.simplices, hull.neighbors, hull.equations[:, :3]
        )
        hull = ConvexHull(corners + radius_m * directions, qhull_options="QJ")
    facets = np.concatenate([hull.points[hull.simplices], hull.equations[:, None, :3]], axis=1)
    return np.ascontiguousarray(facets)


def _rolling_contacts(
    points: Array, triangles: np.ndarray, neighbours: np.ndarray, normals: Array
) -> tuple[Array, Array]:
    """Where a ball touches the hull as it rolls over it, and the direction to its centre."""
    corners, directions = [points[triangles.ravel()]], [np.repeat(normals, 3, axis=0)]
    cosines = np.einsum("fi,fki->fk", normals, normals[neighbours])
    each_edge_once = neighbours > np.arange(len(normals))[:, None]
    sharp = (cosines < math.cos(_ROUNDING_STEP_RAD)) & each_edge_once
    for facet, opposite in np.argwhere(sharp):
        ends = points[np.delete(triangles[facet], opposite)]
        outward = np.cross(ends[1] - ends[0], normals[facet])
        outward *= np.sign(outward @ (ends[0] - points[triangles[facet, opposite]]))
        outward /= max(float(np.linalg.norm(outward)), 1e-300)
        turn = math.acos(max(cosines[facet, opposite], -1.0))
        angles = np.linspace(0.0, turn, math.ceil(turn / _ROUNDING_STEP_RAD) + 1)[1:-1, None]
        arc = np.cos(angles) * normals[facet] + np.sin(angles) * outward
        corners.append(np.repeat(ends, len(arc), axis=0))
        directions.append(np.tile(arc, (2, 1)))
    around, outer = even_directions(_ROUNDING_DIRECTIONS), points[np.unique(triangles)]
    corners.append(outer[np.argmax(outer @ around.T, axis=0)])
    contacts = np.hstack([np.concatenate(corners), np.concatenate([*directions, around])])
    _, distinct = np.unique(contacts.round(9) + 0.0, axis=0, return_index=True)
    return contacts[distinct, :3], contacts[distinct, 3:]


def even_directions(count: int) -> Array:
    """(count, 3) unit vectors on a Fibonacci spiral."""
    heights = 1.0 - (2.0 * np.arange(count) + 1.0) / count
    angles = np.pi * (3.0 - math.sqrt(5.0)) * np.arange(count)
    rings = np.sqrt(1.0 - heights**2)
    return np.column_stack([rings * np.cos(angles), rings * np.sin(angles), heights])


@kernel
def hull_rate(relative: Array, cov: Array, facets: Array, floor_m: float, reach: float) -> float:
    """Entries per second, from (d, v) and its covariance in the body's turning axes.

    Parts of the surface more than `reach` σ from the mean are left out.
    """
    field, root = flux_field(relative, cov, floor_m), np.empty((3, 3))
    whiten(cov, floor_m, root)
    # A corner is its position, then its offset from the mean in σ.
    pieces, total, mean = np.empty((_DEEPEST, 3, 6)), 0.0, (relative[0], relative[1], relative[2])
    for facet in facets:
        for k in range(3):
            offset = plus(triple(facet, k, 0), -1.0, mean)
            for i in range(3):
                pieces[0, k, i] = facet[k, i]
                pieces[0, k, i + 3] = dot(triple(root, i, 0), offset)
        total += _facet_rate(field, pieces, triple(facet, 3, 0), reach)
    return total


@kernel
def _facet_rate(field: FluxField, pieces: Array, normal: Triple, reach: float) -> float:
    """The flux through pieces[0]. The rest of `pieces` is the stack of halves still to do."""
    top, total = 0, 0.0
    while top >= 0:
        corner, side, centre = _measure(pieces, top)
        size = side * (1.0 + 0.25 * centre)
        if not centre - side < reach:
            top -= 1
        elif size < _THREE_POINTS or top == _DEEPEST - 1:
            total += _piece_rate(field, pieces, top, normal, size < _ONE_POINT)
            top -= 1
        else:
            other = (corner + 1) % 3
            for i in range(6):
                for k in range(3):
                    pieces[top + 1, k, i] = pieces[top, k, i]
                middle = 0.5 * (pieces[top, corner, i] + pieces[top, other, i])
                pieces[top, corner, i] = pieces[top + 1, other, i] = middle
            top += 1
    return total


@kernel
def _measure(pieces: Array, top: int) -> tuple[int, float, float]:
    """In σ: the corner that starts the longest side, its length, and the centre's distance."""
    corner, longest, centre = 0, 0.0, 0.0
    for k in range(3):
        side = 0.0
        for i in range(3, 6):
            side += (pieces[top, k, i] - pieces[top, (k + 1) % 3, i]) ** 2
        if side > longest:
            corner, longest = k, side
        centre += (pieces[top, 0, k + 3] + pieces[top, 1, k + 3] + pieces[top, 2, k + 3]) ** 2
    return corner, math.sqrt(longest), math.sqrt(centre) / 3.0


@kernel
def _piece_rate(
    field: FluxField, pieces: Array, top: int, normal: Triple, one_point: bool
) -> float:
    """The centroid rule, or the three-point rule that is exact for a quadratic."""
    x, y, z = pieces[top, 0, 0], pieces[top, 0, 1], pieces[top, 0, 2]
    ax, ay, az = pieces[top, 1, 0] - x, pieces[top, 1, 1] - y, pieces[top, 1, 2] - z
    bx, by, bz = pieces[top, 2, 0] - x, pieces[top, 2, 1] - y, pieces[top, 2, 2] - z
    nx, ny, nz = normal
    twice = nx * (ay * bz - az * by) + ny * (az * bx - ax * bz) + nz * (ax * by - ay * bx)
    count, total = 1 if one_point else 3, 0.0
    for k in range(count):
        a = 1.0 / 3.0 if one_point else (4.0 if k == 1 else 1.0) / 6.0
        b = 1.0 / 3.0 if one_point else (4.0 if k == 2 else 1.0) / 6.0
        total += inward_flux(
            field, x + a * ax + b * bx, y + a * ay + b * by, z + a * az + b * bz, nx, ny, nz
        )
    return 0.5 * abs(twice) * total / count
