"""Conjunctions whose 2D Pc is not valid: one whose uncertainty bends, and a slow one."""

from dataclasses import replace

import numpy as np

from tests.engine.rate.encounters import near_collision
from tests.made import PAST

HBR_M = 20.0


def curved(raised_m=0.0, tca=PAST):
    """Red, though its 2D Pc is green. `raised_m` lifts the secondary."""
    settings = {"speed_mps": 200.0, "sigma_m": 3.0, "age_s": 6e5, "offset": 1.2}
    return _made(6, settings, raised_m, tca)


def slow(raised_m=0.0, tca=PAST):
    """Red by 3D-Nc, with no valid plane."""
    return _made(1, {"speed_mps": 0.3, "sigma_m": 10.0, "age_s": 2e4}, raised_m, tca)


def _made(seed, settings, raised_m, tca):
    both = near_collision(np.random.default_rng(seed), orbit="low", **settings)
    state = both.secondary.state.copy()
    state[:3] *= 1.0 + raised_m / np.linalg.norm(state[:3])
    return replace(both, tca=tca, secondary=replace(both.secondary, state=state))
