"""The frames that each kind of file may be written in, and what a file says of a conversion."""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import require
from pcdesk.engine.orbit import frames

DEFAULT_FRAME = "EME2000"
WRITTEN_FRAMES = ("EME2000", "GCRF", "ITRF", "TEME", "TOD")
FRAMES_OF = {
    "cdm": WRITTEN_FRAMES[:3],
    "oem": WRITTEN_FRAMES,
    "opm": WRITTEN_FRAMES,
    "ocm": WRITTEN_FRAMES[:3],
}
_CONVERTED = "The states were converted between Earth-fixed and inertial axes"


def check_frame(kind: str, frame: str) -> None:
    known = FRAMES_OF[kind]
    choices = f"{', '.join(known[:-1])} or {known[-1]}"
    require(frame in known, f"The {kind.upper()} cannot be written in {frame}: choose {choices}.")


def orientation_caveats(
    earth_fixed: bool, frame: str, times: Array, states: Array
) -> tuple[Caveat, ...]:
    """What a file in `frame` must say, if its states came from the other kind of axes."""
    if earth_fixed == (frame == "ITRF"):
        return ()
    radius_m = float(np.linalg.norm(states[..., :3], axis=-1).max())
    if caveat := frames.orientation_caveat(float(times.min()), float(times.max()), radius_m):
        return (Caveat("frame-converted", f"{_CONVERTED}."), caveat)
    text = f"{_CONVERTED} with the IERS's Earth orientation (UT1 and polar motion)."
    return (Caveat("frame-converted", text),)


def ephemeris_orientation(ephemeris: Ephemeris, frame: str) -> tuple[Caveat, ...]:
    times = np.concatenate([segment.times for segment in ephemeris.segments])
    states = np.concatenate([segment.states for segment in ephemeris.segments])
    return orientation_caveats(ephemeris.earth_fixed, frame, times, states)
