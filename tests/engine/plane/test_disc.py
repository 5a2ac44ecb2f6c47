import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from pcdesk.engine.plane.bounds import disc_bounds, strip_probability
from pcdesk.engine.plane.disc import disc_probability, pc2d
from tests.engine.gaussian.oracle import disc_by_quadrature, random_case, tabulated
from tests.reference import needs_data


@needs_data
def test_pc2d_matches_the_forty_digit_table():
    miss, cov, hbr, expected = tabulated("pc2d_cases.csv", 2)
    assert pc2d(miss, cov, hbr) == pytest.approx(expected, rel=1e-10, abs=0)


# Chan's cases 1 and 2, as in Orekit's tests: four digits.
@pytest.mark.parametrize(("miss", "published"), [((0, 10), 9.742e-3), ((10, 0), 9.181e-3)])
def test_pc2d_matches_chan(miss, published):
    assert pc2d(miss, [[625, 0], [0, 2500]], 5) == pytest.approx(published, rel=1e-4, abs=0)


@pytest.mark.parametrize("sigmas", [(1e-6, 1e-3), (1e-5, 10.0), (1e-2, 1.0), (0.1, 1e7)])
def test_pc2d_matches_quadrature_at_every_size(sigmas):
    rng = np.random.default_rng(0)
    for _ in range(12):
        miss, cov = random_case(rng, 2, *sigmas)
        expected = disc_by_quadrature(miss, cov, 1.0)
        assert pc2d(miss, cov, 1.0) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(("miss", "sigma"), [(38.0, 1.0), (1.037, 1e-3), (3.6e5, 1e4)])
def test_the_tail_holds_down_to_the_least_floats(miss, sigma):
    cov = np.diag([sigma**2, 4.0 * sigma**2])
    expected = disc_by_quadrature([miss, 0.0], cov, 1.0)
    assert 0.0 < expected < 1e-288
    assert pc2d([miss, 0.0], cov, 1.0) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("unit", [1e-30, 1e-3, 1e30])
def test_the_unit_of_length_does_not_matter(unit):
    miss, cov = np.array([30.0, -5.0]), np.array([[400.0, 30.0], [30.0, 9.0]])
    assert pc2d(miss * unit, cov * unit**2, 7.0 * unit) == pytest.approx(
        pc2d(miss, cov, 7.0), rel=1e-6, abs=0
    )


def test_limits():
    nil = np.zeros((2, 2))
    assert pc2d([0, 0], np.eye(2), 0) == 0.0
    assert pc2d([3, 0], nil, 5) == 1.0
    assert pc2d([3, 5], nil, 5) == 0.0
    assert pc2d([3, 0], 1e-40 * np.eye(2), 5) == pytest.approx(1.0, rel=1e-12, abs=0)
    assert pc2d([6, 0], 1e-40 * np.eye(2), 5) == 0.0
    assert pc2d([1e200, 0], np.eye(2), 5) == 0.0
    # All of the mass lies on a line 3 from the centre, whose chord is 8 long.
    turn = np.array([[0.6, -0.8], [0.8, 0.6]])
    line = pc2d(turn @ [1.0, 3.0], turn @ np.diag([4.0, 0.0]) @ turn.T, 5)
    assert line == pytest.approx(stats.norm.cdf(1.5) - stats.norm.cdf(-2.5), rel=1e-12, abs=0)


def test_leading_axes_broadcast():
    miss = np.arange(8.0).reshape(4, 1, 2)
    cov = np.array([1.0, 4.0, 9.0])[:, None, None] * np.eye(2)
    result = pc2d(miss, cov, [[[1.0]], [[2.0]]])
    assert result.shape == (2, 4, 3)
    assert result[1, 2, 1] == pytest.approx(stats.ncx2.cdf(1.0, 2, 41.0 / 4.0), rel=1e-10, abs=0)
    assert isinstance(pc2d([1, 2], np.eye(2), 1), float)
    assert pc2d(np.empty((0, 2)), np.eye(2), 1).shape == (0,)
    view = np.broadcast_to(cov[1], (4, 2, 2))
    assert np.array_equal(pc2d(np.asfortranarray(miss[:, 0]), view, 2.0), result[1, :, 1])


@pytest.mark.parametrize(
    ("miss", "cov", "hbr", "words"),
    [
        ([1, 2, 3], np.eye(2), 1, r"miss must have shape \(..., 2\)"),
        ([1, 2], np.eye(3), 1, "cov must have shape"),
        (np.ones((3, 2)), np.eye(2), [1, 2], "do not broadcast"),
        ([1, "far"], np.eye(2), 1, "miss must be a regular array"),
        ([1, math.nan], np.eye(2), 1, "miss must be finite"),
        ([1, 2], [[1, 0], [0, math.inf]], 1, "cov must be finite"),
        ([1, 2], np.eye(2), [1, -1], r"hbr must not be negative.* at index \[1\]"),
        ([1, 2], [[1, 2], [2, 1]], 1, "positive semi-definite"),
        ([1, 2], -np.eye(2), 1, "positive semi-definite"),
        ([1, 2], [[1, 0.5], [0, 1]], 1, "symmetric"),
    ],
)
def test_impossible_input_is_named(miss, cov, hbr, words):
    with pytest.raises(ValueError, match=words):
        pc2d(miss, cov, hbr)


def test_the_bounds_enclose_the_value_in_floating_point():
    rng = np.random.default_rng(2)
    for i in range(4000):
        miss, cov = random_case(rng, 2, 10 ** rng.uniform(-8, 0), 10 ** rng.uniform(0, 8 * (i % 2)))
        if i % 3 == 0:  # on an axis, where the outer square touches the disc
            miss, cov = [np.linalg.norm(miss), 0.0], np.diag(np.diag(cov))
        case = (*miss, cov[0, 0], cov[0, 1], cov[1, 1], 1.0)
        lower, upper = disc_bounds(*case)
        assert 0.0 <= lower <= disc_probability(*case) <= upper <= 1.0


def test_a_small_disc_has_bounds_in_the_ratio_of_the_areas():
    case = (3e8, -1e7, 1e14, 2e13, 3e13, 1.0)
    pc = disc_probability(*case)
    assert disc_bounds(*case) == pytest.approx(np.array([2, 4]) * pc / math.pi, rel=1e-8, abs=0)


@pytest.mark.parametrize("half_width", [1e-9, 1e-4, 2e-4, 6e-3, 8e-3, 1.0, 50.0])
@pytest.mark.parametrize("mean", [0.0, -1.0, 36.0])
def test_strip_probability_keeps_its_digits(half_width, mean):
    with mpmath.workdps(45):
        centre = -abs(mpmath.mpf(mean))
        expected = float(mpmath.ncdf(centre + half_width) - mpmath.ncdf(centre - half_width))
    assert strip_probability(half_width, mean, 1.0) == pytest.approx(expected, rel=3e-11, abs=0)
