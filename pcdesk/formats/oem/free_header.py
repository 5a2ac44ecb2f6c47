"""What Modified ITC and the US operator formats share: free lines of text above a table of states
that is always in EME2000, UTC and km."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.conventions import frame_named
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem import edges
from pcdesk.formats.oem.edges import Line
from pcdesk.formats.syntax.fields import Block

_HEADER_TIME = r"[ \t]*:[ \t]*(\d{4}-[-\d]+[ T][\d:.]+)"
_CREATED = re.compile("created" + _HEADER_TIME, re.I)
_STOP = re.compile("ephemeris_stop" + _HEADER_TIME, re.I)
_OTHER_CLOCK = re.compile(
    r"\b(?:time|epoch)s?(?:[ _]?(?:system|scale))?(?: are| is| in|\W){1,6}(TAI|GPS|TT|TD[BT]|UT1)\b"
    r"|\b(TAI|GPS|TT|TD[BT]|UT1) time\b",
    re.I,
)
_OTHER_FRAME = re.compile(
    r"\b(?:(?:true|mean)[- _]?of[- _]?date|earth[- _]?fixed|(?:frame|system)\W{1,4}MOD)\b", re.I
)
_MESSAGE = re.compile(r"CCSDS_[A-Z]{3}_VERS|META_STOP", re.I)


class Parts(NamedTuple):
    header: list[Line]
    table: list[Line]
    ends_open: bool  # no line end follows the table, or other text does


def in_no_message(head: str) -> bool:
    """A CCSDS message says its own frame and time system, however its lines are written."""
    return _MESSAGE.search(head) is None


def split(text: str, is_state: Callable[[list[str]], bool], caveats: list[Caveat]) -> Parts:
    lines = edges.worded_lines(text)
    first = next((i for i, (_, words) in enumerate(lines) if is_state(words)), None)
    if first is None:
        raise Refusal(lines[-1][0], "the file ends before its first state: it is cut short")
    for number, words in lines[:first]:
        line = " ".join(words)
        labelled = line[0] == "#" or (line[0].isalpha() and ":" in line)
        if not labelled and not edges.is_prose(line.rstrip("\0")):
            raise Refusal(number, f"expected a header line or a state, found {quoted(line)}")
    table = [line for line in lines[first:] if not line[1][0].startswith("#")]
    end = len(table)
    while end > 1 and edges.is_prose(" ".join(table[end - 1][1])):
        end -= 1
    while end < len(table) and re.match(r"[-+]?\.?\d", table[end][1][0]):
        end += 1
    if end < len(table):
        caveats.append(edges.left_out("below", table[end][0], " ".join(table[end][1])))
    return Parts(lines[:first], table[:end], end < len(table) or not text[-1].isspace())


def blocks(lines: list[Line]) -> tuple[Block, Block]:
    """The header and the metadata that an OEM would have, but for the object."""
    header, meta = Block("the header", 1), Block("the header", 1)
    meta.values.update(CENTER_NAME="EARTH", REF_FRAME="EME2000", TIME_SYSTEM="UTC")
    for number, words in lines:
        line = " ".join(words)
        if match := _CREATED.search(line):
            header.put("CREATION_DATE", match[1], "", number)
        if match := _STOP.search(line):
            meta.put("STOP_TIME", match[1], "", number)
        if match := _OTHER_CLOCK.search(line):
            cause = f"the header gives the time system {match[1] or match[2]}"
            raise Refusal(number, f"{cause}, but this format is in UTC: ask for an OEM")
    return header, meta


def frame_caveats(lines: list[Line], file_name: str, *, named: bool) -> list[Caveat]:
    """The format itself is in EME2000, so only words that say otherwise are a doubt."""
    for number, words in lines:
        if _names_other_frame(line := " ".join(words)):
            text = f"The states are taken as EME2000, though line {number} says {quoted(line)}."
            return [Caveat("frame-assumed", text, doubt=True)]
    stem = PurePath(file_name).stem
    if _names_other_frame(stem) or stem.startswith("MOD_"):
        text = "The states are taken as EME2000, though the file's name gives another frame."
        return [Caveat("frame-assumed", text, doubt=True)]
    if named:
        return []
    text = (
        "The file's name is not like MEME_<number>_<name>_..., so it names no object or "
        "frame. The states are taken as EME2000."
    )
    return [Caveat("frame-assumed", text)]


def frames_in(text: str) -> set[str]:
    return {frame for word in re.split(r"[\W_]+", text) if (frame := frame_named(word))}


def _names_other_frame(text: str) -> bool:
    return bool(frames_in(text) & {"ITRF", "EFG", "TEME", "TOD"} or _OTHER_FRAME.search(text))


def check_ending(parts: Parts, lines_per_record: int) -> None:
    rows = [words for _, words in parts.table[::-lines_per_record][: edges.LINES_COMPARED]]
    if parts.ends_open and edges.last_number_is_whole(rows[::-1]) is False:
        raise Refusal(parts.table[-1][0], edges.CUT_NUMBER)
