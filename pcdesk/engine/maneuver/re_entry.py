"""Whether a burn takes the satellite's perigee down into the air."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.maneuver.flight import kicked
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.orbit import twobody
from pcdesk.engine.orbit.shape import orbit_shape, orbital_period_s

RE_ENTERS = Caveat(
    "burn-re-enters", "The satellite re-enters after this burn, so no Pc is given.", doubt=True
)
_LOWEST_PERIGEE_M = 120e3
_NOTABLE_M = 1e3
_UNBINDING_MPS = 25e3  # no Earth orbit stays bound after a larger burn
_KICK_RAD, _MOST_KICKS = 0.3, 2000


def re_enters(state: Array, epoch: float, burn: Burn) -> bool:
    """By two-body motion from `state`. A satellite that is coming down anyway does not count."""
    if burn.dv_mps > _UNBINDING_MPS:
        return False
    lowest_m = min(_LOWEST_PERIGEE_M, orbit_shape(state).perigee_m - _NOTABLE_M)
    count = math.ceil(burn.duration_s / (_KICK_RAD * twobody.turn_s(state)))
    count = min(max(count, 1), _MOST_KICKS)
    push = np.array([burn.dv_rtn_mps]) / count
    for time in burn.start + burn.duration_s * (np.arange(count) + 0.5) / count:
        if orbital_period_s(state) == math.inf:
            return False
        state, epoch = kicked(twobody.propagate(state, time - epoch)[0][None], push)[0], time
        if orbit_shape(state).perigee_m < lowest_m:
            return True
    return False
