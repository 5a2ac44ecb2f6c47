"""CARA's unit tests, and a case of Hall and Baars's model, beside what pcdesk gives for them."""

import math

import numpy as np

from pcdesk.engine.consequence import mass
from pcdesk.engine.consequence.breakup import breakup

# Against 2,000 kg at 10 km/s: the other mass, whether it is catastrophic, and the fragments.
BREAKUPS = [
    (0.0, False, 0),
    (0.01, False, 17),
    (1.6, False, 755),
    (1.601, True, 5021),
    (1000.0, True, 6801),
    (3000.0, True, 9977),
]
DIAMETERS_M = {1e-5: 0.01394, 1e-3: 0.03037, 0.01: 0.10041, 0.1: 0.35682, 1.0: 1.12838}
QUANTILES = 0.5, 0.95, 0.999
# The RCS, Cd, B and σ of B over B, and then the mass at each of the quantiles.
MASSES_KG = {
    "Coolant sphere 26503": ((0.0070469, 2.1, 0.059683, 0.11990), (0.1697, 0.6286, 1.350)),
    "Coolant sphere 26506": ((0.0045709, 2.1, 0.062112, 0.0), (0.07775, 0.3657, 0.7649)),
    "6U cubesat 41732": ((0.117, 2.636, 0.0225378, 0.13361), (13.74, 40.18, 83.30)),
    "1U cubesat 39087": ((0.031, 2.636, 0.0724078, 0.0), (1.031, 3.200, 6.198)),
}
# A median RCS of 0.01 m² and a B of 0.1 m²/kg, against 1,200 kg and a radius of 5 m at 14 km/s.
CALIBRATED = {
    "mean radius, m": 0.0797,
    "σ of the radius, m": 0.0590,
    "effective radius, m": 5.080,
    "mean mass, kg": 0.330,
    "median mass, kg": 0.148,
    "catastrophic share": 0.183,
    "mean fragments": 785,
    "share with over 1,000 fragments": 0.183,
}


def lechtenberg_case(rcs_m2, drag_coefficient, drag_m2_kg, spread):
    diameters_m = mass.likely_diameters_m(rcs_m2, mass.TAIL_POINTS)
    sigma = spread * drag_m2_kg
    return mass.lechtenberg_masses_kg(diameters_m, drag_m2_kg, sigma, drag_coefficient)


def standard_errors(masses_kg, share, caras_kg):
    """How far CARA's quantile lies from ours, in the standard errors of its 100,000 samples."""
    return (np.mean(masses_kg < caras_kg) - share) / math.sqrt(share * (1 - share) / 1e5)


def calibrated_case():
    """pcdesk does not use the radius. It follows from the diameters, and so it checks them."""
    diameters_m = mass.likely_diameters_m(0.01)
    masses = mass.calibrated_masses_kg(diameters_m, 0.1, 0.0, mass.BY_DRAG)
    catastrophic, fragments = breakup(1200.0, masses, 14e3)
    radius_m = 1.564 * diameters_m.mean() / 2
    sigma_m = math.sqrt(3.165 * np.mean(diameters_m**2) / 4 - radius_m**2)
    radii = radius_m, sigma_m, math.hypot(5 + radius_m, sigma_m)
    outcome = catastrophic.mean(), fragments.mean(), np.mean(fragments > 1000)
    return dict(zip(CALIBRATED, (*radii, masses.mean(), np.median(masses), *outcome), strict=True))
