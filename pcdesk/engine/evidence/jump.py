"""The jump between two messages: how far a new orbit determination moved one object."""

import math

import numpy as np

from pcdesk.engine.conjunction import Body
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.twobody import propagate

_SAME_SIGMAS = 0.1
_ROUNDING_M, _ROUNDING_S = 0.1, 1e-3  # of a message's positions and of its TCA
_NEGLECTED_MPS2 = 0.02  # the most that two-body motion leaves out


def same_orbit(earlier: Body, earlier_tca: float, later: Body, later_tca: float) -> bool:
    """Whether two states agree to a tenth of σ, allowing for rounding and for a moved TCA."""
    moved_s = abs(later_tca - earlier_tca)
    if not moved_s and np.array_equal(earlier.state, later.state):
        return True
    slack = (_ROUNDING_M + 0.5 * _NEGLECTED_MPS2 * moved_s**2) ** 2 * np.eye(3)
    if moved_s:
        slack += _ROUNDING_S**2 * np.outer(earlier.state[3:], earlier.state[3:])
    cov = slack / _SAME_SIGMAS**2 + (0.0 if earlier.cov is None else earlier.cov[:3, :3])
    sigmas = jump_sigmas(Body(state=earlier.state, cov=cov), earlier_tca, later, later_tca)
    return sigmas is not None and sigmas < _SAME_SIGMAS


def jump_sigmas(
    earlier: Body, earlier_tca: float, later: Body, later_tca: float, *, straight: bool = False
) -> float | None:
    """The jump in σ of the earlier position. None without its covariance or a bound orbit.

    The later orbit is compared where it passes the earlier position, and its lateness there counts
    as along-track, so that the orbit's bend is not taken for a radial jump. With `straight`, both
    positions are taken at the earlier TCA, as a Cartesian covariance describes them.
    """
    if earlier.cov is None:
        return None
    velocity = later.state[3:]
    if straight:
        lag_s = earlier_tca - later_tca
    else:
        lag_s = float((earlier.state[:3] - later.state[:3]) @ velocity / (velocity @ velocity))
    late_s = later_tca + lag_s - earlier_tca
    try:
        abreast = propagate(later.state, lag_s)[0]
        jump = abreast[:3] - earlier.state[:3] - late_s * earlier.state[3:]
        squared = jump @ np.linalg.solve(earlier.cov[:3, :3], jump)
    except (UnusableValue, np.linalg.LinAlgError):
        return None
    return math.sqrt(squared) if squared >= 0 else None
