"""Numerical flight under the Earth's point mass and J2 to J4, with small changes carried along.

A `flow` is (1 + k, 6): the state, then k variations of it. Every burn needs this flight, so it
is kept far cheaper to run and to compile than the full force model.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import EARTH_J2, EARTH_J3, EARTH_J4, EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.frames import unit_triad

_ALL_TERMS = (1.0, EARTH_J2, EARTH_J3, EARTH_J4)

# The fourth-order splitting SRKN6b of Blanes and Moan (2002).
_B = (0.0829844064174052, 0.396309801498368, -0.0390563049223486)
_A = (0.245298957184271, 0.604872665711080, 0.5 - 0.245298957184271 - 0.604872665711080)
_KICKS, _DRIFTS = np.array([*_B, 1.0 - 2.0 * sum(_B), *_B[::-1]]), np.array([*_A, *_A[::-1], 0.0])


_unit_triad = kernel(unit_triad)


@kernel
def rtn_triad(state: Array) -> tuple[Triple, Triple, Triple, float]:
    """R, T and N, and the rate at which they turn."""
    x, y, z, vx, vy, vz = state[0], state[1], state[2], state[3], state[4], state[5]
    nx, ny, nz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    r, h = math.sqrt(x * x + y * y + z * z), math.sqrt(nx * nx + ny * ny + nz * nz)
    radial, along, normal = _unit_triad((x, y, z), r, (nx, ny, nz), h)
    return radial, along, normal, h / (r * r)


@kernel
def gravity_kick(flow: Array, pole: Array, dt_s: float, terms: tuple[float, ...]) -> None:
    """Gravity on the state, and its gradient on each variation. `terms` are J0, J2, J3 and J4.

    With u along r, s = u·pole and c = μ Jₖ Rᵏ / rᵏ⁺³, term k adds c r (P′ₖ₊₁ u − P′ₖ pole), whose
    gradient is c (P′ₖ₊₁ I − P″ₖ₊₂ u uᵀ + P″ₖ₊₁ (u poleᵀ + pole uᵀ) − P″ₖ pole poleᵀ).
    """
    inverse = 1.0 / math.sqrt(flow[0, 0] ** 2 + flow[0, 1] ** 2 + flow[0, 2] ** 2)
    ux, uy, uz = flow[0, 0] * inverse, flow[0, 1] * inverse, flow[0, 2] * inverse
    px, py, pz = pole[0], pole[1], pole[2]
    s = ux * px + uy * py + uz * pz
    mass, low = dt_s * MU_M3_S2 * inverse**3, EARTH_RADIUS_M * inverse
    j0, j2, j3, j4 = terms
    c0, c2, c3, c4, q = mass * j0, mass * j2 * low**2, mass * j3 * low**3, mass * j4 * low**4, s * s
    # The first and second derivatives of Legendre's polynomials, by degree.
    d3, d4, d5 = 7.5 * q - 1.5, s * (17.5 * q - 7.5), (39.375 * q - 26.25) * q + 1.875
    e3, e4, e5 = 15.0 * s, 52.5 * q - 7.5, s * (157.5 * q - 52.5)
    e6 = (433.125 * q - 236.25) * q + 13.125
    f, g = c2 * d3 + c3 * d4 + c4 * d5 - c0, -(3.0 * s * c2 + c3 * d3 + c4 * d4) / inverse
    uu, up = 3.0 * c0 - c2 * e4 - c3 * e5 - c4 * e6, c2 * e3 + c3 * e4 + c4 * e5
    pp = -(3.0 * c2 + c3 * e3 + c4 * e4)
    for row in range(len(flow)):
        x, y, z = flow[row, 0], flow[row, 1], flow[row, 2]
        radial, polar = ux * x + uy * y + uz * z, px * x + py * y + pz * z
        on_u, on_pole = 0.0, g
        if row:
            on_u, on_pole = uu * radial + up * polar, pp * polar + up * radial
        flow[row, 3] += f * x + on_u * ux + on_pole * px
        flow[row, 4] += f * y + on_u * uy + on_pole * py
        flow[row, 5] += f * z + on_u * uz + on_pole * pz


@kernel
def step(flow: Array, pole: Array, dt_s: float) -> None:
    """Advance `flow` by one step, in place."""
    for stage in range(len(_KICKS)):
        gravity_kick(flow, pole, _KICKS[stage] * dt_s, _ALL_TERMS)
        for row in range(len(flow)):
            for i in range(3):
                flow[row, i] += _DRIFTS[stage] * dt_s * flow[row, i + 3]
