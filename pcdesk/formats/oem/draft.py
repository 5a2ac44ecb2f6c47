"""An ephemeris as it was written: its own frames, km, and the line of every record."""

from array import array
from dataclasses import dataclass, field

from pcdesk.formats import conventions
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.fields import Block

# The columns of both tables, and then their numbers.
TIME, LINE, FRAME = 0, 1, 2
STATE_WIDTH, COV_WIDTH = 2 + 6, 3 + 21
OWN_FRAME = -1  # in the FRAME column: that of the states


@dataclass(slots=True)
class SegmentDraft:
    meta: Block
    scale: str
    frame: str
    states: "array[float]" = field(default_factory=lambda: array("d"))
    covs: "array[float]" = field(default_factory=lambda: array("d"))

    @classmethod
    def described_by(cls, meta: Block) -> "SegmentDraft":
        scale, frame = conventions.read_time_system(meta), conventions.read_frame(meta, "REF_FRAME")
        return cls(meta, scale, frame)


def frame_code(name: str, line: int) -> int:
    """For the FRAME column: the place in COVARIANCE_FRAMES."""
    if not name:
        return OWN_FRAME
    frame = conventions.frame_named(name)
    if frame is None:
        known = ", ".join(conventions.COVARIANCE_FRAMES)
        raise Refusal(line, f"the covariance frame is {quoted(name)}; those known are {known}")
    return conventions.COVARIANCE_FRAMES.index(frame)
