"""Plain Monte Carlo: draw both orbits, and look for contact."""

import numpy as np

from pcdesk.engine.sampling.dynamics import Dynamics, Window
from pcdesk.engine.sampling.estimators.totals import MOST_POINTS, Totals


def draw(dynamics: Dynamics, window: Window, count: int, random: np.random.Generator) -> Totals:
    contacts = dynamics.contacts(random.standard_normal((count, 12)), window)
    hits_m = contacts.closest_m[contacts.dwell_s > 0.0]
    return Totals(samples=count, weights=np.ones(len(hits_m)), points_m=hits_m[:MOST_POINTS])
