"""The work that a trade space may do, so that even a very slow encounter gets its map.

Work is counted, never timed, so the result does not depend on the computer's speed or load.
Each evaluation has a fixed cost, which is roughly its microseconds on one core.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import symmetric_eigen
from pcdesk.engine.progress import Progress

WHOLE_BUDGET = 18_000_000
BURN_COST = 30  # of moving the objects and taking a 2D Pc or 2D-Nc
SURVEY_NODE_COST = 5


@kernel
def rate_cost(covs: Array, hbr_m: float) -> float:
    """A collision rate needs more points on the sphere, the smaller σ is beside the radius."""
    variances = np.empty(3)
    symmetric_eigen(covs[0, :3, :3] + covs[1, :3, :3], variances, np.empty((3, 3)))
    sharpness = hbr_m**2 / abs(variances[0])
    return math.floor(max(50.0 * sharpness, 10.0)) if sharpness < 4.0 else 200.0


class WorkBudget:
    """The work goes in stages. Each may go on until a share of the whole budget is spent."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.spent_share = 0.0
        self.ran_out = False  # the present stage left work undone
        self._text, self._until_share, self._percent = "", math.inf, 0

    def begin_stage(self, text: str, until_share: float) -> None:
        self._text, self._until_share, self.ran_out = text, until_share, False
        self.progress.report(text, self._percent, 100)

    def spend(self, cost: float) -> None:
        self.spent_share += cost / WHOLE_BUDGET
        if (percent := min(int(100.0 * self.spent_share), 99)) > self._percent:
            self._percent = percent
            self.progress.report(self._text, percent, 100)

    def allows_more(self, extra_share: float = 0.0) -> bool:
        """Ask before each piece of work. Raises Cancelled if the operator has cancelled."""
        self.progress.check()
        allowed = self.spent_share <= self._until_share + extra_share
        self.ran_out |= not allowed
        return allowed
