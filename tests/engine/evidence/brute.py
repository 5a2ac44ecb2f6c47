"""Extremes of Pc in a box that owe nothing to the searches under test, and boxes to try."""

import numpy as np
from scipy.optimize import minimize

from pcdesk.engine.evidence.extremes.box import Box
from pcdesk.engine.plane.disc import pc2d


def pc_at(box, unit):
    """Pc at (..., 5) points of the unit cube, which is mapped onto the whole allowed set."""
    least_product = max(box.c_low, -box.c_high, 0.0) / box.cap

    def between(low, high, column):
        return low + (high - low) * unit[..., column]

    sx_low = max(box.sx_low, least_product / box.sy_high)
    sx = np.exp(between(np.log(sx_low), np.log(box.sx_high), 2))
    sy_low = np.maximum(box.sy_low, least_product / sx)
    sy = np.exp(between(np.log(sy_low), np.log(box.sy_high), 3))
    most = box.cap * sx * sy
    c = between(np.maximum(box.c_low, -most), np.minimum(box.c_high, most), 4)
    miss = np.stack([between(box.x_low, box.x_high, 0), between(box.y_low, box.y_high, 1)], -1)
    cov = np.stack([sx * sx, c, c, sy * sy], -1).reshape(*np.shape(c), 2, 2)
    return pc2d(miss, cov, box.radius)


def brute_extremes(box, steps=5, polished=3):
    """The best of a grid, with its best few points polished by SciPy."""
    grid = np.stack(np.meshgrid(*[np.linspace(0.0, 1.0, steps)] * 5), -1).reshape(-1, 5)
    values = pc_at(box, grid)
    order = np.argsort(values)
    candidates = [values.min(), values.max()]
    for sign, starts in ((1.0, order[:1]), (-1.0, order[-polished:])):

        def objective(unit, sign=sign):
            return sign * np.log(max(pc_at(box, unit), 1e-300))

        for start in starts:
            best = minimize(objective, grid[start], method="L-BFGS-B", bounds=[(0.0, 1.0)] * 5)
            candidates.append(pc_at(box, best.x))
    return min(candidates), max(candidates)


def random_box(random):
    """Around one Gaussian, with σ from a tenth of the radius to thousands of times it."""
    sigma = 10.0 ** random.uniform(-1.0, 2.5) * 10.0 ** random.uniform(0.0, (0.5, 1.5))
    miss = sigma * random.normal(size=2) * random.choice((0.2, 1.0, 3.0))
    c = random.uniform(-0.95, 0.95) * sigma.prod()
    reach = random.random((5, 2)) * random.choice((0.1, 1.0, 2.0), (5, 1)) * (-1.0, 1.0)
    bounds = [
        *(miss[:, None] + sigma[:, None] * reach[:2]).ravel(),
        *(sigma[:, None] * np.exp(0.7 * reach[2:4])).ravel(),
        *(c + sigma.prod() * reach[4]),
    ]
    return Box(*map(float, bounds), 0.99, 1.0)
