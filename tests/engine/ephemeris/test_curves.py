from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.ephemeris.curves import MOST_POINTS, ephemeris_curves
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.synthetic.ephemerides import segment_from
from tests.engine.ephemeris.scenes import EPOCH, crossing, named, tables

PASS = crossing(2.9, (30.0, 40.0, 0.0), (1.0, 20.0, 20.0, 20.0, 20.0, 300.0))


def drawn(a, b):
    result = ephemeris_pc(a, b, 10.0)
    return result, ephemeris_curves(a, b, result, 10.0)


def test_days_of_curves_resolve_a_pass_of_a_tenth_of_a_second():
    result, curves = drawn(*tables(PASS, 600.0, 3 * DAY_S))
    assert len(curves.times) <= MOST_POINTS
    assert (np.diff(curves.times) > 0).all()
    assert np.trapezoid(curves.rate_per_s, curves.times) == pytest.approx(
        result.nc, rel=1e-2, abs=0
    )
    ends = curves.cumulative[-1], curves.cumulative_pc_min[-1], curves.cumulative_pc_max[-1]
    assert ends == pytest.approx((result.nc, result.pc_min, result.pc_max), rel=1e-9, abs=0)
    worst = max(result.encounters, key=lambda each: each.pc)
    during = np.abs(curves.times - worst.peak_time) < 0.05
    assert during.sum() > 40
    assert curves.distance_m[during].min() == pytest.approx(worst.miss_distance_m, rel=1e-3)
    assert 0.0 < curves.instantaneous_pc[during].max() < worst.pc
    assert curves.mahalanobis[during].min() < 3.0 < np.nanmedian(curves.mahalanobis)


def test_gaps_and_missing_covariance_are_not_drawn_as_zero():
    times = EPOCH + np.arange(-1200.0, 600.0, 60.0)
    bare = segment_from(replace(PASS.primary, cov=None), EPOCH, times[12:])
    first = segment_from(PASS.primary, EPOCH, times[:11])
    _, curves = drawn(named(first, bare), tables(PASS, 2000.0, 2000.0)[1])
    in_gap = (curves.times > times[10]) & (curves.times < times[12])
    assert in_gap.any()
    assert (np.isnan(curves.distance_m) == in_gap).all()
    assert (np.isnan(curves.rate_per_s) == (curves.times > times[10])).all()


def test_no_shared_time_gives_empty_curves():
    _, curves = drawn(tables(PASS, 600.0, -100.0)[0], tables(PASS, 0.0, 600.0)[1])
    assert curves.times.size == curves.rate_per_s.size == 0
