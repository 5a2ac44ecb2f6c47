"""The frames, time systems and matrix layout that the CCSDS messages share."""

import math
import re
from collections.abc import Sequence

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.orbit import frames, iers
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.time import J2000_MJD, format_day
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.fields import Block

STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
STATE_UNITS = ("km", "km", "km", "km/s", "km/s", "km/s")
TRIANGLE = tuple((row, column) for row in range(6) for column in range(row + 1))
POSITION_VARIANCES = [TRIANGLE.index((axis, axis)) for axis in (0, 1, 2)]
VELOCITY_VARIANCES = [TRIANGLE.index((axis, axis)) for axis in (3, 4, 5)]
LOCAL_FRAMES = ("RTN", "TNW")
COVARIANCE_FRAMES = frames.FRAMES + LOCAL_FRAMES
# CSpOC's stand-in for a covariance it does not have is a sigma of ten Earth radii.
PLACEHOLDER_M2 = (0.99 * 63_781_350.0) ** 2
# This is twice the reach of the Earth's gravity, and half of a low orbit's radius in metres.
FARTHEST_KM = 3e6
FASTEST_KM_S = 100.0
NO_ORBIT = "the state is not an orbit: it has no angular momentum"
_POLAR_RADIUS_M = EARTH_RADIUS_M * (1 - 1 / 298.257)
_SQUARE = np.array([[TRIANGLE.index((max(i, j), min(i, j))) for j in range(6)] for i in range(6)])
_ALIASES = {
    **{name: name for name in COVARIANCE_FRAMES},
    **dict.fromkeys(("J2000", "J2K", "MEME", "MEME2000", "EMEJ2000", "MJ2000"), "EME2000"),
    **dict.fromkeys(("RSW", "RIC", "UVW", "QSW", "RSWINERTIAL", "RTNINERTIAL"), "RTN"),
    **dict.fromkeys(("ECEF", "ECF", "FIXEDEARTH", "GRC", "WGS84"), "ITRF"),
    **dict.fromkeys(("TDR", "GTOD", "PEF", "TIRS"), "EFG"),
    "TNWINERTIAL": "TNW",
    "TEMEOFDATE": "TEME",
    "TODEARTH": "TOD",
    "MODEARTH": "MOD",
}
_TIME_SYSTEMS = {"UTC": "UTC", "TAI": "TAI", "GPS": "GPS", "TT": "TT", "TDT": "TT", "TDB": "TDB"}


def triangle_keys(axes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"C{axes[row]}_{axes[column]}" for row, column in TRIANGLE)


def triangle_units(length: str) -> tuple[str, ...]:
    per = ("", "/s", "/s**2")
    return tuple(f"{length}**2{per[row // 3 + column // 3]}" for row, column in TRIANGLE)


# These are the covariance terms of an OEM or an OPM; a CDM has its own.
ORBIT_COV_KEYS = triangle_keys(STATE_KEYS)
ORBIT_COV_UNITS = triangle_units("km")


def square(triangles: Array) -> Array:
    """Turns (..., 21) lower triangles, row by row, into (..., 6, 6) symmetric matrices."""
    return triangles.take(_SQUARE, axis=-1)


def lower_triangle(covs: Array) -> Array:
    return covs[..., *np.tril_indices(6)]


def frame_named(name: str) -> str | None:
    """The frame among COVARIANCE_FRAMES that a file means by this name, if any."""
    if name in _ALIASES:
        return _ALIASES[name]
    name = re.sub(r"[-_ ]", "", name.upper())
    if re.fullmatch(r"ITR[FS]\d*", name):
        return "ITRF"
    return "GCRF" if re.fullmatch(r"[GI]CR[FS]\d?", name) else _ALIASES.get(name)


def read_frame(block: Block, key: str, *, local: bool = False) -> str:
    frame = frame_named(block.text(key))
    known = COVARIANCE_FRAMES if local else frames.FRAMES
    if frame is None or frame not in known:
        cause = f"{key} is {quoted(block.values[key])}; the frames known are {', '.join(known)}"
        raise block.refusal(key, cause)
    return frame


def read_time_system(block: Block) -> str:
    name = block.text("TIME_SYSTEM")
    if name.upper() not in _TIME_SYSTEMS:
        known = "UTC, TAI, GPS, TT and TDB"
        cause = f"TIME_SYSTEM is {quoted(name)}; the time systems known are {known}"
        raise block.refusal("TIME_SYSTEM", cause)
    return _TIME_SYSTEMS[name.upper()]


def time_caveats(scale: str, t_last: float) -> list[Caveat]:
    """A leap second that is not in the table would move such a file against those in UTC."""
    expires = iers.tables().leap_seconds.expires
    if scale == "UTC" or t_last / DAY_S + J2000_MJD < expires:
        return []
    text = (
        f"The times are in {scale}, and leap seconds are known only to {format_day(expires)}. "
        "Each later one moves the object by 1 s against a file in UTC, which is 7.5 km in low "
        "orbit. Load a newer Leap_Second.dat with `pcdesk iers`, or from the File menu."
    )
    return [Caveat("leap-seconds-expired", text, doubt=True)]


def frame_time(block: Block, frame: str, scale: str, t: Array | float) -> Array | float:
    """When the frame's axes are taken: a frame of date may be frozen at REF_FRAME_EPOCH."""
    if frame in frames.EARTH_FIXED or block.stated("REF_FRAME_EPOCH") is None:
        return t
    return np.full(np.shape(t), block.time("REF_FRAME_EPOCH", scale))


def check_centre(block: Block, key: str) -> None:
    centre = block.stated(key)
    if centre is not None and centre.upper() not in ("EARTH", "399"):
        raise block.refusal(key, f"{key} is {quoted(centre)}; only orbits about the Earth are read")


def read_identity(meta: Block, caveats: list[Caveat]) -> tuple[str, str]:
    """Name and designator of the object of an OEM or an OPM."""
    name, designator = meta.stated("OBJECT_NAME"), meta.stated("OBJECT_ID")
    if not (name or designator):
        caveats.append(Caveat("object-unnamed", "The file does not name its object."))
    if not meta.stated("CENTER_NAME"):
        caveats.append(Caveat("centre-assumed", "The file names no centre; the Earth is assumed."))
    designator = plain_designator(designator or name or "UNKNOWN")
    return name or designator, designator


def plain_designator(text: str) -> str:
    """A catalogue number without leading zeros, or the .0 that a spreadsheet adds."""
    digits = text.removesuffix(".0")
    return (digits.lstrip("0") or "0") if digits.isdecimal() else text


def read_creation(header: Block, caveats: list[Caveat]) -> float | None:
    """No number of an OEM or an OPM depends on its creation date, so a bad one is a caveat."""
    try:
        return header.time("CREATION_DATE") if header.stated("CREATION_DATE") else None
    except Refusal as refusal:
        caveats.append(refusal.as_caveat())
        return None


def read_state_km(block: Block) -> list[float]:
    state = block.numbers(STATE_KEYS, STATE_UNITS)
    check_state_km(state, block.lines["X"])
    return state


def check_state_km(state: Sequence[float], line: int) -> None:
    if math.hypot(*state[:3]) > FARTHEST_KM:
        raise Refusal(line, "the position is far beyond Earth orbit: is it in m, not km?")
    if math.hypot(*state[3:]) > FASTEST_KM_S:
        raise Refusal(line, "the velocity is far too high: is it in m/s, not km/s?")


def orbit_caveats(state: Array, name: str) -> list[Caveat]:
    x, y, z, vx, vy, vz = state.tolist()
    radius_m = math.hypot(x, y, z)
    if radius_m < _POLAR_RADIUS_M:
        text = f"The state of {name} is not physical: it lies inside the Earth."
        return [Caveat("state-inside-earth", text, doubt=True)]
    if vx * vx + vy * vy + vz * vz > 2 * MU_M3_S2 / radius_m:
        text = f"The state of {name} is not an Earth orbit: it is above escape speed."
        return [Caveat("state-escapes-earth", text, doubt=True)]
    return []


def covariance_to_inertial(frame: str, t: Array | float, states: Array, covs: Array) -> Array:
    """Converts covariances from `frame` to EME2000, given the inertial states at their epochs."""
    if frame == "EME2000":
        return covs
    if frame in LOCAL_FRAMES:
        axes = frames.rtn_axes(states) if frame == "RTN" else frames.tnw_axes(states)
        return converted_covariance(frames.both_blocks(axes.swapaxes(-1, -2)), covs)
    # The conversion of states is linear, so an Earth-fixed velocity error gains the Earth's
    # turning as the velocity does.
    basis = np.broadcast_to(np.eye(6), covs.shape)
    transposed = frames.states_to_inertial(frame, np.asarray(t)[..., None], basis)
    return converted_covariance(transposed.swapaxes(-1, -2), covs)


def converted_covariance(conversion: Array, covs: Array) -> Array:
    """The covariances of states that a (..., 6, 6) matrix converts, exactly symmetric."""
    turned = conversion @ covs @ conversion.swapaxes(-1, -2)
    return 0.5 * (turned + turned.swapaxes(-1, -2))
