"""Modified ITC, the text format of SpaceX's public ephemerides."""

import re
from pathlib import PurePath

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.conventions import LOCAL_FRAMES, frame_named
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem import free_header
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import SegmentDraft, frame_code
from pcdesk.formats.oem.edges import Line
from pcdesk.formats.oem.naming import name_apart, name_from_file
from pcdesk.formats.syntax.fields import read_numbers, read_time
from pcdesk.formats.unwrap.mail import BODY_NAME

_EPOCH = re.compile(r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.ASCII)
_SIGN = re.compile(
    r"^[ \t]*+(?:ephemeris_start[ \t]*:|\d{13}\.\d+(?:[ \t]++[-+.\deE]++){6})", re.M | re.I
)


def recognises(head: str) -> bool:
    return _SIGN.search(head) is not None and free_header.in_no_message(head)


def parse(text: str, name: str) -> Ephemeris:
    caveats: list[Caveat] = []
    parts = free_header.split(text, _is_state, caveats)
    header, meta = free_header.blocks(parts.header)
    if not (named := name_from_file(meta, name)):
        meta.values.update(OBJECT_NAME=PurePath(name).stem)
    frame, other_lines = _covariance_frame(parts.header)
    caveats += free_header.frame_caveats(other_lines, name, named=named)
    draft, lines = SegmentDraft(meta), parts.table
    # Each record is a state and three lines of covariance, unless the file has states alone.
    size = 1 if len(lines) > 1 and _is_state(lines[1][1]) else 4
    for start in range(0, len(lines), size):
        if start + size > len(lines):
            raise Refusal(lines[-1][0], "the file ends in the middle of a record: it is cut short")
        _add(draft, lines[start], lines[start + 1 : start + size], frame)
    if size == 1:  # then a frame on a line of its own can only be that of the states
        caveats += free_header.frame_caveats(parts.header, name, named=True)
    free_header.check_ending(parts, size)
    if not named and PurePath(name).name == BODY_NAME:  # every mail's body has this name
        caveats.append(name_apart(meta, name, [draft]))
    return build(header, [draft], caveats)


def _is_state(words: list[str]) -> bool:
    return _EPOCH.fullmatch(words[0]) is not None


def _covariance_frame(header: list[Line]) -> tuple[int | None, list[Line]]:
    """The last frame that stands alone on a line, and the header's other lines."""
    alone = [(n, words[0]) for n, words in header if len(words) == 1 and frame_named(words[0])]
    if not alone:
        return None, header
    number, word = alone[-1]
    others = [line for line in header if line[0] != number]
    for other, words in others:
        local = free_header.frames_in(" ".join(words)).intersection(LOCAL_FRAMES)
        if local - {frame_named(word)}:
            cause = f"this line and line {number} give the covariance different frames"
            raise Refusal(other, cause)
    return frame_code(word, number), others


def _add(draft: SegmentDraft, state: Line, rows: list[Line], frame: int | None) -> None:
    for index, (number, words) in enumerate([state, *rows]):
        if len(words) != 7:
            raise Refusal(number, f"every line has 7 numbers, but this has {len(words)}")
        if _is_state(words) == (index > 0):
            expected = "a line of covariance" if index else "a time like 2026031120000.000"
            raise Refusal(number, f"expected {expected}, found {quoted(words[0])}")
    number, (epoch, *terms) = state
    time = read_time(_EPOCH.sub(r"\1-\2T\3:\4:\5", epoch), "UTC", number, "the epoch")
    draft.states.extend([time, number, *read_numbers(terms, number, "a term of the state")])
    if rows:
        if frame is None:
            cause = "no line of the header is the covariance's frame alone, such as UVW"
            raise Refusal(rows[0][0], cause)
        draft.covs.extend([time, rows[0][0], frame])
    for number, words in rows:
        draft.covs.extend(read_numbers(words, number, "a term of the covariance"))
