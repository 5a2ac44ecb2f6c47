"""Modified ITC, the text format of SpaceX's public ephemerides."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.conventions import frame_named
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import SegmentDraft, frame_code
from pcdesk.formats.syntax.fields import Block, read_numbers, read_time

_EPOCH = re.compile(r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.ASCII)
_FILE_NAME = re.compile(r"MEME_(\d+)_([^_]+)", re.I)
_HEADER_TIME = r"[ \t]*:[ \t]*(\d{4}-[-\d]+[ T][\d:.]+)"
_CREATED = re.compile("created" + _HEADER_TIME, re.I)
_STOP = re.compile("ephemeris_stop" + _HEADER_TIME, re.I)

_Line = tuple[int, list[str]]


def parse(text: str, file_name: str) -> Ephemeris:
    caveats: list[Caveat] = []
    header, meta = Block("the header", 1), _metadata(file_name, caveats)
    lines = [(n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.split())]
    first = next((i for i, (_, words) in enumerate(lines) if _EPOCH.fullmatch(words[0])), None)
    if first is None:
        raise Refusal(lines[-1][0], "the file ends before its first state: it is cut short")
    frame = None
    for number, words in lines[:first]:
        line = " ".join(words)
        if match := _CREATED.search(line):
            header.put("CREATION_DATE", match[1], "", number)
        if match := _STOP.search(line):
            meta.put("STOP_TIME", match[1], "", number)
        if len(words) == 1 and frame_named(words[0]):
            frame = frame_code(words[0], number)
        elif ":" not in line and not line.startswith("#"):
            raise Refusal(number, f"expected a header line, UVW or a state, found {quoted(line)}")
    draft = SegmentDraft(meta)
    for state, *rows in _records(lines[first:]):
        _add(draft, state, rows, frame)
    _check_ending(text, lines[-1])
    return build(header, [draft], caveats)


def _metadata(file_name: str, caveats: list[Caveat]) -> Block:
    """Only the file's name says which object it is, and in which frame."""
    meta = Block("the header", 1)
    meta.values.update(CENTER_NAME="EARTH", REF_FRAME="EME2000", TIME_SYSTEM="UTC")
    stem = PurePath(file_name).stem
    if match := _FILE_NAME.match(stem):
        meta.values.update(OBJECT_ID=match[1], OBJECT_NAME=match[2])
    else:
        meta.values.update(OBJECT_NAME=stem)
        text = (
            "The file's name is not like MEME_<number>_<name>_..., so it names no object or "
            "frame. The states are taken as EME2000."
        )
        # The format itself is in EME2000, so only a name that says otherwise is a doubt.
        named = {frame_named(word) for word in re.split(r"[-_ .]", stem)}
        doubt = not named.isdisjoint(("ITRF", "TEME", "TOD"))
        caveats.append(Caveat("frame-assumed", text, doubt=doubt))
    return meta


def _records(lines: list[_Line]) -> Iterator[list[_Line]]:
    """Each record is a state and three lines of covariance, unless the file has states alone."""
    size = 1 if len(lines) > 1 and _EPOCH.fullmatch(lines[1][1][0]) else 4
    for start in range(0, len(lines), size):
        if start + size > len(lines):
            raise Refusal(lines[-1][0], "the file ends in the middle of a record: it is cut short")
        yield lines[start : start + size]


def _add(draft: SegmentDraft, state: _Line, rows: list[_Line], frame: int | None) -> None:
    for index, (number, words) in enumerate([state, *rows]):
        if len(words) != 7:
            raise Refusal(number, f"every line has 7 numbers, but this has {len(words)}")
        if (_EPOCH.fullmatch(words[0]) is None) != (index > 0):
            expected = "a line of covariance" if index else "a time like 2026031120000.000"
            raise Refusal(number, f"expected {expected}, found {quoted(words[0])}")
    number, (epoch, *terms) = state
    time = read_time(_EPOCH.sub(r"\1-\2T\3:\4:\5", epoch), "UTC", number, "the epoch")
    draft.states.extend([time, number, *read_numbers(terms, number, "a term of the state")])
    if rows:
        if frame is None:
            raise Refusal(rows[0][0], "the header does not give the covariance's frame (UVW)")
        draft.covs.extend([time, rows[0][0], frame])
    for number, words in rows:
        draft.covs.extend(read_numbers(words, number, "a term of the covariance"))


def _check_ending(text: str, last: _Line) -> None:
    """The numbers have one width, so a shorter one at the very end has lost its exponent."""
    number, words = last
    widths = [len(word.lstrip("+-")) for word in words]
    if not text[-1].isspace() and len(set(widths[:-1])) == 1 and widths[-1] < widths[0]:
        raise Refusal(number, "the file ends in the middle of a number: it is cut short")
