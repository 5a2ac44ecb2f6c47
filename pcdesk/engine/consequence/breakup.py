"""NASA's standard breakup model (Johnson and others, 2001), with Krisko's correction."""

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array

CATASTROPHIC_J_KG = 40_000.0
LEAST_FRAGMENT_M = 0.05


def breakup(mass_kg: float, others_kg: Array, speed_mps: float) -> tuple[NDArray[np.bool_], Array]:
    """For each other mass: whether the collision is catastrophic, and its number of fragments."""
    lighter, heavier = np.minimum(mass_kg, others_kg), np.maximum(mass_kg, others_kg)
    catastrophic = lighter * speed_mps**2 > 2 * CATASTROPHIC_J_KG * heavier
    broken_kg = np.where(catastrophic, lighter + heavier, lighter * (speed_mps / 1e3) ** 2)
    return catastrophic, 0.1 * LEAST_FRAGMENT_M**-1.71 * broken_kg**0.75
