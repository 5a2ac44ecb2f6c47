"""Rotations to EME2000, which is the one inertial frame, and to the axes of an orbit.

The Earth-fixed frames follow IAU 2000B with the IERS's UT1 and pole. EFG is ITRF without polar
motion. TEME, TOD and MOD follow IAU 1976/80, without the IERS's corrections to nutation.
"""

import math
from typing import Any

import erfa
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import require
from pcdesk.engine.orbit import iers, orientation
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RATE_RAD_S
from pcdesk.engine.orbit.time import J2000_JD, J2000_MJD, format_day

FRAMES = ("EME2000", "GCRF", "ITRF", "TEME", "TOD", "MOD", "EFG")
EARTH_FIXED = ("ITRF", "EFG")
_GCRF_TO_EME2000 = erfa.bp00(J2000_JD, 0.0)[0]
_NEGLIGIBLE_M = 1.0
_NEGLIGIBLE_SIGMAS = 0.02  # it changes the Pc of a miss of 5σ by a tenth


def rotation_to_inertial(frame: str, t: Array | float) -> Array:
    """(..., 3, 3): takes a vector from one of FRAMES to EME2000."""
    if frame in EARTH_FIXED:
        return _earth_axes(frame, t)[0]
    days = np.asarray(t) / DAY_S
    if frame in ("EME2000", "GCRF"):
        fixed = np.eye(3) if frame == "EME2000" else _GCRF_TO_EME2000
        return np.broadcast_to(fixed, (*days.shape, 3, 3))
    if frame == "MOD":
        from_inertial = erfa.pmat76(J2000_JD, days)
    elif frame == "TOD":
        from_inertial = erfa.pnm80(J2000_JD, days)
    elif frame == "TEME":
        from_inertial = erfa.rz(erfa.eqeq94(J2000_JD, days), erfa.pnm80(J2000_JD, days))
    else:
        raise ValueError(f"unknown frame {frame}; known are {', '.join(FRAMES)}")
    return from_inertial.swapaxes(-1, -2)


def _earth_axes(frame: str, t: Array | float) -> tuple[Array, Array]:
    """The rotation to EME2000, and the matrix that takes r to ω × r in the frame itself."""
    ut1, x, y = orientation.ut1_and_pole(t)
    if frame == "EFG":
        x = y = np.zeros(())
    from_gcrf = erfa.c2t00b(J2000_JD, t / DAY_S, J2000_JD, ut1 / DAY_S, x, y)
    spin = np.zeros(from_gcrf.shape)  # the Earth turns about (x, -y, 1)
    spin[..., 1, 0], spin[..., 2, 1], spin[..., 2, 0] = 1.0, x, y
    spin = EARTH_RATE_RAD_S * (spin - spin.swapaxes(-1, -2))
    return _GCRF_TO_EME2000 @ from_gcrf.swapaxes(-1, -2), spin


def states_to_inertial(frame: str, t: Array | float, states: Array) -> Array:
    """(..., 6) in one of FRAMES to EME2000. An Earth-fixed velocity gains the Earth's turning."""
    if frame == "EME2000":
        return states
    return (_to_inertial(frame, t) @ states[..., None])[..., 0]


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


def _to_inertial(frame: str, t: Array | float) -> Array:
    if frame not in EARTH_FIXED:
        return both_blocks(rotation_to_inertial(frame, t))
    rotation, spin = _earth_axes(frame, t)
    matrix = both_blocks(rotation)
    matrix[..., 3:, :3] = rotation @ spin
    return matrix


def _from_inertial(frame: str, t: Array | float) -> Array:
    """The spin's matrix is antisymmetric, so the inverse is the transpose of each block."""
    matrix = _to_inertial(frame, t)
    return matrix.reshape(-1, 2, 3, 2, 3).swapaxes(2, 4).reshape(matrix.shape)


def orientation_caveat(t_first: float, t_last: float, radius_m: float) -> Caveat | None:
    """How far a state may be displaced between Earth-fixed and inertial axes, if that matters."""
    error_m = radius_m * orientation.error_rad(t_first, t_last)
    if error_m < _NEGLIGIBLE_M:
        return None
    table = iers.tables().orientation
    if t_first / DAY_S + J2000_MJD < table.days[0]:
        cause = f"The table of Earth orientation starts on {format_day(table.days[0])}"
    elif t_last / DAY_S + J2000_MJD > table.days[-1]:
        cause = f"The table of Earth orientation ends on {format_day(table.days[-1])}"
    else:
        cause = "The table of Earth orientation has no measured values for this time"
    text = (
        f"{cause}, so a position may be {math.ceil(error_m):,} m off between Earth-fixed and "
        "inertial axes. A newer IERS file can be loaded with `pcdesk iers`, or from the File menu."
    )
    return Caveat("orientation-uncertain", text)


def mixed_frames_caveat(
    which: str, t_first: float, t_last: float, radius_m: float, sigma_m: float = 0.0
) -> Caveat | None:
    """`which` says what is Earth-fixed. It is a doubt, unless the error is lost in `sigma_m`."""
    caveat = orientation_caveat(t_first, t_last, radius_m)
    if caveat is None:
        return None
    doubt = radius_m * orientation.error_rad(t_first, t_last) > _NEGLIGIBLE_SIGMAS * sigma_m
    return Caveat("frames-mixed", f"{which} {caveat.text}", doubt=doubt)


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
