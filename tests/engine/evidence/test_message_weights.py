import numpy as np
import pytest
from scipy.optimize import curve_fit

from pcdesk.engine.evidence.message_weights import trend_weights


def weights_of(days, determinants):
    points = np.zeros((len(days), 5))
    points[:, 2], points[:, 3] = determinants, 1.0
    weights = np.empty(len(days))
    trend_weights(np.array(days) * 86400.0, points, weights)
    return weights


def test_weights_match_scipys_fit_of_the_law():
    def law(t, a, b, c):
        return c * np.exp(-a * t) + b

    t = np.linspace(0.0, 1.0, 12)
    y = law(t, 3.0, 0.2, 0.8) * np.random.default_rng(1).uniform(0.9, 1.1, 12)
    fit = curve_fit(law, t, y / y.max(), p0=(1, 0.1, 1), bounds=(0, np.inf))[0]
    expected = 1.0 / np.maximum(law(t, *fit), y.min() / y.max())
    assert weights_of(6.0 - 5.0 * t, 1e9 * y) == pytest.approx(expected / expected.sum(), rel=1e-3)


@pytest.mark.parametrize(
    ("days", "determinants"),
    [
        pytest.param([3.0, 2.0, 1.0], [9.0, 3.0, 1.0], id="under four"),
        pytest.param([4.0, 3.0, 2.0, 1.0], [1.0, 2.0, 3.0, 4.0], id="growing"),
        pytest.param([2.0] * 4, [4.0, 3.0, 2.0, 1.0], id="created together"),
    ],
)
def test_weights_are_equal_without_a_falling_trend(days, determinants):
    assert weights_of(days, determinants) == pytest.approx(1.0 / len(days))
