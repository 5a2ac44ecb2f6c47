"""Orbit mean-elements messages (CCSDS 502.0) in KVN, XML, JSON and CSV."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.conventions import check_centre, frame_named, read_time_system
from pcdesk.formats.elements.element_set import ElementSet, check_type, checked
from pcdesk.formats.elements.tle import catalogue_number
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax import csv_rows
from pcdesk.formats.syntax.fields import Block, Field
from pcdesk.formats.syntax.kvn_lines import keyword, split_unit
from pcdesk.formats.syntax.xml_elements import message_fields, xml_messages
from pcdesk.formats.text import LineCounter

Outcomes = Iterator[ElementSet | Refusal]

KVN_START = re.compile(r"^[ \t>]*+CCSDS_OMM_VERS[ \t]*=", re.M | re.I)
_FIGURES = re.compile(r"\d{4}-\d|\d\.\d")
_TITLE = "the element set"
_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
_KEYS = ("MEAN_MOTION", "ECCENTRICITY", *_ANGLES, "BSTAR")
_UNITS = ("rev/day", "", "deg", "deg", "deg", "deg", "1/ER")
_THEORIES = ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE")
# An object with no other inside it. The bounds keep the search quick on any text.
_FLAT_OBJECT = re.compile(r'\{(?=\s*+")(?:[^{}"]++|"(?:[^"\\\n]++|\\.){0,200}+"){1,999}+\}')
_JSON_KEY = re.compile(r'"(?:EPOCH|MEAN_MOTION|NORAD_CAT_ID|OBJECT_NAME)"', re.I)
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=list, strict=False
)
_WITH_FRACTION = re.compile(r":\d\d:\d\d\.\d")
_ROUNDED = Caveat(
    "digits-lost",
    "Its epoch or its mean motion has few digits. If a spreadsheet rounded them, the position may "
    "be hundreds of kilometres off: use the file as it was sent.",
    doubt=True,
)


def is_header(names: list[str]) -> bool:
    return "MEAN_MOTION" in names and "EPOCH" in names


def from_kvn(text: str) -> Outcomes:
    lines = LineCounter(text)
    starts = [match.start() for match in KVN_START.finditer(text)]
    if "MEAN_MOTION" in text[: starts[0]]:
        yield Refusal(1, "an element set has lost its beginning, the line CCSDS_OMM_VERS")
    for start, stop in zip(starts, [*starts[1:], len(text)], strict=True):
        line = lines.at(start)
        yield _outcome(_block, _kvn_fields(text[start:stop], line), line)


def from_xml(text: str) -> Outcomes:
    for message in xml_messages(text, "omm"):
        if isinstance(message, Refusal):
            yield message
        else:
            yield _outcome(_block, message_fields(message), message.line)


def from_csv(text: str, header: csv_rows.Header) -> Outcomes:
    for key in (*_KEYS, "EPOCH", "NORAD_CAT_ID"):
        if header.names.count(key) > 1:
            raise Refusal(header.line, f"two columns are named {key}")
    for row in csv_rows.rows(text, header, _is_prose):
        if isinstance(row, Refusal):
            yield row
        else:
            line, cells = row
            yield _outcome(Block.of_row, _TITLE, line, dict(zip(header.names, cells, strict=True)))


def _is_prose(_line: int, cells: list[str]) -> bool:
    """A title or a signature. What is left of a row would have a date or a decimal number."""
    return len(cells) <= 3 and not _FIGURES.search(" ".join(cells))


def from_json(text: str) -> Outcomes:
    """The records are cut out before parsing, so that a damaged one does not hide the next."""
    lines, end = LineCounter(text), 0
    for record in _FLAT_OBJECT.finditer(text):
        if lost := _JSON_KEY.search(text, end, record.start()):
            yield Refusal(lines.at(lost.start()), "the JSON is not a flat record of elements")
        if _JSON_KEY.search(record[0]):
            yield _outcome(_json_block, record[0], lines.at(record.start()))
        end = record.end()
    is_list, rest = text[: text.find("{")].rstrip().endswith("["), text[end:]
    is_open = (is_list and "]" not in rest) or rest.count("{") > rest.count("}")
    if is_open or _JSON_KEY.search(rest):
        yield Refusal(lines.at(end), "the JSON is damaged or cut short after this point")


def _outcome(make_block: Callable[..., Block], *arguments: Any) -> ElementSet | Refusal:
    try:
        return _element_set(make_block(*arguments))
    except Refusal as refusal:
        return refusal


def _kvn_fields(text: str, first_line: int) -> Iterator[Field]:
    """Other lines are passed over. If one was a keyword that is needed, that is then missed."""
    lines = text.split("\n")
    for index, line in enumerate(lines):
        spelling, equals, rest = line.lstrip(" \t>").partition("=")
        if equals and (key := keyword(spelling)):
            if index == len(lines) - 1 and key in _KEYS:
                cause = f"the file ends in {key} with no line end, so it may be cut short"
                raise Refusal(first_line + index, cause)
            yield key, *split_unit(rest), first_line + index


def _block(fields: Iterable[Field], line: int) -> Block:
    block = Block(_TITLE, line)
    for field in fields:
        if field[0] != "COMMENT":
            block.put(*field)
    return block


def _json_block(record: str, line: int) -> Block:
    try:
        pairs = _DECODER.decode(record)
    except (json.JSONDecodeError, RecursionError):
        raise Refusal(line, "the record is not valid JSON") from None
    texts = [(key.upper(), value.strip()) for key, value in pairs if isinstance(value, str)]
    if len(values := dict(texts)) == len(texts):
        return Block.of_row(_TITLE, line, values)
    return _block(((key, value, "", line) for key, value in texts), line)


def _element_set(block: Block) -> ElementSet:
    _check_theory(block)
    # CelesTrak's JSON and CSV leave out the frame, the time system and the theory.
    scale = read_time_system(block) if block.stated("TIME_SYSTEM") else "UTC"
    epoch, numbers = block.time("EPOCH", scale), block.numbers(_KEYS, _UNITS)
    caveats = []
    if round(numbers[0], 4) == numbers[0] or not _WITH_FRACTION.search(block.values["EPOCH"]):
        caveats.append(_ROUNDED)
    if decay := block.stated("DECAY_DATE") or block.stated("USER_DEFINED_DECAY_DATE"):
        text = f"The catalogue gives {quoted(decay)} as the date on which it decayed."
        caveats.append(Caveat("object-decayed", text, doubt=True))
    fields: tuple[Any, ...] = (*_identity(block), block.line, epoch, *numbers, tuple(caveats))
    return checked(ElementSet(*fields))


def _check_theory(block: Block) -> None:
    theory = block.stated("MEAN_ELEMENT_THEORY")
    if theory and theory.upper() not in _THEORIES:
        cause = f"MEAN_ELEMENT_THEORY is {quoted(theory)}; only elements for SGP4 are read"
        raise block.refusal("MEAN_ELEMENT_THEORY", cause)
    kind = "4" if block.stated("BTERM") or block.stated("AGOM") else block.stated("EPHEMERIS_TYPE")
    check_type(kind or "", block.lines.get("EPHEMERIS_TYPE", block.line))
    check_centre(block, "CENTER_NAME")
    if (frame := block.stated("REF_FRAME")) and frame_named(frame) != "TEME":
        raise block.refusal("REF_FRAME", f"REF_FRAME is {quoted(frame)}, but SGP4 works in TEME")


def _identity(block: Block) -> tuple[str, str]:
    """Name and designator. Many objects are named UNKNOWN, so their numbers name them."""
    name, launch = (_label(block, key) for key in ("OBJECT_NAME", "OBJECT_ID"))
    designator = launch or name
    if stated := block.stated("NORAD_CAT_ID"):
        designator = catalogue_number(re.sub(r"\.0+$", "", stated)) or ""
        if not 0 < len(designator) <= 9:
            cause = f"NORAD_CAT_ID is {quoted(stated)}, which is not a number of up to nine digits"
            raise block.refusal("NORAD_CAT_ID", cause)
    if not designator:
        raise Refusal(block.line, "the element set has no NORAD_CAT_ID, OBJECT_ID or OBJECT_NAME")
    return name or designator, designator


def _label(block: Block, key: str) -> str:
    text = block.stated(key) or ""
    # JSON can hold half of a surrogate pair, which could not be stored.
    return "" if text.upper() == "UNKNOWN" else text.encode(errors="replace").decode()
