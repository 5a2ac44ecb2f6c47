import numpy as np
import pytest
from scipy.stats import chi2, kstest

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes
from pcdesk.engine.plane.projection import project
from pcdesk.engine.synthetic.encounters import Crossing, circular_state, passing_state
from pcdesk.engine.synthetic.tracking import Tracking, estimate_orbits

TRUTH = circular_state(7.0e6, 1.7, 0.3, 1.0)
TRACKING = Tracking(radial_m=60.0, along_m=280.0, normal_m=70.0, axis_m=1.0)


def test_the_secondary_passes_as_asked():
    crossing = Crossing(angle_deg=-70.0, radial_m=12.0, across_m=-340.0, climb_mps=80.0)
    first, second = (Body(state=s, cov=None) for s in (TRUTH, passing_state(TRUTH, crossing)))
    plane = project(Conjunction(tca=0.0, primary=first, secondary=second))
    assert plane.miss_m == pytest.approx([12.0, -340.0])
    assert plane.tca_shift_s == pytest.approx(0.0, abs=1e-9)


def test_the_covariance_starts_as_stated_and_drifts_by_keplers_third_law():
    fresh, old = estimate_orbits(TRUTH, np.array([0.0, 5.0 * DAY_S]), TRACKING, np.zeros((2, 6)))
    at_fit, later = (rotate_covariance(rtn_axes(TRUTH), body.cov) for body in (fresh, old))
    assert at_fit[:3, :3] == pytest.approx(np.diag([60.0, 280.0, 70.0]) ** 2, abs=1e-6)
    drift_m = 1.5 * np.linalg.norm(TRUTH[3:]) / 7.0e6 * 5.0 * DAY_S
    assert later[1, 1] ** 0.5 == pytest.approx(np.hypot(280.0, drift_m), rel=0.01)
    assert np.linalg.eigvalsh(later).min() > 0.0


def test_honest_covariances_fit_the_true_errors():
    draws = np.random.default_rng(0).normal(size=(400, 6))
    bodies = estimate_orbits(TRUTH, np.full(400, 3.0 * DAY_S), TRACKING, draws)
    errors = [(body.state - TRUTH)[:3] for body in bodies]
    squared = [e @ np.linalg.solve(b.cov[:3, :3], e) for e, b in zip(errors, bodies, strict=True)]
    assert kstest(squared, chi2(3).cdf).pvalue > 0.01
