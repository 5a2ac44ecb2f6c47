"""The mass of a Gaussian within a radius of the origin, by the cheaper of two exact methods."""

import math

from pcdesk.engine.arrays import Triple
from pcdesk.engine.gaussian.contour import contour_mass
from pcdesk.engine.gaussian.series import series_mass
from pcdesk.engine.kernel import kernel

# At this many terms the series costs as much as the contour integral.
_MOST_SERIES_TERMS = 120.0


@kernel
def principal_mass(mean: Triple, variance: Triple, radius: float) -> float:
    """The input is on the principal axes, greatest variance first. In a plane the third is 0."""
    room = radius * radius
    least = reach = 0.0
    for i in range(3):
        if variance[i] > 0.0:
            least = variance[i]
            reach += (mean[i] / least) ** 2
        elif variance[i] <= 0.0:  # a certain coordinate leaves a smaller ball to the others
            room -= mean[i] * mean[i]
        else:
            return math.nan
    if not room > 0.0:
        return 0.0 if room <= 0.0 else math.nan
    if least == 0.0:
        return 1.0
    area = 1.0 / room
    length = math.sqrt(area)
    variance = (variance[0] * area, max(variance[1], 0.0) * area, max(variance[2], 0.0) * area)
    mean = (
        mean[0] * length,
        mean[1] * length if variance[1] > 0.0 else 0.0,
        mean[2] * length if variance[2] > 0.0 else 0.0,
    )
    terms = 0.5 * room / least + 0.5 * math.sqrt(reach * room)
    if terms > _MOST_SERIES_TERMS:
        mass = contour_mass(mean, variance)
    else:
        mass = series_mass(mean, variance, 1e-14, 10.0 * _MOST_SERIES_TERMS)
    return 1.0 if mass > 1.0 else mass
