import math

import mpmath
import numpy as np
import pytest

from pcdesk.engine.gaussian.axes import ellipsoid_axes
from pcdesk.engine.gaussian.contour import contour_mass
from pcdesk.engine.gaussian.mass import principal_mass
from pcdesk.engine.gaussian.series import series_mass
from tests.engine.gaussian.oracle import exact_axes, random_case


def test_series_and_contour_agree_wherever_the_series_can_be_summed():
    rng = np.random.default_rng(0)
    for _ in range(1500):
        mean, cov = random_case(rng, 3, 10 ** rng.uniform(-2, 0), 10 ** rng.uniform(0, 5))
        mean, variance = ellipsoid_axes(mean, cov)
        size = rng.integers(1, 4)
        mean, variance = ((*triple[:size], 0.0, 0.0)[:3] for triple in (mean, variance))
        summed = series_mass(mean, variance, 0.0, 3.0 / variance[size - 1] + 3000.0)
        assert contour_mass(mean, variance) == pytest.approx(summed, rel=1e-10, abs=1e-305)
        assert principal_mass(mean, variance, 1.0) == pytest.approx(summed, rel=1e-10, abs=1e-305)


def test_the_narrow_axis_of_a_long_ellipsoid_keeps_its_digits():
    rng = np.random.default_rng(1)
    for _ in range(20):
        mean, cov = random_case(rng, 3, 1e-3, 1e4)
        along, variance = ellipsoid_axes(mean, cov)
        with mpmath.workdps(45):
            exact_mean, exact_sigma = exact_axes(mean, cov)
        assert math.sqrt(variance[2]) == pytest.approx(float(exact_sigma[0]), rel=1e-12, abs=0)
        assert abs(along[2]) == pytest.approx(abs(float(exact_mean[0])), rel=1e-11, abs=0)


@pytest.mark.parametrize("least", [0.0, -1e-9])
def test_a_certain_coordinate_shrinks_the_ball(least):
    mass = principal_mass((0.0, 0.0, 3.0), (4.0, 4.0, least), 5.0)
    assert mass == pytest.approx(1.0 - math.exp(-16.0 / 8.0), rel=1e-13, abs=0)


@pytest.mark.parametrize("place", range(5))
def test_nan_never_becomes_zero(place):
    numbers = [1.0, 1.0, 4.0, 1.0, 2.0]
    numbers[place] = math.nan
    assert math.isnan(principal_mass((*numbers[:2], 0.0), (*numbers[2:4], 0.0), numbers[4]))
