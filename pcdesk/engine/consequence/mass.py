"""An object's size and mass from its radar cross-section (RCS) and its area-to-mass ratio.

Each estimate is an array of equally likely values. They come from one fixed lattice of quantiles,
so the same input always gives the same answer.
"""

import functools
import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array

POINTS = 8192
TAIL_POINTS = 32_768  # for a 99.9% quantile
_WAVELENGTH_M = 0.149896  # 2000 MHz
# NASA's size estimation model: the diameter in wavelengths, against the RCS in square wavelengths.
_RAYLEIGH_BELOW, _OPTICAL_ABOVE = 0.00122, 2.835
_LOG_DIAMETERS = np.log(
    [
        *(0.10997, 0.11685, 0.12444, 0.13302, 0.14256, 0.15256, 0.16220, 0.17138),
        *(0.18039, 0.18982, 0.20014, 0.21237, 0.22902, 0.25574, 0.30537, 0.42028),
        *(0.56287, 0.71108, 0.86714, 1.0529, 1.2790, 1.5661, 1.8975),
    ]
)
_LOG_SECTIONS = np.log(np.geomspace(_RAYLEIGH_BELOW, _OPTICAL_ABOVE, len(_LOG_DIAMETERS)))


class Calibration(NamedTuple):
    """A fit of Hall and Baars (2023): a lognormal factor, and a uniform coefficient."""

    log_mean: float
    log_sigma: float
    least_coefficient: float
    greatest_coefficient: float


BY_DRAG = Calibration(-0.159, 0.959, 2.1, 2.9)
BY_RADIATION = Calibration(0.173, 0.884, 1.0, 1.4)


class _Lattice(NamedTuple):
    swerling: Array  # an RCS over its median
    normal: Array
    second_normal: Array
    uniform: Array


@functools.cache
def _lattice(points: int) -> _Lattice:
    """Each column has every quantile once. Steps of an irrational size make them independent."""
    shares = (np.arange(points) + 0.5) / points
    gamma = np.geomspace(1e-4, 30.0, 20_000)  # of shape 2
    swerling = 1.19 / 2 * np.interp(shares, 1 - (1 + gamma) * np.exp(-gamma), gamma)
    normal = np.array(list(map(NormalDist().inv_cdf, shares.tolist())))
    first, second, third = (
        np.argsort(np.argsort((np.arange(points) + 0.5) * step % 1))
        for step in ((math.sqrt(5) - 1) / 2, math.sqrt(2), math.sqrt(3))
    )
    return _Lattice(swerling, normal[first], normal[second], shares[third])


def prepare_lattices() -> None:
    """For a job, so that the first estimate does not keep the window waiting."""
    for points in (POINTS, TAIL_POINTS):
        _lattice(points)


def diameter_m(rcs_m2: Array) -> Array:
    z = rcs_m2 / _WAVELENGTH_M**2
    x = np.sqrt(4 / math.pi * z)
    resonant, rayleigh = z <= _OPTICAL_ABOVE, z < _RAYLEIGH_BELOW
    x[resonant] = np.exp(np.interp(np.log(z[resonant]), _LOG_SECTIONS, _LOG_DIAMETERS))
    x[rayleigh] = (4 / (9 * math.pi**5) * z[rayleigh]) ** (1 / 6)
    return x * _WAVELENGTH_M


def likely_diameters_m(median_rcs_m2: float, points: int = POINTS) -> Array:
    return diameter_m(median_rcs_m2 * _lattice(points).swerling)


def lechtenberg_masses_kg(
    diameters_m: Array, drag_m2_kg: float, sigma_m2_kg: float, drag_coefficient: float = 2.7
) -> Array:
    """Cd A / B, with a normal error of 5% in Cd and of `sigma_m2_kg` in B."""
    lattice = _lattice(len(diameters_m))
    coefficients = drag_coefficient * (1 + 0.05 * lattice.second_normal)
    ratios = np.abs(drag_m2_kg + sigma_m2_kg * lattice.normal)
    return coefficients * (math.pi / 4 * diameters_m**2) / ratios


def calibrated_masses_kg(
    diameters_m: Array, ratio_m2_kg: float, sigma_m2_kg: float, fit: Calibration
) -> Array:
    """The ratio is Cd A / m or Cr A / m, to suit the fit. It is taken as lognormal."""
    lattice = _lattice(len(diameters_m))
    log_variance = math.log1p((sigma_m2_kg / ratio_m2_kg) ** 2)
    log_mean = fit.log_mean + log_variance / 2 - math.log(ratio_m2_kg)
    factors = np.exp(log_mean + math.sqrt(fit.log_sigma**2 + log_variance) * lattice.normal)
    spread = fit.greatest_coefficient - fit.least_coefficient
    coefficients = fit.least_coefficient + spread * lattice.uniform
    return factors * coefficients * (math.pi / 4 * diameters_m**2)
