from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.rate.curve import rate_curve
from pcdesk.engine.rate.probability import collision_probability
from tests.cases import alfano_cases, cara_cases
from tests.engine.rate import oracle
from tests.engine.rate.encounters import doubts, monte_carlo_nc, near_collision
from tests.reference import needs_data


def encounter(seed, orbit, speed_mps, sigma_m=3.0, age_s=2e4):
    rng = np.random.default_rng(seed)
    return near_collision(rng, orbit=orbit, speed_mps=speed_mps, sigma_m=sigma_m, age_s=age_s)


@needs_data
@pytest.mark.parametrize("case", alfano_cases(), ids=lambda case: case.number)
def test_alfano_cases_match_cara(case):
    curve = rate_curve(case.conjunction, case.hbr_m, span_s=(-case.half_span_s, case.half_span_s))
    assert curve.nc == pytest.approx(case.cara_nc_3d, rel=2e-3, abs=0)
    assert (curve.t_s[0], curve.t_s[-1]) == (-case.half_span_s, case.half_span_s)
    assert np.trapezoid(curve.rate_per_s, curve.t_s) == pytest.approx(curve.nc, rel=0.01, abs=0)


@needs_data
def test_the_worldview_peak_is_47_seconds_from_tca():
    (case,) = (case for case in cara_cases() if case.name.startswith("000035946_conj_000030648"))
    curve = rate_curve(case.conjunction, case.hbr_m)
    assert curve.peak_t_s == pytest.approx(47.0, abs=1.0)
    assert np.sum(curve.rate_per_s > 0.5 * curve.rate_per_s.max()) >= 10


@pytest.mark.parametrize(
    ("orbit", "speed_mps", "half_span_s"),
    [("low", 0.1, 1400.0), ("geo", 0.01, 2e4), ("perigee", 0.2, 900.0), ("apogee", 0.02, 9e3)],
)
def test_slow_encounters_match_monte_carlo(orbit, speed_mps, half_span_s):
    conjunction, count = encounter(2, orbit, speed_mps, sigma_m=8.0, age_s=5e3), 20_000
    curve = rate_curve(conjunction, 25.0, span_s=(-half_span_s, half_span_s))
    times_s = np.linspace(-half_span_s, half_span_s, 61)
    sampled = monte_carlo_nc(conjunction, 25.0, times_s, count, np.random.default_rng(0))
    assert sampled > 0.03
    assert curve.nc == pytest.approx(sampled, abs=4.0 * np.sqrt(sampled / count))


@pytest.mark.parametrize("speed_mps", [0.5, 12_000.0])
def test_the_curve_is_the_oracle_rate_and_sums_to_3d_nc(speed_mps):
    conjunction = encounter(4, "low", speed_mps, sigma_m=20.0)
    curve = rate_curve(conjunction, 10.0)
    high = np.flatnonzero(curve.rate_per_s > 0.01 * curve.rate_per_s.max())[::5]
    expected = oracle.rates(conjunction, 10.0, curve.t_s[high])
    assert curve.rate_per_s[high] == pytest.approx(expected, rel=2e-3, abs=0)
    assert np.all(np.diff(curve.t_s) > 0.0)
    assert np.all(np.diff(curve.cumulative) >= 0.0)
    nc_3d = collision_probability(conjunction, 10.0, "3d").nc_3d
    assert curve.cumulative[-1] == pytest.approx(nc_3d, rel=1e-3, abs=0)
    miss_m = np.linalg.norm((conjunction.secondary.state - conjunction.primary.state)[:3])
    # At TCA, since a slow pair may come closer at another time.
    assert np.interp(0.0, curve.t_s, curve.distance_m) == pytest.approx(miss_m, rel=0.01)


def test_a_millisecond_peak_is_found_in_a_span_of_hours():
    conjunction = encounter(5, "geo", 800.0, sigma_m=0.3, age_s=1e3)
    whole = rate_curve(conjunction, 2.0, span_s=(-9000.0, 20_000.0))
    assert whole.nc == pytest.approx(
        collision_probability(conjunction, 2.0, "2d").pc, rel=2e-3, abs=0
    )


def test_a_span_that_cuts_the_peak_is_doubtful():
    conjunction = encounter(4, "low", 5000.0, sigma_m=20.0)
    full = rate_curve(conjunction, 10.0)
    cut = rate_curve(conjunction, 10.0, span_s=(full.t_s[0], full.peak_t_s))
    assert (doubts(full), doubts(cut)) == ([], ["risk-beyond-span"])
    assert cut.nc == pytest.approx(
        np.interp(full.peak_t_s, full.t_s, full.cumulative), rel=0.01, abs=0
    )


def test_without_a_velocity_covariance_there_is_a_reason_and_no_curve():
    start = encounter(4, "low", 5000.0)
    cov = np.zeros((6, 6))
    cov[:3, :3] = start.secondary.cov[:3, :3]
    curve = rate_curve(replace(start, secondary=replace(start.secondary, cov=cov)), 10.0)
    assert (curve.nc, curve.t_s.size) == (None, 0)
    assert doubts(curve) == ["velocity-covariance-missing"]
    assert curve.warnings == (
        "The secondary has no velocity covariance, so there is no collision rate.",
    )


def test_a_backward_span_is_refused():
    with pytest.raises(ValueError, match="earlier time to a later one"):
        rate_curve(encounter(4, "low", 5000.0), 10.0, span_s=(5.0, -5.0))
