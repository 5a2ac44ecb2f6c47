import numpy as np
import pytest

from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.plane.projection import project
from pcdesk.engine.synthetic.known_outcomes import simulate_event


def test_the_database_is_the_papers():
    events = [simulate_event(index) for index in range(150)]
    assert 0.05 < np.mean([event.collision for event in events]) < 0.2
    assert np.median([event.true_miss_m for event in events]) == pytest.approx(np.e**3, rel=0.25)
    for event in events:
        times_s = [message.time_to_tca_s for message in event.samples]
        assert 1.5 * DAY_S <= times_s[0] <= 7.0 * DAY_S
        assert times_s == sorted(times_s, reverse=True)
        assert 11 <= len({message.orbit_key for message in event.samples}) == len(times_s) <= 29
        assert abs(project(event.samples[0].conjunction).tca_shift_s) < 1e-3


def test_understating_changes_the_covariance_alone():
    honest, bold = (simulate_event(3, understate=k).samples[-1].conjunction for k in (1.0, 3.0))
    assert np.array_equal(honest.secondary.state, bold.secondary.state)
    assert honest.secondary.cov == pytest.approx(9.0 * bold.secondary.cov)
