import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize

from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.rate.flux import flux_field, inward_flux
from pcdesk.engine.rate.sphere import field_rate, nearest_point
from tests.engine.rate import oracle


def cloud(seed, sigmas):
    """A relative Gaussian that touches the unit sphere, with shear and scatter in its velocity."""
    rng = np.random.default_rng(seed)
    root = np.zeros((6, 6))
    root[:3, :3] = np.linalg.qr(rng.normal(size=(3, 3)))[0] * sigmas
    root[3:, :3] = 0.1 * rng.normal(size=(3, 3)) @ root[:3, :3]
    root[3:, 3:] = 0.3 * rng.normal(size=(3, 3))
    point = rng.normal(size=3)
    point /= np.linalg.norm(point)
    mean = np.concatenate([point, rng.normal(size=3) - point]) + root @ rng.normal(size=6)
    return mean, root @ root.T


def field_of(relative, cov):
    return flux_field(relative, cov, 1e-4)


def sphere_rate(relative, cov, radius, tolerance):
    return field_rate(field_of(relative, cov), radius, tolerance, 0.0)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("sigmas", [(5, 20, 900), (0.5, 1, 2), (0.1, 3, 30), (0.1, 0.15, 0.2)])
def test_rate_matches_the_5810_point_rule(seed, sigmas):
    relative, cov = cloud(seed, sigmas)
    rate, error = sphere_rate(relative, cov, 1.0, 1e-4)
    assert rate == pytest.approx(oracle.sphere_rate(relative, cov, 1.0), rel=2e-4, abs=0)
    assert error <= 1e-4 * rate


@pytest.mark.parametrize("sigmas", [(0.002, 0.5, 40), (0.002, 0.004, 3), (0.002, 0.003, 0.005)])
@pytest.mark.parametrize("miss", [0.6, 1.004])
def test_a_thin_cloud_on_a_straight_line_gives_the_mass_in_the_disc(sigmas, miss):
    cov = np.zeros((6, 6))
    cov[:3, :3] = cloud(3, sigmas)[1][:3, :3]
    reach = 1.2 + 6.0 * np.sqrt(cov[2, 2])
    entries, _ = quad(
        lambda z: sphere_rate(np.array([miss, 0, z, 0, 0, 1.0]), cov, 1.0, 1e-3)[0],
        -reach,
        reach,
        points=np.linspace(-1.1, 1.1, 12),
        epsabs=0.0,
        epsrel=3e-4,
    )
    expected = disc_probability(miss, 0.0, cov[0, 0], cov[0, 1], cov[1, 1], 1.0)
    assert entries == pytest.approx(expected, rel=5e-4, abs=0)


def test_a_gas_at_rest_enters_at_a_quarter_of_its_mean_speed():
    cov = np.diag([1e8] * 3 + [4.0] * 3)
    density, mean_speed = (2e8 * np.pi) ** -1.5, 2.0 * np.sqrt(8.0 / np.pi)
    flux = inward_flux(field_of(np.zeros(6), cov), 0.0, 0.6, 0.8, 1.0, 0.0, 0.0)
    assert flux == pytest.approx(density * mean_speed / 4.0, rel=1e-7, abs=0)
    rate, _ = sphere_rate(np.zeros(6), cov, 1.0, 1e-3)
    assert rate == pytest.approx(4.0 * np.pi * flux, rel=1e-7, abs=0)


@pytest.mark.parametrize("shrink", [3.0, 1.0, 0.3, 0.0])
def test_nearest_point_is_the_least_distance_on_the_sphere(shrink):
    relative, cov = cloud(0, (0.05, 0.2, 0.4))
    relative *= shrink
    inverse = np.linalg.inv(cov[:3, :3])

    def squared(direction):
        offset = direction / np.linalg.norm(direction) - relative[:3]
        return offset @ inverse @ offset

    least = min(minimize(squared, start).fun for start in np.vstack([np.eye(3), -np.eye(3)]))
    distance = nearest_point(field_of(relative, cov), 1.0).squared
    assert distance == pytest.approx(least, rel=1e-6, abs=1e-6)
