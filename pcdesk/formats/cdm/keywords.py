"""The keywords of a CDM that pcdesk computes with, and the standard's order and units."""

from pcdesk.formats.conventions import STATE_KEYS, STATE_UNITS, triangle_keys, triangle_units

VERSION = "CCSDS_CDM_VERS"
COV_KEYS = triangle_keys(("R", "T", "N", "RDOT", "TDOT", "NDOT"))
XYZ_COV_KEYS = triangle_keys(("X", "Y", "Z", "XDOT", "YDOT", "ZDOT"))
COV_UNITS = triangle_units("m")
RELATIVE_KEYS = tuple(f"RELATIVE_{of}_{axis}" for of in ("POSITION", "VELOCITY") for axis in "RTN")


def _plain(keys: str) -> dict[str, str]:
    return dict.fromkeys(keys.split(), "")


# CCSDS 508.0-B-1, tables 3-1 to 3-4: each keyword in order, with its unit.
HEADER = {
    **_plain(f"{VERSION} CREATION_DATE ORIGINATOR MESSAGE_FOR MESSAGE_ID TCA"),
    "MISS_DISTANCE": "m",
    "RELATIVE_SPEED": "m/s",
    **dict(zip(RELATIVE_KEYS, ["m"] * 3 + ["m/s"] * 3, strict=True)),
    **_plain("START_SCREEN_PERIOD STOP_SCREEN_PERIOD SCREEN_VOLUME_FRAME SCREEN_VOLUME_SHAPE"),
    **{f"SCREEN_VOLUME_{axis}": "m" for axis in "XYZ"},
    **_plain("SCREEN_ENTRY_TIME SCREEN_EXIT_TIME"),
    **_plain("COLLISION_PROBABILITY COLLISION_PROBABILITY_METHOD"),
}
OBJECT = {
    **_plain("OBJECT OBJECT_DESIGNATOR CATALOG_NAME OBJECT_NAME INTERNATIONAL_DESIGNATOR"),
    **_plain("OBJECT_TYPE OPERATOR_CONTACT_POSITION OPERATOR_ORGANIZATION OPERATOR_PHONE"),
    **_plain("OPERATOR_EMAIL EPHEMERIS_NAME COVARIANCE_METHOD MANEUVERABLE ORBIT_CENTER REF_FRAME"),
    **_plain("GRAVITY_MODEL ATMOSPHERIC_MODEL N_BODY_PERTURBATIONS SOLAR_RAD_PRESSURE EARTH_TIDES"),
    **_plain("INTRACK_THRUST TIME_LASTOB_START TIME_LASTOB_END"),
    "RECOMMENDED_OD_SPAN": "d",
    "ACTUAL_OD_SPAN": "d",
    **_plain("OBS_AVAILABLE OBS_USED TRACKS_AVAILABLE TRACKS_USED"),
    "RESIDUALS_ACCEPTED": "%",
    "WEIGHTED_RMS": "",
    **dict.fromkeys(("AREA_PC", "AREA_DRG", "AREA_SRP"), "m**2"),
    "MASS": "kg",
    **dict.fromkeys(("CD_AREA_OVER_MASS", "CR_AREA_OVER_MASS"), "m**2/kg"),
    "THRUST_ACCELERATION": "m/s**2",
    "SEDR": "W/kg",
    **dict(zip(STATE_KEYS, STATE_UNITS, strict=True)),
    **dict(zip(COV_KEYS, COV_UNITS, strict=True)),
}
# The optional rows of the covariance: drag, radiation pressure and thrust.
_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT", "DRG", "SRP", "THR")
_BY_AREA = ("m**3/kg",) * 3 + ("m**3/(kg*s)",) * 3 + ("m**4/kg**2",) * 2
_BY_THRUST = ("m**2/s**2",) * 3 + ("m**2/s**3",) * 3 + ("m**3/(kg*s**2)",) * 2 + ("m**2/s**4",)
FORCE_TERMS = {
    f"C{row}_{axis}": unit
    for row, units in (("DRG", _BY_AREA[:7]), ("SRP", _BY_AREA), ("THR", _BY_THRUST))
    for axis, unit in zip(_AXES, units, strict=False)
}
TIMES = frozenset(
    _plain("CREATION_DATE TCA START_SCREEN_PERIOD STOP_SCREEN_PERIOD SCREEN_ENTRY_TIME")
    | _plain("SCREEN_EXIT_TIME TIME_LASTOB_START TIME_LASTOB_END")
)
# The Pc, the radius or a check of the orbit rests on these, so a second value is a doubt.
INFLUENTIAL = frozenset(
    _plain("ALT_COV_REF_FRAME ORBIT_CENTER TIME_SYSTEM COVARIANCE_METHOD EPHEMERIS_NAME")
    | _plain("OBJECT_TYPE AREA_PC EXCL_VOL EXCLUSION_VOLUME_RADIUS OPERATOR_HARD_BODY_RADIUS")
    | _plain("TIME_LASTOB_START TIME_LASTOB_END ACTUAL_OD_SPAN RESIDUALS_ACCEPTED WEIGHTED_RMS")
    | _plain("PC MIN_RNG")
)
# Two different values for one of these make a message unusable.
DECISIVE = frozenset(
    (*STATE_KEYS, *COV_KEYS, *XYZ_COV_KEYS, *HEADER, "OBJECT_DESIGNATOR", "REF_FRAME", "HBR")
)
