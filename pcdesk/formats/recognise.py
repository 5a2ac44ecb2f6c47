"""What a file holds and in which syntax, from how it begins."""

import os

from pcdesk.formats.catalog import FORMATS, Kind
from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.syntax import signs
from pcdesk.formats.unwrap.quotes import unquoted

Syntax = str  # as in the catalogue, or "none" if the content is not what the name says

GZIP_MARK = b"\x1f\x8b\x08"
ARCHIVE_MARKS = (b"PK\x03\x04", b"PK\x05\x06", GZIP_MARK)
PROSE = (".md", ".rst", ".html", ".py")
_KINDS: dict[str, Kind] = {"cdm": "cdm", "oem": "oem", "opm": "opm", "aem": "aem"}
_SQLITE_MARKS = (b"SQLite format 3\0", b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83")
_MAY_BE_DATA = ("", ".txt", ".xml", ".json", ".csv")


def recognise(name: str, text: str) -> tuple[Kind, Syntax]:
    """The name matters only where the content is no message: then `x.cdm` is a damaged one."""
    head = text[:HEAD_CHARS].lstrip()
    if (version := signs.VERSION.match(head)) is not None:
        return _KINDS[version[1].lower()], "kvn"
    suffix = os.path.splitext(name)[1].lower()
    if suffix not in PROSE and (recognised := _by_content(unquoted(head).lstrip())):
        return recognised
    if suffix[1:] in _KINDS:
        return _KINDS[suffix[1:]], "none"
    xml_stub = head.startswith("<?") and head.count("<") <= 2 and not head.rstrip().endswith("/>")
    barely_begun = xml_stub or "CCSDS_CDM_VERS".startswith(head.rstrip())
    if suffix == ".kvn" or (barely_begun and suffix in _MAY_BE_DATA):
        return "cdm", "none"
    return "unknown", "none"


def is_database(head: bytes) -> bool:
    """Whether these bytes begin an SQLite file or its log, even one with a spoiled header."""
    return head.startswith(_SQLITE_MARKS) or (b"\0" in head and b"CREATE TABLE " in head)


def _by_content(head: str) -> tuple[Kind, Syntax] | None:
    for each in FORMATS.values():
        if each.recognises(head):
            return each.kind, each.syntax
    if fragment := signs.fragment(head):
        return _KINDS[fragment[0]], fragment[1]
    return None
