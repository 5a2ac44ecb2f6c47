"""A linear model of the impact plane, taken where the unburned pass peaks.

It never gives an answer. It ranks burns for the search, aims them, and carries the shape of the
map between the cells that are computed.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.maneuver.prepared_conjunction import PreparedConjunction
from pcdesk.engine.maneuver.response_table import ResponseTable, error_root, mean_gain
from pcdesk.engine.maneuver.trade_space.candidate_burns import Burns
from pcdesk.engine.maneuver.trade_space.pc_shortcuts import log_disc
from pcdesk.engine.matrices import multiply
from pcdesk.engine.orbit.elements import to_state_and_jacobian
from pcdesk.engine.rate.effective_plane import effective_plane


class LinearPlane(NamedTuple):
    tca: float
    table: ResponseTable
    hbr_m: float
    miss_m: Array  # (2,) secondary minus primary
    cov: Array  # (2, 2)
    per_element: Array  # (2, 6): the primary's shift for a change of its elements

    def unsafe_dvs(
        self, shifts: Array, directions: Array, pc_before: float, target_pc: float
    ) -> tuple[Array, Array]:
        """For each shift and direction, the Δv between which Pc is above the target, or NaN."""
        variances, axes = np.linalg.eigh(self.cov)
        sigmas = np.sqrt(np.abs(variances) + 0.25 * self.hbr_m**2)  # a disc blurs like a σ of R/2
        whiten = axes.T / sigmas[:, None]
        miss = whiten @ self.miss_m
        # The edge is the squared distance in σ at which Pc equals the target.
        edge = 2.0 * math.log(0.5 * self.hbr_m**2 / (sigmas.prod() * target_pc))
        if pc_before > target_pc:
            edge = miss @ miss + 2.0 * math.log(pc_before / target_pc)
        shifts = whiten @ shifts @ directions.T
        a, b = (shifts * shifts).sum(axis=1) + 1e-30, miss @ shifts
        with np.errstate(invalid="ignore"):
            half = np.sqrt(b * b - a * (miss @ miss - edge))
        return (b - half) / a, (b + half) / a


def linear_plane(prepared: PreparedConjunction, hbr_m: float) -> LinearPlane | None:
    """None if the pass has no peak."""
    peak_s, elements, plane = effective_plane(prepared.straight_line_tests(hbr_m)[1], hbr_m)
    jacobian = np.empty((6, 6))
    if math.isnan(peak_s) or not to_state_and_jacobian(elements[0], peak_s, np.empty(6), jacobian):
        return None
    miss_m, cov, per_element = plane.miss_m, plane.cov, plane.axes @ jacobian[:3]
    return LinearPlane(float(prepared.tca), prepared.table, hbr_m, miss_m, cov, per_element)


@kernel
def shifts_per_mps(plane: LinearPlane, times: Array, durations_s: Array) -> Array:
    """The primary's shift (k, 2, 3) in the plane, for each m/s in RTN of each burn."""
    shifts, gain, last = np.empty((len(times), 2, 3)), np.empty((6, 3)), (math.nan, math.nan)
    for i in range(len(times)):
        if (times[i], durations_s[i]) != last:  # the impulses of a row of the map share a gain
            last = times[i], durations_s[i]
            t_s = max(times[i] - plane.tca, plane.table.times_s[-1] + 0.5 * durations_s[i])
            gain = mean_gain(plane.table, t_s, durations_s[i])
        multiply(plane.per_element, gain, shifts[i])
    return shifts


@kernel
def linear_log_pc(plane: LinearPlane, burns: Burns, execution_error: tuple[float, float]) -> Array:
    shifts, dvs = shifts_per_mps(plane, burns.times, burns.durations_s), burns.dvs_rtn_mps
    log_pcs, root, spread = np.empty(len(dvs)), np.empty((3, 3)), np.empty((2, 3))
    miss_m, cov = plane.miss_m, plane.cov
    for i in range(len(dvs)):
        error_root(dvs[i], execution_error, root)
        multiply(shifts[i], root, spread)
        x, y, xx, xy, yy = miss_m[0], miss_m[1], cov[0, 0], cov[0, 1], cov[1, 1]
        for k in range(3):
            x, y = x - shifts[i, 0, k] * dvs[i, k], y - shifts[i, 1, k] * dvs[i, k]
            xx, yy = xx + spread[0, k] ** 2, yy + spread[1, k] ** 2
            xy += spread[0, k] * spread[1, k]
        log_pcs[i] = log_disc(x, y, xx, xy, yy, plane.hbr_m)
    return log_pcs
