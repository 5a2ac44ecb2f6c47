"""The array types of the engine."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Triple = tuple[float, float, float]
Matrix3 = tuple[Triple, Triple, Triple]  # by rows
