import numpy as np
import pytest

from pcdesk.engine.orbit import twobody
from pcdesk.engine.sampling.dynamics import TwoBody
from pcdesk.engine.sampling.problem import from_conjunction
from pcdesk.engine.sampling.uncertainty import uncertainty_of
from tests.engine.sampling.encounters import crossing


@pytest.mark.parametrize(("angle", "half_s"), [(3e-6, 3000.0), (2.0, 0.01)])
def test_the_search_for_contact_matches_a_fine_grid(angle, half_s):
    conjunction = crossing(angle=angle, miss_m=(5.0, 0.0, 0.0), sigmas_m=(4.0, 10.0, 6.0))
    uncertainty = uncertainty_of(from_conjunction(conjunction, 15.0), [])
    z = np.random.default_rng(0).standard_normal((30, 12))
    contacts = TwoBody(uncertainty).contacts(z, (-half_s, half_s))
    times_s, step_s = np.linspace(-half_s, half_s, 6001, retstep=True)
    assert 5 < np.count_nonzero(contacts.dwell_s) < 30
    for row, states in enumerate(uncertainty.orbits.states(z, np.zeros(30))):
        first, second = (twobody.propagate(state, times_s)[0] for state in states)
        distances = np.linalg.norm((second - first)[:, :3], axis=1)
        assert contacts.dwell_s[row] == pytest.approx(
            step_s * np.sum(distances < 15.0), abs=3.0 * step_s
        )
        assert np.linalg.norm(contacts.closest_m[row]) == pytest.approx(distances.min(), abs=0.01)
