"""The two expansions of Masson and others, each on its own, for one case at a time.

`instantaneous_pc` is the one to use for a value. These serve to check it and to study the methods.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.gaussian.axes import LONG, ellipsoid_axes
from pcdesk.engine.gaussian.contour import exponent_at, saddle_point
from pcdesk.engine.gaussian.series import series_mass
from pcdesk.engine.instant.ball import instantaneous_pc

_MOST_TERMS = 10**8  # about a second
_TOLERANCE = 1e-14


@dataclass(frozen=True, slots=True, kw_only=True)
class SeriesSum:
    value: float  # the sum of `terms` terms
    lower: float  # the true value lies between these two: truncation and rounding are allowed for
    upper: float
    terms: int


def convergent_series(
    mean: ArrayLike, cov: ArrayLike, hbr: float, *, terms: int | None = None
) -> SeriesSum:
    """Eq. 5 with the bounds of Proposition 1; by default, terms until the bound is 1e-14 of it."""
    centre, variance = _in_radii(mean, cov, hbr)
    p = 0.5 / variance[2]
    if terms is None:
        terms = math.ceil(2.0 * p) + 8
        # Chernoff's bound stands in for the size of the value, which is not known yet.
        z = saddle_point(centre, variance, 0.01)
        size = exponent_at(centre, variance, z)[0] if z else -760.0
        size -= 0.5 * sum(math.log1p(2.0 * v * z) for v in variance) + math.log1p(z) + 3.0
        while terms <= _MOST_TERMS and (
            _log_tail_bounds(centre, variance, terms)[1] > size + math.log(_TOLERANCE)
        ):
            terms += 1 + terms // 8
    if not 1 <= terms <= _MOST_TERMS:
        raise UnusableValue(
            f"the series takes 1 to {_MOST_TERMS:,} terms, and this case asks for {terms:,}; "
            "use instantaneous_pc"
        )
    value = series_mass(centre, variance, 0.0, float(terms))
    least, most = _log_tail_bounds(centre, variance, terms)
    # A few units in the last place for each term and each unit of the exponent. Principal axes
    # found in plain precision add the ratio of the variances for each unit of ln P.
    ratio = variance[0] / variance[2]
    turning = (ratio if ratio * LONG < 1.01 else 2.0) * (1.0 - math.log(max(value, 1e-308)))
    rounding = 2e-15 * (10.0 + terms + p + _squared_distance(centre, variance) + turning)
    return SeriesSum(
        value=value,
        lower=(value + math.exp(least)) * (1.0 - rounding),
        upper=min(1.0, (value + math.exp(min(most, 0.0))) * (1.0 + rounding)),
        terms=terms,
    )


def saddle_point_expansion(mean: ArrayLike, cov: ArrayLike, hbr: float, *, terms: int = 5) -> float:
    """Eq. 31 and Algorithm 3. The series diverges, and its error has no bound."""
    if terms < 1:
        raise UnusableValue(f"terms must be at least 1, but is {terms}")
    centre, variance = _in_radii(mean, cov, hbr)
    z = saddle_point(centre, variance, 1e-11)
    if z == 0.0:
        return 0.0
    value, _, curvature = exponent_at(centre, variance, z)
    q = 1.0 / (1.0 + 2.0 * np.array(variance) * z)
    # Eq. 34 for n ≥ 2, with z in units of 1/√a₂, which makes a₂ = 1.
    unit = math.sqrt(2.0 / curvature)
    inverse = 2.0 * np.array(variance) * q * unit  # 1/(z + pᵢ)
    n = np.arange(2, 2 * terms + 1)
    strength = (np.array(centre) * q) ** 2 * unit / inverse + 0.5 / n[:, None]
    a = (-1.0) ** n * ((strength * inverse ** n[:, None]).sum(axis=1) + (unit / z) ** n / n)
    # Lagrange's inversion gives Algorithm 2's (2k + 1) b₂ₖ₊₁ as one coefficient of a power.
    total = sum(
        (-0.5) ** k * math.prod(range(1, 2 * k, 2)) * _power_coefficient(a, -k - 0.5, 2 * k)
        for k in range(terms)
    )
    return math.exp(value) * math.sqrt(q.prod() / math.pi) * unit / (2.0 * z) * total


def _power_coefficient(series: Array, power: float, degree: int) -> float:
    """One coefficient of a power of a series that starts with 1, by Miller's recurrence."""
    out = [1.0]
    for k in range(1, degree + 1):
        out.append(sum((j * power + j - k) * series[j] * out[k - j] for j in range(1, k + 1)) / k)
    return float(out[degree])


def _log_tail_bounds(centre: Triple, variance: Triple, terms: int) -> tuple[float, float]:
    """Logarithms of Eqs. 8 and 10, which bound what is left after `terms` terms.

    Eq. 10 is misprinted: its 2ⁿ belongs in the numerator, and it then bounds only the next term.
    A geometric series makes it a bound of them all.
    """
    p = 0.5 / variance[2]
    first = -0.5 * _squared_distance(centre, variance) - 0.5 * math.log(8.0 * math.prod(variance))
    least = first + terms * math.log(p) - p - math.lgamma(terms + 2.5)
    ratio = 2.0 * p / (terms + 2.5)
    if ratio >= 1.0:
        return least, math.inf
    most = least + (terms + 1) * math.log(2.0) - math.log1p(-ratio)
    for m, v in zip(centre, variance, strict=True):
        widened = p + 0.5 / v
        most += 0.5 * math.log(2.0 * p / widened) + m * m / (2.0 * v * v * widened)
    return least, most


def _squared_distance(centre: Triple, variance: Triple) -> float:
    return sum(m * m / v for m, v in zip(centre, variance, strict=True))


def _in_radii(mean: ArrayLike, cov: ArrayLike, hbr: float) -> tuple[Triple, Triple]:
    if np.ndim(instantaneous_pc(mean, cov, hbr)):  # which also checks the input
        raise UnusableValue("an expansion takes one case at a time")
    matrix = np.array(cov, dtype=float)
    m, v = ellipsoid_axes(np.array(mean, dtype=float), np.array(0.5 * (matrix + matrix.T)))
    if not (hbr > 0.0 and v[2] > 0.0):
        raise UnusableValue("an expansion needs a positive hbr and a positive definite cov")
    hbr, area = float(hbr), float(hbr) ** 2
    return (m[0] / hbr, m[1] / hbr, m[2] / hbr), (v[0] / area, v[1] / area, v[2] / area)
