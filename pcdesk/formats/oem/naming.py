"""Which object an ephemeris is of, in the formats that have no keyword for it."""

import hashlib
import re
from pathlib import PurePath

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.oem.draft import LINE, STATE, SegmentDraft
from pcdesk.formats.syntax.fields import Block

_FILE_NAME = re.compile(r"MEME_(\d+)_([^_]+)", re.I)


def name_from_file(meta: Block, file_name: str) -> bool:
    """Fill in the object from a name like MEME_<number>_<name>_.... False for any other name."""
    if match := _FILE_NAME.match(PurePath(file_name).stem):
        meta.values.update(OBJECT_ID=match[1], OBJECT_NAME=match[2])
    return match is not None


def name_apart(meta: Block, file_name: str, drafts: list[SegmentDraft]) -> Caveat:
    """Name the object after its file, with a designator that only the same states can have.

    Two operators may both send `ephemeris.e`, and `25544.e` need not be of object 25544.
    """
    digest = hashlib.sha256()
    for draft in drafts:
        table = np.frombuffer(draft.states).reshape(-1, STATE.stop)
        digest.update(np.delete(table, LINE, axis=1).tobytes())
    stem = PurePath(file_name).stem
    meta.values.update(OBJECT_NAME=stem, OBJECT_ID=f"{stem}~{digest.hexdigest()[:8]}")
    text = (
        "The file does not name its object, so it is called after the file and counts as an "
        "object of its own. No other file updates it, and no satellite's settings apply to it. "
        "To say which object it is, name the file like MEME_<number>_<name>_..."
    )
    return Caveat("object-unnamed", text)
