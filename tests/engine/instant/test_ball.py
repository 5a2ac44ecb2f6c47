import numpy as np
import pytest
from scipy import stats

from pcdesk.engine.instant.ball import instantaneous_pc
from pcdesk.engine.instant.expansions import convergent_series, saddle_point_expansion
from pcdesk.engine.plane.disc import pc2d
from tests.engine.gaussian.oracle import ball_by_quadrature, random_case, round_ball, tabulated
from tests.reference import needs_data

MEAN = np.array([3.0, -8.0, 5.0])
COV = np.array([[9.0, 4.0, -2.0], [4.0, 30.0, 1.0], [-2.0, 1.0, 4.0]])


@needs_data
def test_instantaneous_pc_matches_the_forty_digit_table():
    mean, cov, hbr, expected = tabulated("inst_cases.csv", 3)
    assert instantaneous_pc(mean, cov, hbr) == pytest.approx(expected, rel=1e-10, abs=0)


@needs_data
def test_the_series_bounds_enclose_the_forty_digit_table():
    for mean, cov, hbr, expected in zip(*tabulated("inst_cases.csv", 3), strict=True):
        series = convergent_series(mean, cov, hbr)
        assert series.lower <= expected <= series.upper < series.lower * (1.0 + 1e-8)


def test_instantaneous_pc_matches_nested_quadrature():
    rng = np.random.default_rng(0)
    for _ in range(8):
        mean, cov = random_case(rng, 3, 0.2, 20.0, farthest=12.0)
        expected = ball_by_quadrature(mean, cov, 1.0)
        assert instantaneous_pc(mean, cov, 1.0) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("sigma", [1e-6, 1e-3, 0.05, 0.07, 1.0, 1e3, 1e7])
@pytest.mark.parametrize("sigmas_outside", [-0.5, 0.0, 5.0, 35.0])
def test_a_round_covariance_matches_its_closed_form(sigma, sigmas_outside):
    distance = abs(1.0 + sigma * sigmas_outside)
    pc = instantaneous_pc([0.0, distance, 0.0], sigma**2 * np.eye(3), 1.0)
    assert pc == pytest.approx(round_ball(distance, sigma, 1.0), rel=1e-8, abs=0)


@pytest.mark.parametrize("thickness", [0.0, 1e-7])
def test_a_flat_covariance_gives_the_2d_pc_of_its_slice(thickness):
    cov = np.diag([0.0, 0.0, thickness**2])
    cov[:2, :2] = COV[:2, :2]
    expected = pc2d(MEAN[:2], COV[:2, :2], 12.0)
    assert instantaneous_pc(MEAN, cov, 13.0) == pytest.approx(expected, rel=1e-10, abs=0)


def test_leading_axes_broadcast_and_impossible_input_is_named():
    result = instantaneous_pc([[[0, 0, 2]], [[0, 0, 0]]], np.eye(3).tolist(), [0, 1, 2])
    assert result.shape == (2, 3)
    assert result[0] == pytest.approx(stats.ncx2.cdf([0, 1, 4], 3, 4.0), rel=1e-10, abs=0)
    assert isinstance(instantaneous_pc(MEAN, COV, 1), float)
    with pytest.raises(ValueError, match=r"mean must have shape \(..., 3\)"):
        instantaneous_pc([1, 2], COV, 1)
    with pytest.raises(ValueError, match="positive semi-definite"):
        instantaneous_pc(MEAN, np.diag([1.0, -0.1, 1.0]), 1)
    with pytest.raises(ValueError, match="cov must be finite"):
        instantaneous_pc(MEAN, COV * np.nan, 1)


def test_the_series_bounds_hold_and_close_in_at_every_length():
    expected = ball_by_quadrature(MEAN, COV, 5.0, tolerance=1e-12)
    sums = [convergent_series(MEAN, COV, 5.0, terms=terms) for terms in range(1, 50)]
    for series in sums:
        assert series.value <= expected * (1.0 + 1e-12)
        assert series.lower <= expected <= series.upper
    assert sums[0].lower < 0.1 * expected
    assert sums[-1].upper - sums[-1].lower < 1e-11 * expected


def test_a_series_that_would_take_too_long_is_refused():
    with pytest.raises(ValueError, match="use instantaneous_pc"):
        convergent_series([0, 0, 0], 1e-12 * np.eye(3), 1.0)


def test_the_saddle_point_expansion_improves_with_its_terms():
    cov = np.diag([0.01, 1.0, 1.0]) ** 2
    expected = instantaneous_pc([0, 105, 0], cov, 100.0)
    errors = [
        abs(saddle_point_expansion([0, 105, 0], cov, 100.0, terms=terms) / expected - 1.0)
        for terms in (1, 2, 3, 5)
    ]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 1e-4 < errors[0]
