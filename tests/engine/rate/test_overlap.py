import numpy as np
import pytest

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.orbit.frames import rotate_covariance
from pcdesk.engine.rate.inputs import orbits_at_tca, repaired_arrays
from pcdesk.engine.rate.overlap import CONVERGED, UNBOUND, element_gaussians, peak_overlap, whiten
from tests.engine.rate import oracle
from tests.engine.rate.encounters import near_collision


def encounter(seed=1, **changes):
    settings = {"orbit": "low", "speed_mps": 300.0, "sigma_m": 30.0, "age_s": 4e5} | changes
    return near_collision(np.random.default_rng(seed), **settings)


def overlap(pair, t_s):
    status, squared, elements, relative, cov = peak_overlap(pair.gaussians, t_s, 1e-3)
    return squared, status, elements, relative, cov


@pytest.mark.parametrize("orbit", ["low", "geo", "perigee", "apogee"])
def test_the_converged_elements_collide_and_m_is_their_distance_from_the_means(orbit):
    conjunction = encounter(orbit=orbit)
    pair, t_s = orbits_at_tca(conjunction), oracle.peak(conjunction)[0]
    squared, status, elements, relative, cov = overlap(pair, t_s)
    states = np.empty((2, 6))
    for j in range(2):
        to_state(elements[j], t_s, states[j])
    shifts = elements - pair.gaussians.means[:]
    distance = sum(shifts[j] @ np.linalg.solve(pair.gaussians.covs[j], shifts[j]) for j in range(2))
    assert status == CONVERGED
    assert np.linalg.norm(states[0, :3] - states[1, :3]) < 0.01
    assert squared == pytest.approx(distance, rel=1e-4)
    expected = oracle.overlap(*oracle.element_gaussians(conjunction), t_s)
    assert relative == pytest.approx(expected[0], rel=1e-3, abs=0.1)
    assert np.diag(cov) == pytest.approx(np.diag(expected[1]), rel=1e-3)


def test_with_no_miss_the_covariance_is_the_sum_less_the_shared_drag():
    start = encounter(offset=0.0)
    bodies = [
        Body(state=body.state, cov=body.cov, drag_error=0.5 * np.linalg.cholesky(body.cov)[:, 0])
        for body in (start.primary, start.secondary)
    ]
    conjunction = Conjunction(tca=0.0, primary=bodies[0], secondary=bodies[1])
    pair = orbits_at_tca(conjunction)
    gaussians, _ = element_gaussians(*repaired_arrays(conjunction, shared_drag=True)[:3])
    shared = np.outer(bodies[0].drag_error, bodies[1].drag_error)
    expected = rotate_covariance(pair.rotation, bodies[0].cov + bodies[1].cov - shared - shared.T)
    assert peak_overlap(gaussians, 0.0, 1e-3).cov == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_one_object_may_have_no_covariance():
    start = encounter()
    certain = Body(state=start.primary.state, cov=None)
    pair = orbits_at_tca(Conjunction(tca=0.0, primary=certain, secondary=start.secondary))
    _, status, elements, _, _ = overlap(pair, 0.0)
    assert status == CONVERGED
    assert elements[0] == pytest.approx(pair.gaussians.means[0], rel=1e-15)


def test_a_meeting_that_no_bound_orbit_allows_is_reported():
    low = Body(state=np.array([7e6, 0, 0, 0, 7546.0, 0]), cov=np.diag([1e4] * 3 + [1e-12] * 3))
    high = Body(state=np.array([4.2e7, 0, 0, 0, 3080.0, 0]), cov=None)
    assert (
        overlap(orbits_at_tca(Conjunction(tca=0.0, primary=low, secondary=high)), 0.0)[1] == UNBOUND
    )


def test_an_escaping_object_cannot_be_prepared():
    start = encounter()
    escaping = Body(state=start.primary.state * [1, 1, 1, 2, 2, 2], cov=start.primary.cov)
    with pytest.raises(ValueError, match="not on a bound orbit"):
        orbits_at_tca(Conjunction(tca=0.0, primary=escaping, secondary=start.secondary))


@pytest.mark.parametrize("variances", [(4.0, 9.0, 1e6), (0.0, 9.0, 1e6), (-1.0, 1e-9, 4.0)])
def test_whitening_inverts_the_covariance_with_its_variances_raised_to_the_floor(variances):
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    root, raised = np.empty((3, 3)), np.maximum(variances, 0.01)
    log_det = whiten(axes * variances @ axes.T, 0.1, root)
    assert root.T @ root == pytest.approx(axes / raised @ axes.T, rel=1e-8)
    assert log_det == pytest.approx(np.log(raised).sum(), abs=1e-8)


@pytest.mark.parametrize("added_m", [2e3, 8e3, 3e4])
def test_more_variance_never_moves_the_peak_of_a_very_long_sigma_away(added_m):
    """More variance can only lower the least M. A search that stops at a false peak raises it."""
    radius_m, speed = 6.9e6, (MU_M3_S2 / 6.9e6) ** 0.5
    for angle_deg in (170, 176, 179.5, 180):
        turns = 0.3 + np.radians([0, angle_deg])
        states = np.array(
            [[radius_m, 0, 0, 0, speed * np.cos(a), speed * np.sin(a)] for a in turns]
        )
        states[1, 0] += 40.0
        along = np.zeros((2, 6))
        along[1, :3] = added_m * states[1, 3:] / speed
        loose, _ = element_gaussians(states, np.einsum("ji,jk->jik", along, along), 0 * along)
        sigmas = [[1e-9, 2e-6, 2e-6, 3e-6, 3e-6, 3e-3], [1e-9, 3e-6, 3e-6, 3e-5, 3e-5, 5e-2]]
        tight = loose._replace(covs=np.array([np.diag(each) ** 2 for each in sigmas]))
        loose.covs[:] += tight.covs
        for t_s in (-30.0, -10.0, 10.0, 30.0):
            before, after = (peak_overlap(each, t_s, 1e-3).squared for each in (tight, loose))
            assert after <= before + 0.02
