import numpy as np
import pytest
from scipy.stats import binomtest

from pcdesk.engine.sampling.estimators.totals import Totals


def totals(weights, samples):
    return Totals(samples=samples, weights=np.asarray(weights), points_m=np.empty((0, 3)))


@pytest.mark.parametrize("hits", [0, 3, 50])
def test_the_binomial_interval_is_the_exact_one(hits):
    exact = binomtest(hits, 50).proportion_ci()
    assert totals(np.ones(hits), 50).binomial_interval() == pytest.approx(
        (hits / 50, *exact), rel=1e-6, abs=0
    )


@pytest.mark.parametrize(("shape", "heavy"), [(0.3, False), (1.2, True)])
def test_a_heavy_tail_is_noticed(shape, heavy):
    assert totals(np.random.default_rng(2).random(5000) ** -shape, 5000).heavy_tailed == heavy
