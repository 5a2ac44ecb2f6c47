from types import SimpleNamespace

import numpy as np
import pytest

from pcdesk.desk.detail.sampling_comparison import analytic_pc
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import from_conjunction
from pcdesk.engine.sampling.whole_span import estimate_span
from tests.engine.ephemeris.scenes import PERIOD_S, formation, integrated, named, tables, tabulate
from tests.engine.ephemeris.truth import monte_carlo

NEIGHBOURS = formation((1.0, 50.0, 0.0, 20.0, 0.0, 40.0), (0.5, 15.0, 15.0, 12.0, 12.0, 30.0))
OPTIONS = SamplingOptions(rel_error=0.05)


def allowed(eph_pc, estimate):
    pc_result, results = SimpleNamespace(pc=eph_pc.pc_max), SimpleNamespace(eph_pc=eph_pc)
    return analytic_pc(SimpleNamespace(results=results, pc_result=pc_result), estimate)


def test_two_body_files_are_sampled_in_one_run():
    eph_pc = ephemeris_pc(*tables(NEIGHBOURS, 0.0, 3 * PERIOD_S), 20.0)
    estimate = estimate_span(eph_pc, 20.0, OPTIONS)
    entries, inside = monte_carlo(NEIGHBOURS, 20.0, 0.0, 3 * PERIOD_S, 20_000)
    assert estimate.window == pytest.approx((eph_pc.start, eph_pc.stop), rel=0, abs=1e-3)
    assert estimate.pc == pytest.approx(np.mean((entries > 0) | inside), rel=0.15, abs=0)
    low, high = allowed(eph_pc, estimate)
    assert low < estimate.pc < high


def test_files_with_other_forces_are_sampled_approach_by_approach():
    bodies, times = (NEIGHBOURS.primary, NEIGHBOURS.secondary), np.arange(0, 12001, 120)
    files = [named(tabulate(integrated(body, 12000.0), times)) for body in bodies]
    eph_pc = ephemeris_pc(*files, 20.0)
    estimate = estimate_span(eph_pc, 20.0, OPTIONS)
    assert "encounters-sampled-apart" in {caveat.code for caveat in estimate.caveats}
    assert estimate.pc == pytest.approx(eph_pc.pc_max, rel=0.15, abs=0)


def test_one_orbit_is_compared_with_all_of_its_peaks():
    eph_pc = ephemeris_pc(*tables(NEIGHBOURS, 0.0, 3 * PERIOD_S), 20.0)
    middle = eph_pc.encounters[len(eph_pc.encounters) // 2]
    estimate = estimate_pc(from_conjunction(middle.conjunction, 20.0), OPTIONS)
    low, high = allowed(eph_pc, estimate)
    assert low < estimate.ci95[1]
    assert estimate.ci95[0] < high < eph_pc.nc
