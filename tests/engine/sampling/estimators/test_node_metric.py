import numpy as np
import pytest

from pcdesk.engine.sampling.estimators.node_metric import node_metric
from pcdesk.engine.sampling.problem import from_conjunction
from pcdesk.engine.sampling.uncertainty import uncertainty_of
from tests.engine.sampling.encounters import crossing


def test_the_node_metric_is_the_radial_and_along_track_gap():
    conjunction = crossing(angle=np.pi / 2, inclination=0.0, miss_m=(70.0, 0.0, 140.0))
    metric, _ = node_metric(uncertainty_of(from_conjunction(conjunction, 1.0), []).orbits.means)
    assert metric[0] == pytest.approx([-1e-5, 2e-5], rel=1e-3)
