"""The Pc after each of many burns, as `burn_effect` gives it but in one kernel.

Values are ln Pc. Where Pc is negligible the value is a cheap estimate that never underflows,
so that it still tells which way the risk lies.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.kernel import kernel
from pcdesk.engine.maneuver.prepared_conjunction import Orbits, burned_orbits
from pcdesk.engine.maneuver.response_table import ResponseTable
from pcdesk.engine.maneuver.trade_space import pc_shortcuts
from pcdesk.engine.maneuver.trade_space.candidate_burns import Burns
from pcdesk.engine.maneuver.trade_space.study import StudiedEvent, TradeStudy
from pcdesk.engine.maneuver.trade_space.work_budget import BURN_COST, SURVEY_NODE_COST, rate_cost
from pcdesk.engine.pc_result import CONJUNCTION_METHODS, Method
from pcdesk.engine.rate.effective_plane import effective_plane
from pcdesk.engine.rate.multistep import automatic_pc, prepare_and_test
from pcdesk.engine.rate.validity import NO_ORBIT, SLOW, UNCHECKED

LOG_NEGLIGIBLE = math.log(1e-14)
_FAST_BATCH, _SLOW_BATCH = 64, 3  # a cancel waits for a batch, and a slow burn can take 0.2 s
_NC_3D = CONJUNCTION_METHODS.index(Method.NC_3D)


def log_pc_after(study: TradeStudy, event: StudiedEvent, burns: Burns) -> tuple[Array, Mask]:
    """ln Pc after each burn, and whether it is doubtful. Past the budget it is a doubtful NaN."""
    prepared, budget = event.prepared, study.budget
    burns = burns._replace(times=burns.times - prepared.tca)
    starts_s = burns.times - 0.5 * burns.durations_s
    dvs_mps = np.sqrt(np.einsum("ij,ij->i", burns.dvs_rtn_mps, burns.dvs_rtn_mps))
    # A long burn may start before the earliest time, where the table ends.
    in_table = starts_s >= prepared.table.times_s[-1]
    log_pcs = np.where(in_table, math.log(max(event.pc_before, 1e-300)), math.nan)
    doubtful = np.full(len(log_pcs), event.before.doubtful)
    rows = np.flatnonzero(in_table & (starts_s < 0.0) & (dvs_mps > 0.0))
    log_pcs[rows], doubtful[rows] = math.nan, True
    size = _SLOW_BATCH if event.half_duration_s else _FAST_BATCH
    batches = [rows[i : i + size] for i in range(0, len(rows), size)]
    shared = (prepared.orbits, prepared.table, study.model.execution_error)
    tasks = ((*shared, float(event.to_avoid.hbr_m), burns.at(batch)) for batch in batches)
    results = study.runner(_run, tasks) if len(batches) > 1 else map(_run, tasks)
    # The budget is spent in the order of the batches. What the runner has computed beyond it is
    # dropped, so that the number of threads cannot change the result.
    for batch in batches:
        if not budget.allows_more():
            break
        log_pcs[batch], doubtful[batch], cost = next(results)
        budget.spend(cost)
    during = np.abs(burns.times) < event.half_duration_s + 0.5 * burns.durations_s
    too_large = (dvs_mps > prepared.greatest_dv_mps) & (starts_s < 0.0)
    return log_pcs, doubtful | (during & (dvs_mps > 0.0)) | too_large | event.before.repaired


def _run(task: tuple) -> tuple[Array, Mask, float]:
    return _evaluate(*task)


@kernel
def _evaluate(
    orbits: Orbits,
    table: ResponseTable,
    execution_error: tuple[float, float],
    radius_m: float,
    burns: Burns,
) -> tuple[Array, Mask, float]:
    """Also returns what the burns cost the work budget."""
    times_s, durations_s, dvs = burns
    log_pcs, doubtful = np.empty(len(dvs)), np.empty(len(dvs), np.bool_)
    drags, cost = np.zeros((2, 6)), float(len(dvs) * BURN_COST)
    for i in range(len(dvs)):
        log_pcs[i], doubtful[i] = math.nan, True
        burned = burned_orbits(orbits, table, times_s[i], durations_s[i], dvs[i], execution_error)
        if math.isnan(burned.shift_s):
            continue
        flags, gaussians = prepare_and_test(burned.states, burned.covs, drags, radius_m)
        log_pc, steps = math.nan, 0
        if not flags & (UNCHECKED | NO_ORBIT):
            if flags & SLOW:
                log_pc = math.log(pc_shortcuts.lone_pass(gaussians, radius_m))
            else:
                peak_s, _, plane = effective_plane(gaussians, radius_m)
                if not math.isnan(peak_s):
                    x, y, cov = plane.miss_m[0], plane.miss_m[1], plane.cov
                    log_pc = pc_shortcuts.log_disc(x, y, cov[0, 0], cov[0, 1], cov[1, 1], radius_m)
            if math.isnan(log_pc):
                log_pc, nodes, steps = pc_shortcuts.surveyed_log_pc(
                    gaussians, radius_m, 2.0 * LOG_NEGLIGIBLE
                )
                cost += nodes * SURVEY_NODE_COST
            elif not (flags & SLOW or log_pc < LOG_NEGLIGIBLE):
                log_pc = math.nan  # the estimate will do only where the Pc is negligible
        if not math.isnan(log_pc):
            log_pcs[i], doubtful[i] = min(log_pc, 0.0), False
        else:
            pc, method, in_doubt = automatic_pc(burned.states, burned.covs, radius_m)
            log_pcs[i] = math.log(1e-300 if pc < 1e-300 else 1.0 if pc > 1.0 else pc)
            doubtful[i] = in_doubt or math.isnan(pc)
            steps = max(steps, 15) if steps or method == _NC_3D else 0  # 3D-Nc splits long steps
        if steps:  # each takes about three collision rates
            cost += 3 * steps * rate_cost(burned.covs, radius_m)
    return log_pcs, doubtful, cost


def combined_log_pc(log_pcs: Array) -> Array:
    """ln(1 − Π(1 − Pc)) over the first axis."""
    if len(log_pcs) == 1:
        return log_pcs[0]
    with np.errstate(divide="ignore"):
        total = np.log(pc_of_any(np.exp(np.minimum(log_pcs, 0.0))))
    return np.maximum(total, log_pcs.max(axis=0))
