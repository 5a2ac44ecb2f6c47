from dataclasses import replace

import pytest

from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.result import riskiest_first
from pcdesk.engine.independent_risks import pc_of_any
from pcdesk.engine.maneuver.passes import distinct_passes
from pcdesk.engine.maneuver.plan import ConjunctionToAvoid
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.synthetic.ephemerides import demo_pair
from tests.engine.maneuver.reference import TCA, crossing


@pytest.mark.parametrize("hbr_m", [10.0, 60.0])
def test_the_passes_of_a_slow_pair_add_up_to_about_eph_pc(hbr_m):
    whole = ephemeris_pc(*demo_pair(0.0), hbr_m)
    approaches = {each.tca: each.conjunction for each in riskiest_first(whole.encounters)}
    every = [ConjunctionToAvoid("", both, hbr_m) for both in approaches.values()]
    kept = distinct_passes(every)
    total, twice = (
        pc_of_any([collision_probability(each.conjunction, hbr_m).pc for each in passes])
        for passes in (kept, every)
    )
    assert kept[0] is every[0]
    assert total < twice
    assert total == pytest.approx(whole.pc_max, rel=0.15)


def test_fast_passes_are_all_kept():
    passes = [replace(crossing(tca=TCA + dt_s), name=str(dt_s)) for dt_s in (0.0, 2000.0, -900.0)]
    assert distinct_passes(passes) == passes
