import numpy as np
import pytest
from scipy.stats import ncx2

from pcdesk.engine.sampling import gaussian_in_sphere


@pytest.mark.parametrize(("miss", "sigma"), [(0.0, 0.01), (1.1, 0.02), (0.5, 1.0), (900.0, 100.0)])
def test_draws_in_the_sphere_weigh_what_the_gaussian_does(miss, sigma):
    means, sigmas = np.tile([0.6 * miss, 0.0, 0.8 * miss], (4000, 1)), np.full((4000, 3), sigma)
    points, log_weights = gaussian_in_sphere.draw(
        means, sigmas, np.ones((4000, 3)), 1.0, np.random.default_rng(1)
    )
    truth = ncx2.cdf(sigma**-2, 3, (miss / sigma) ** 2)
    assert np.exp(log_weights).mean() == pytest.approx(truth, rel=0.03, abs=0)
    assert np.linalg.norm(points[np.isfinite(log_weights)], axis=1).max() < 1.0
    assert abs(gaussian_in_sphere.log_mass(means[:1], sigmas[:1], 1.0)[0] - np.log(truth)) < np.log(
        2.0
    )
