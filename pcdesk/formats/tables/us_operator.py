"""The formats in which operators send the US Space Force their states: NASA, the JSpOC report
(Generic On-Orbit) and UTC. They differ only in their headers and in how they write a time."""

import re

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.conventions import plain_designator
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.oem import free_header
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import SegmentDraft
from pcdesk.formats.oem.edges import Line
from pcdesk.formats.oem.naming import name_apart, name_from_file
from pcdesk.formats.syntax.fields import NULLS, Block, read_numbers, read_time

_PACKED = r"(\d\d)(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*+)?)"
_CALENDAR = r"(\d{4})/(\d\d?)/(\d\d?)[ \t]++(\d\d?):(\d\d:\d\d(?:\.\d*+)?)"
_TIME = re.compile(rf"(?:{_PACKED}|{_CALENDAR})(?!\S)", re.ASCII)
_SIGN = re.compile(
    rf"^[ \t]*+(?:JSpOC Format Ephemeris Report"
    rf"|(?:{_PACKED}|{_CALENDAR})(?:[ \t]++[-+]?[.\d][-+.\deEdD]*+){{6}}[ \t]*+$)",
    re.M | re.I | re.ASCII,
)
_SPACECRAFT = re.compile(r"(?:spacecraft|satellite)(?: name| id| number)? ?[:=] ?(.+)", re.I)
_NO_NAME = NULLS | {"UNKNOWN", "TBD", "0"}
_FIRST_YEAR = 57  # of the 1900s: no orbit is older than Sputnik's


def recognises(head: str) -> bool:
    return _SIGN.search(head) is not None and free_header.in_no_message(head)


def parse(text: str, name: str) -> Ephemeris:
    caveats: list[Caveat] = []
    parts = free_header.split(text, _is_state, caveats)
    header, meta = free_header.blocks(parts.header)
    draft = SegmentDraft(meta)
    for number, words in parts.table:
        draft.states.extend(_state(number, " ".join(words)))
    free_header.check_ending(parts, 1)
    named = name_from_file(meta, name)
    _name_from_header(meta, parts.header)
    if not (meta.stated("OBJECT_NAME") or meta.stated("OBJECT_ID")):
        caveats.append(name_apart(meta, name, [draft]))
    caveats += free_header.frame_caveats(parts.header, name, named=named)
    return build(header, [draft], caveats)


def _is_state(words: list[str]) -> bool:
    """A header may have a line that is only a date."""
    return len(words) > 3 and _TIME.match(" ".join(words[:2])) is not None


def _state(number: int, line: str) -> list[float]:
    match = _TIME.match(line)
    if match is None:
        cause = "expected a time like 26031120000.000 or 2026/01/31 12:00:00.000"
        raise Refusal(number, f"{cause}, found {quoted(line)}")
    if match[1]:
        century = 19 if int(match[1]) >= _FIRST_YEAR else 20
        time = "{}{}-{}T{}:{}:{}".format(century, *match.groups()[:5])
    else:
        time = "{}-{:0>2}-{:0>2}T{:0>2}:{}".format(*match.groups()[5:])
    terms = line[match.end() :].split()
    if len(terms) != 6:
        raise Refusal(number, f"a state has 6 numbers, but this has {len(terms)}")
    state = read_numbers(terms, number, "a term of the state")
    return [read_time(time, "UTC", number, "the epoch"), number, *state]


def _name_from_header(meta: Block, lines: list[Line]) -> None:
    """The file's name comes first, but the two must not give different numbers."""
    for number, words in lines:
        match = _SPACECRAFT.fullmatch(" ".join(words))
        if match is None or (label := plain_designator(match[1])).upper() in _NO_NAME:
            continue
        key = "OBJECT_ID" if label.isdecimal() else "OBJECT_NAME"
        known = plain_designator(meta.values.setdefault(key, label))
        if label.isdecimal() and known != label:
            cause = f"this line names object {quoted(label)}, but the file's name or an earlier"
            raise Refusal(number, f"{cause} line names {quoted(known)}")
