import numpy as np
import pytest

from pcdesk.engine.consequence import mass
from pcdesk.engine.consequence.breakup import breakup
from tests.engine.consequence import check_values as check


@pytest.mark.parametrize(("other_kg", "catastrophic", "fragments"), check.BREAKUPS)
def test_the_breakup_is_caras_whichever_object_is_first(other_kg, catastrophic, fragments):
    for first, second in ((2000.0, other_kg), (other_kg, 2000.0)):
        [is_catastrophic], [count] = breakup(first, np.array([second]), 1e4)
        assert (is_catastrophic, round(count)) == (catastrophic, fragments)


def test_nothing_is_catastrophic_below_283_metres_a_second():
    assert [breakup(5.0, np.array([5.0]), v)[0][0] for v in (0, 282, 283)] == [False, False, True]


def test_the_size_estimation_model():
    diameters_m = mass.diameter_m(np.array(list(check.DIAMETERS_M)))
    assert diameters_m == pytest.approx(list(check.DIAMETERS_M.values()), abs=5e-6)


@pytest.mark.parametrize(("inputs", "expected"), check.MASSES_KG.values())
def test_the_masses_are_caras(inputs, expected):
    masses_kg = check.lechtenberg_case(*inputs)
    for share, caras_kg in zip(check.QUANTILES, expected, strict=True):
        assert abs(check.standard_errors(masses_kg, share, caras_kg)) < 3


def test_the_calibrated_case():
    assert check.calibrated_case() == pytest.approx(check.CALIBRATED, rel=0.01)


@pytest.mark.parametrize("fit", [mass.BY_DRAG, mass.BY_RADIATION])
def test_the_lattice_agrees_with_random_samples_when_the_ratio_is_uncertain(fit):
    random, count, variance = np.random.default_rng(1), 10**6, np.log(1 + 0.5**2)
    areas = np.pi / 4 * mass.diameter_m(random.gamma(2, 1.19 * 0.02 / 2, count)) ** 2
    ratios = random.lognormal(np.log(0.1) - variance / 2, np.sqrt(variance), count)
    factors = random.lognormal(*fit[:2], count) * random.uniform(*fit[2:], count)
    got = mass.calibrated_masses_kg(mass.likely_diameters_m(0.02), 0.1, 0.05, fit)
    shares = 0.05, 0.5, 0.95
    expected = np.quantile(factors * areas / ratios, shares)
    assert np.quantile(got, shares) == pytest.approx(expected, rel=0.02)
