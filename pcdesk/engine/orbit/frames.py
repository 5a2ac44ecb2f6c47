"""Rotations to EME2000, which is the one inertial frame, and to the axes of an orbit.

Earth orientation is IAU 2000B with UT1 = UTC and no polar motion. That turns both objects of a
CDM alike; against an inertial file it costs up to 500 m in low orbit.
"""

import math
from typing import Any

import erfa
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RATE_RAD_S
from pcdesk.engine.orbit.time import J2000_JD, utc_clock

FRAMES = ("EME2000", "GCRF", "ITRF", "TEME", "TOD", "MOD")
_GCRF_TO_EME2000 = erfa.bp00(J2000_JD, 0.0)[0]


def rotation_to_inertial(frame: str, t: Array | float) -> Array:
    """(..., 3, 3): takes a vector from one of FRAMES to EME2000."""
    days = np.asarray(t) / DAY_S
    if frame in ("EME2000", "GCRF"):
        fixed = np.eye(3) if frame == "EME2000" else _GCRF_TO_EME2000
        return np.broadcast_to(fixed, (*days.shape, 3, 3))
    if frame == "ITRF":
        from_gcrf = erfa.c2t00b(J2000_JD, days, J2000_JD, utc_clock(t) / DAY_S, 0.0, 0.0)
    elif frame == "MOD":
        from_gcrf = erfa.pmat00(J2000_JD, days)
    elif frame == "TOD":
        from_gcrf = erfa.pnm00b(J2000_JD, days)
    elif frame == "TEME":
        from_gcrf = erfa.rz(erfa.ee00b(J2000_JD, days), erfa.pnm00b(J2000_JD, days))
    else:
        raise ValueError(f"unknown frame {frame}; known are {', '.join(FRAMES)}")
    return _GCRF_TO_EME2000 @ np.swapaxes(from_gcrf, -1, -2)


def states_to_inertial(frame: str, t: Array | float, states: Array) -> Array:
    """(..., 6) in one of FRAMES to EME2000. An ITRF velocity gains the Earth's turning."""
    if frame == "EME2000":
        return states
    if frame == "ITRF":
        states = states.copy()
        states[..., 3] -= EARTH_RATE_RAD_S * states[..., 1]
        states[..., 4] += EARTH_RATE_RAD_S * states[..., 0]
    return (both_blocks(rotation_to_inertial(frame, t)) @ states[..., None])[..., 0]


def states_from_inertial(frame: str, t: Array | float, states: Array) -> Array:
    """The inverse of `states_to_inertial`."""
    if frame == "EME2000":
        return states
    return (_from_inertial(frame, t) @ states[..., None])[..., 0]


def covariances_from_inertial(frame: str, t: Array | float, covs: Array) -> Array:
    """(..., 6, 6) in EME2000 to one of FRAMES, as the states are taken there."""
    if frame == "EME2000":
        return covs
    matrix = _from_inertial(frame, t)
    return matrix @ covs @ matrix.swapaxes(-1, -2)


def _from_inertial(frame: str, t: Array | float) -> Array:
    matrix = both_blocks(rotation_to_inertial(frame, t).swapaxes(-1, -2))
    if frame == "ITRF":
        matrix[..., 3, :] += EARTH_RATE_RAD_S * matrix[..., 1, :]
        matrix[..., 4, :] -= EARTH_RATE_RAD_S * matrix[..., 0, :]
    return matrix


def orientation_caveat(t_first: float, t_last: float, radius_m: float) -> Caveat | None:
    """How far a state may be displaced between Earth-fixed and inertial axes, if that matters."""
    return None


def rtn_axes(state: Array) -> Array:
    """(..., 3, 3) with rows R, T, N: takes an inertial vector to RTN."""
    return _orbit_axes(state, along_velocity=False)


def tnw_axes(state: Array) -> Array:
    """(..., 3, 3) with rows T (along the velocity), N and W (the orbit normal)."""
    return _orbit_axes(state, along_velocity=True)


def _orbit_axes(state: Array, *, along_velocity: bool) -> Array:
    # One state is worked in floats, because np.cross on it costs more than reading a whole CDM.
    single = state.ndim == 1
    x, y, z, vx, vy, vz = state.tolist() if single else np.moveaxis(state, -1, 0)
    nx, ny, nz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    if along_velocity:
        x, y, z = vx, vy, vz
    if single:
        r, h = math.hypot(x, y, z), math.hypot(nx, ny, nz)
        require(r != 0.0 and h != 0.0, "a state with no angular momentum has no RTN frame")
    else:
        r, h = np.sqrt(x * x + y * y + z * z), np.sqrt(nx * nx + ny * ny + nz * nz)
    axes = np.array(unit_triad((x, y, z), r, (nx, ny, nz), h))
    return axes if single else np.ascontiguousarray(np.moveaxis(axes, (0, 1), (-2, -1)))


def unit_triad(first: Any, first_length: Any, normal: Any, normal_length: Any) -> Any:
    """Unit vectors along `first`, across both, and along `normal`. Kernels compile this too."""
    x, y, z = first[0] / first_length, first[1] / first_length, first[2] / first_length
    nx, ny, nz = normal[0] / normal_length, normal[1] / normal_length, normal[2] / normal_length
    return (x, y, z), (ny * z - nz * y, nz * x - nx * z, nx * y - ny * x), (nx, ny, nz)


def both_blocks(rotation: Array) -> Array:
    """(..., 6, 6) that turns position and velocity alike, with no term for the frame's turning."""
    matrix = np.zeros((*rotation.shape[:-2], 6, 6))
    matrix[..., :3, :3] = matrix[..., 3:, 3:] = rotation
    return matrix


def rotate_covariance(rotation: Array, cov: Array) -> Array:
    """Turn (..., 6, 6) covariances by (..., 3, 3) rotations."""
    matrix = both_blocks(rotation)
    return matrix @ cov @ matrix.swapaxes(-1, -2)
