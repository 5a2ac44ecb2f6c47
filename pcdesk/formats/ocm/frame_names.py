"""The OCM's names for frames, where they go beyond those of the other messages."""

import re

from pcdesk.engine.orbit import frames
from pcdesk.formats import conventions
from pcdesk.formats.errors import quoted
from pcdesk.formats.ocm.draft import Section

_ALIASES = {
    **dict.fromkeys(("RSWROTATING", "RTNROTATING"), "RSW_ROTATING"),
    **dict.fromkeys(("NTW", "NTWINERTIAL"), "NTW"),
    "TNWROTATING": "TNW_ROTATING",
    "NTWROTATING": "NTW_ROTATING",
}


def read_frame(section: Section) -> str:
    """A trajectory's frame is one of FRAMES. A covariance may also use the axes of the orbit."""
    key, local = f"{section.kind}_REF_FRAME", section.kind == "COV"
    name = section.choice(key, "TNW_INERTIAL" if local else "ICRF3")
    frame = _ALIASES.get(re.sub(r"[-_ ]", "", name)) or conventions.frame_named(name)
    if frame is None or not (local or frame in frames.FRAMES):
        known = ", ".join(frames.FRAMES + ("RSW", "TNW", "NTW") * local)
        raise section.refusal(key, f"{key} is {quoted(name)}; the frames known are {known}")
    return frame
