"""CDMs as one flat record each, the way Space-Track and TraCSS lay out JSON, CSV and XML."""

import re
from collections.abc import Iterable

from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.cdm.keywords import VERSION
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.kvn_lines import split_unit
from pcdesk.formats.syntax.memo import Memo

_OBJECT_PREFIX = re.compile(r"(?:SAT|OBJECT)_?([12])_(?=.)", re.I)
_SPACED_TIME = re.compile(r"\d{4}[-/]\d\d[-/]\d\d \d\d:\d\d")
# A field of Space-Track's public summary is kept under its own name and this CCSDS keyword.
_SUMMARY_HEADER = {
    "CDM_ID": "MESSAGE_ID",
    "CREATED": "CREATION_DATE",
    "MIN_RNG": "MISS_DISTANCE",
    "PC": "COLLISION_PROBABILITY",
}
_SUMMARY_OBJECT = {"ID": "OBJECT_DESIGNATOR", "NAME": "OBJECT_NAME"}


def is_header(names: list[str]) -> bool:
    """A header names the CDM's version, or a field that identifies or places each object."""
    if VERSION in names or "TRACSS_CDM_VERS" in names:
        return len(names) > 2
    marks = ("ID", "OBJECT_DESIGNATOR", "X")
    objects = {number for number, key in map(PLACES.__getitem__, names) if key in marks}
    return len(names) > 2 and objects >= {1, 2}


def draft_of(fields: Iterable[tuple[str, str, int]], first_line: int, raw: str) -> Draft:
    """Makes a draft from the name, value and line of each field of a record."""
    draft = Draft(raw, first_line)
    suffixed = []
    for name, value, line in fields:
        number, key = PLACES[name]
        block = draft.object(number, line) if number else draft.header
        if key.startswith("COMMENT"):
            _add_comment(block, key, value)
        elif key.endswith(("_UNIT", "_UNITS", "_FRACTION")):
            suffixed.append((block, key, value, line))
        elif key:
            value, unit = split_unit(value) if "[" in value else (value, "")
            if value[10:11] == " " and _SPACED_TIME.match(value):
                value = value.replace(" ", "T", 1).replace("/", "-", 2)
            draft.put(block, key, value, unit, line)
    for block, key, value, line in suffixed:
        if not _attach(block, key, value):
            draft.put(block, key, value, "", line)
    _add_standard_keywords(draft)
    return draft


def _place(name: str) -> tuple[int, str]:
    """The object that a field belongs to, 0 for the header, and its keyword."""
    name = re.sub(r"[^A-Z0-9_]+", "_", name.strip().upper())
    prefix = _OBJECT_PREFIX.match(name)
    return (int(prefix[1]), name[prefix.end() :]) if prefix else (0, name)


PLACES = Memo(_place)


def _add_comment(block: Block, key: str, value: str) -> None:
    label = key.removeprefix("COMMENT").strip("_0123456789")
    for text in filter(None, map(str.strip, value.split("\n"))):
        block.comments.append(f"{label} = {text}" if label and "=" not in text else text)


def _attach(block: Block, key: str, value: str) -> bool:
    """Join a unit, or a time's milliseconds, to the field that it belongs to."""
    owner, _, suffix = key.rpartition("_")
    if owner not in block.values:
        return False
    if suffix != "FRACTION":
        if value:
            block.units.setdefault(owner, value.strip("[]"))
        return True
    if value.isdecimal() and re.search(r":\d\d:\d\d$", block.values[owner]):
        block.values[owner] += "." + value.zfill(3 if len(value) <= 3 else 6)
        return True
    return False


def _add_standard_keywords(draft: Draft) -> None:
    _copy(draft.header, {"TRACSS_CDM_VERS": VERSION})
    if "MIN_RNG" in draft.header.values:
        _copy(draft.header, _SUMMARY_HEADER)
        draft.header.values.setdefault("ORIGINATOR", "CSpOC")
        for block in draft.objects.values():
            _copy(block, _SUMMARY_OBJECT)


def _copy(block: Block, names: dict[str, str]) -> None:
    for own, standard in names.items():
        if own in block.values and standard not in block.values:
            block.put(standard, block.values[own], block.units.get(own, ""), block.lines[own])
