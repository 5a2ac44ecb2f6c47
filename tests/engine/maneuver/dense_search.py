"""The cheapest burn by exhaustion: every time, direction and size on a fine lattice."""

from types import SimpleNamespace

import numpy as np

from pcdesk.engine.maneuver.trade_space.candidate_burns import Burns
from pcdesk.engine.maneuver.trade_space.pc_after_burns import combined_log_pc, log_pc_after
from pcdesk.engine.maneuver.trade_space.study import study_events
from pcdesk.engine.maneuver.trade_space.work_budget import WorkBudget
from pcdesk.engine.progress import Progress, run_serially

BOTH_WAYS = np.array([[0.0, 1.0, 0.0], [0.0, -1.0, 0.0]])


def dense_least_mps(space, conjunctions, times, directions=BOTH_WAYS, *, blackouts=(), rings=()):
    """Down from 3% above the marked burn in steps of 0.25%, and at the shares `rings` of it."""
    earliest, tca = times[0], min(to_avoid.conjunction.tca for to_avoid in conjunctions)
    events = study_events(conjunctions, earliest, across=bool(directions[:, ::2].any()))[0]
    # A budget on which no stage has begun has no limit.
    study = SimpleNamespace(model=space.model, budget=WorkBudget(Progress()), runner=run_serially)

    def safe(rays, size):
        half_s = 0.5 * size * space.model.seconds_per_mps
        starts, stops = rays[:, 0] - half_s, rays[:, 0] + half_s
        burns = Burns(rays[:, 0].copy(), stops - starts, size * rays[:, 1:])
        values, doubts = zip(*(log_pc_after(study, event, burns) for event in events), strict=True)
        good = (combined_log_pc(np.array(values)) <= np.log(space.target_pc)) & ~np.any(
            doubts, axis=0
        )
        for begins, ends in blackouts:
            good &= (stops < begins) | (starts > ends)
        return good & (starts >= earliest) & (stops <= tca)

    every = np.column_stack([times.repeat(len(directions)), np.tile(directions, (len(times), 1))])
    least = np.inf
    for share in (1.03, *rings):
        rays, size = every, share * space.best.dv_mps
        while len(rays := rays[safe(rays, size)]):
            least, size = min(least, size), 0.9975 * size
    return least
