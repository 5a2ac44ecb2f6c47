"""An ephemeris as it was written: its own frames, km, and the line of every record."""

from array import array

from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.fields import Block

# A row of states is TIME, LINE and 6 terms; a row of covariances is TIME, LINE, FRAME and 21 terms.
# They are flat tables, because the compiled scanner fills them too.
TIME, LINE, FRAME = 0, 1, 2
STATE, COV = slice(2, 8), slice(3, 24)
OWN_FRAME = -1  # in the FRAME column, this means the frame of the states


class SegmentDraft:
    def __init__(self, meta: Block) -> None:
        self.meta = meta
        self.scale = conventions.read_time_system(meta)
        self.frame = conventions.read_frame(meta, "REF_FRAME")
        self.states, self.covs = array("d"), array("d")
        self.last_cov_frame = "", OWN_FRAME  # its spelling and its code, for the scanner


def frame_code(name: str, line: int) -> int:
    """The FRAME column holds the frame's place in COVARIANCE_FRAMES."""
    if not name:
        return OWN_FRAME
    frame = conventions.frame_named(name)
    if frame is None:
        known = ", ".join(conventions.COVARIANCE_FRAMES)
        raise Refusal(line, f"the covariance frame is {quoted(name)}; those known are {known}")
    return conventions.COVARIANCE_FRAMES.index(frame)
