import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.maneuver.trade_space import work_budget
from pcdesk.engine.maneuver.trade_space.compute import trade_space
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.progress import Progress
from tests.engine.maneuver.reference import TCA, codes, crossing, doubt_codes, neighbour

TARGET = 1e-6


def space_of(conjunctions, **more):
    return trade_space(
        conjunctions, BurnModel(), earliest=TCA - 3.0 * HOUR_S, target_pc=TARGET, **more
    )


def last_task_first(function, tasks):
    return reversed([function(task) for task in reversed(list(tasks))])


def test_a_very_slow_encounter_gets_fewer_rows_and_says_so(monkeypatch):
    monkeypatch.setattr(work_budget, "WHOLE_BUDGET", 3_000_000)
    to_avoid, reports = neighbour(220.0), []
    progress = Progress(lambda text, done, total: reports.append(done))
    space = space_of([to_avoid], progress=progress)
    assert {"map-fewer-rows", "search-cut-short"} <= codes(space)
    assert len(space.times) < 100
    assert len(reports) > 20
    assert reports == sorted(reports)
    assert burn_effect(to_avoid, space.best, space.model).pc_after <= TARGET


def test_cells_beyond_the_budget_are_doubtful(monkeypatch):
    options = {"max_dv_mps": 0.1, "latest": TCA}
    whole = space_of([crossing()], **options)
    monkeypatch.setattr(work_budget, "WHOLE_BUDGET", 25_000)
    space = space_of([crossing()], **options)
    assert "map-incomplete" in doubt_codes(space)
    assert space.doubtful.mean() > 0.3 > whole.doubtful.mean()
    trusted = ~space.doubtful
    assert space.pc[trusted] == pytest.approx(whole.pc[trusted], rel=0.03, abs=1e-13)


@pytest.mark.parametrize(
    ("conjunctions", "budget"), [([crossing()], 25_000), ([crossing(), neighbour(220.0)], 400_000)]
)
def test_a_map_cut_short_depends_on_no_clock_thread_or_order(conjunctions, budget, monkeypatch):
    monkeypatch.setattr(work_budget, "WHOLE_BUDGET", budget)
    serial = space_of(conjunctions)
    assert codes(serial) & {"map-incomplete", "search-cut-short"}
    with ThreadPoolExecutor(5) as pool:
        threaded = space_of(conjunctions, runner=pool.map)
    delayed = space_of(conjunctions, progress=Progress(lambda *_: time.sleep(0.002)))
    for other in (threaded, delayed, space_of(conjunctions, runner=last_task_first)):
        for name in ("times", "dv_mps", "pc", "doubtful"):
            np.testing.assert_array_equal(getattr(other, name), getattr(serial, name))
        assert (other.best, other.best_pc) == (serial.best, serial.best_pc)
        assert other.caveats == serial.caveats
