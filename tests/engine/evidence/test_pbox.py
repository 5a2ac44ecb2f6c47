import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from pcdesk.engine.evidence.pbox import band_half_width, cut_intervals, fit_bands


def intervals_of(values, gaussian, cuts=2, weights=None):
    values = np.array(values, dtype=float)
    weights = np.full(len(values), 1.0 / len(values)) if weights is None else weights
    intervals = np.empty((cuts + 1, 2))
    cut_intervals(values, weights, band_half_width(len(values), 0.5), gaussian, intervals)
    return intervals


def test_step_intervals_worked_by_hand():
    # ε = √(ln 4 / 20) = 0.263, so the cuts fall at F = 0.07 and 0.40 above, 0.60 and 0.93 below.
    assert intervals_of(range(1, 11), False).tolist() == [[1, 6], [1, 10], [5, 10]]


@given(
    st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=40),
    st.integers(1, 7),
    st.booleans(),
)
def test_intervals_rise_overlap_and_hold_every_value(values, cuts, gaussian):
    intervals = intervals_of(values, gaussian, cuts)
    assert intervals[0, 0] <= min(values)
    assert intervals[-1, 1] >= max(values)
    assert np.all(np.diff(intervals, axis=0) >= 0.0)
    assert np.all(intervals[:, 0] <= intervals[:, 1])
    assert np.all(intervals[1:, 0] <= intervals[:-1, 1])


@pytest.mark.parametrize("count", [6, 15, 60])
def test_gaussian_sums_follow_the_step_bands(count):
    values = np.sort(np.random.default_rng(count).normal(size=count))
    values = (values - values[0]) / np.ptp(values)
    levels, epsilon = np.arange(1, count + 1) / count, band_half_width(count, 0.5)
    x = np.linspace(0.005, 0.995, 199)
    empirical = np.searchsorted(values, x, side="right") / count
    for mixture, shift in zip(fit_bands(values, levels, epsilon), (epsilon, -epsilon), strict=True):
        fitted = norm.cdf(x[:, None], mixture[:, 0], mixture[:, 1]) @ mixture[:, 2]
        assert mixture[:, 2].sum() == pytest.approx(1.0)
        assert np.abs(fitted - np.clip(empirical + shift, 0.0, 1.0)).mean() < 0.2 * epsilon
