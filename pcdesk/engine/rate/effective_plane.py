"""The effective impact plane: that of both objects linearised where they overlap most."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import sandwich
from pcdesk.engine.orbit.elements import to_state_and_jacobian
from pcdesk.engine.plane.projection import project_states
from pcdesk.engine.rate.nc_2d import find_peak, shorter_period_s
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, Gaussians

_SLACK = 1e-4  # the time of a remote pass need only give M to this share


@kernel
def effective_plane(gaussians: Gaussians, radius_m: float) -> tuple[float, Array, ImpactPlane]:
    """The time of one short pass's peak, or NaN; and the elements and the impact plane there.

    The plane lies across v* = v − B A⁻¹ d, the relative velocity of the paths that collide. Its
    axes are given in those of `gaussians`, and its `tca_shift_s` counts from the peak.
    """
    t_s, elements, field, found = find_peak(gaussians, SIGMA_FLOOR * radius_m, _SLACK)
    found = found and abs(t_s) < 0.1 * shorter_period_s(gaussians)
    states, covs, jacobian = np.zeros((2, 6)), np.zeros((2, 6, 6)), np.zeros((6, 6))
    shift = np.zeros(3)
    for j in range(2):
        found = to_state_and_jacobian(elements[j], t_s, states[j], jacobian) and found
        sandwich(jacobian, gaussians.covs[j], covs[j])
        for i in range(3):
            for k in range(6):
                shift[i] += (2 * j - 1) * jacobian[i, k] * (gaussians.means[j, k] - elements[j, k])
    # The primary stays at the meeting point, so that ξ is the radial direction there.
    for i in range(3):
        states[1, i] += shift[i]
        states[1, i + 3] = states[0, i + 3] + field.drift[i]
    plane = project_states(states[0], states[1], covs[0], covs[1])
    return t_s if found else math.nan, elements, plane
