"""Contours of values on a grid, as vector shapes. `values[i, j]` lies at `x[i]`, `y[j]`."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from contourpy import contour_generator
from PySide6.QtGui import QPainterPath

from pcdesk.engine.arrays import Array


def contour(x: Array, y: Array, values: Array, level: float) -> tuple[Array, Array]:
    """The x and y of the lines where the values equal `level`, parted by NaN."""
    lines: Any = contour_generator(x, y, values.T, line_type="ChunkCombinedNan").lines(level)
    [[points]] = lines
    return (np.empty(0), np.empty(0)) if points is None else (points[:, 0], points[:, 1])


def region(x: Array, y: Array, values: Array, level: float) -> QPainterPath:
    """Where the values lie above `level`."""
    generator = contour_generator(x, y, values.T, fill_type="ChunkCombinedOffset")
    filled: Any = generator.filled(level, np.inf)
    [points], [offsets] = filled
    if points is None:
        return QPainterPath()
    joined = np.ones(len(points), dtype=np.int32)
    joined[offsets[1:] - 1] = 0
    return pg.arrayToQPath(points[:, 0], points[:, 1], joined)
