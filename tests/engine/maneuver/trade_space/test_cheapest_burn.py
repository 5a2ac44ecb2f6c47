import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.maneuver.trade_space.compute import cheapest_burn, trade_space
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.progress import Progress
from tests.engine.maneuver.reference import TCA, codes, crossing, neighbour

MODEL = BurnModel()
REQUEST = {"earliest": TCA - 3.0 * HOUR_S, "target_pc": 1e-6}


def test_it_is_the_burn_that_the_map_marks():
    marked = trade_space([crossing()], MODEL, **REQUEST).best
    assert cheapest_burn([crossing()], MODEL, **REQUEST) == marked


@pytest.mark.parametrize("to_avoid", [crossing(), neighbour(220.0)])
def test_it_depends_on_no_clock_or_thread(to_avoid):
    serial = cheapest_burn([to_avoid], MODEL, **REQUEST)
    assert burn_effect(to_avoid, serial, MODEL).pc_after <= 1e-6
    delaying = Progress(lambda *_: time.sleep(0.002))
    with ThreadPoolExecutor(5) as pool:
        threaded = cheapest_burn([to_avoid], MODEL, runner=pool.map, progress=delaying, **REQUEST)
    assert threaded == serial


def test_there_is_none_once_a_risky_pass_is_over():
    later = crossing(tca=TCA + DAY_S, miss_rtn_m=(900.0, 0.0, 0.0))
    for conjunctions in ([crossing()], [crossing(), later]):
        assert cheapest_burn(conjunctions, MODEL, earliest=TCA + 1.0, target_pc=1e-6) is None


def test_a_lead_beyond_reach_is_cut_to_it():
    space = trade_space([crossing()], MODEL, earliest=TCA - 3e6, target_pc=1e-6, shape=(10, 10))
    assert "lead-cut-short" in codes(space)
    assert TCA - 30.0 * DAY_S <= space.best.time < TCA - 25.0 * DAY_S
    assert space.best_pc <= 1e-6
