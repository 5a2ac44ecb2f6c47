"""Messages with a chosen miss and covariance on the impact plane."""

import numpy as np

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.plane.projection import project
from pcdesk.engine.synthetic.encounters import Crossing, circular_state, passing_state

PRIMARY = circular_state(7.0e6, 1.2, 0.4, 2.0)


def sample(days, miss_m, sigma_m=(40.0, 300.0), rho=0.0, key=None, angle_deg=90.0):
    crossing = Crossing(angle_deg=angle_deg, radial_m=miss_m[0], across_m=miss_m[1])
    secondary = passing_state(PRIMARY, crossing)
    bare = Conjunction(
        tca=0.0, primary=Body(state=PRIMARY, cov=None), secondary=Body(state=secondary, cov=None)
    )
    axes = project(bare).axes
    along = np.cross(*axes)
    plane = np.outer(sigma_m, sigma_m) * np.array([[1.0, rho], [rho, 1.0]])
    cov = np.zeros((6, 6))
    cov[:3, :3] = 0.5 * axes.T @ plane @ axes + 1e4 * np.outer(along, along)
    conjunction = Conjunction(
        tca=0.0, primary=Body(state=PRIMARY, cov=cov), secondary=Body(state=secondary, cov=cov)
    )
    return EventMessage(days * DAY_S, conjunction, str(days) if key is None else key)


def with_secondary_cov(given, cov):
    primary, secondary = given.conjunction.primary, given.conjunction.secondary
    changed = Conjunction(tca=0.0, primary=primary, secondary=Body(state=secondary.state, cov=cov))
    return EventMessage(given.time_to_tca_s, changed, given.orbit_key)


def steady(count, miss_m=(20.0, 60.0)):
    return [
        sample(1.0 + 0.3 * i, (miss_m[0] + i, miss_m[1] - 2 * i), (40.0 + i, 300.0 + 9 * i))
        for i in range(count)
    ][::-1]


def codes(result):
    return [caveat.code for caveat in result.caveats]
