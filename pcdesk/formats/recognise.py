"""What a file holds and in which syntax, from how it begins."""

import os
import re

from pcdesk.formats.catalog import FORMATS, Kind
from pcdesk.formats.cdm import flat
from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.syntax.csv_rows import find_header

Syntax = str  # "kvn", "xml", "json", "csv", "itc", "none", or a name in FORMATS

GZIP_MARK = b"\x1f\x8b\x08"
ARCHIVE_MARKS = (b"PK\x03\x04", b"PK\x05\x06", GZIP_MARK)
PROSE = (".md", ".rst", ".html", ".py")
_KINDS: dict[str, Kind] = {"cdm": "cdm", "oem": "oem", "opm": "opm", "aem": "aem"}
_VERSION = re.compile(r"^[ \t]*CCSDS_(CDM|OEM|OPM|AEM)_VERS[ \t]*(?:=|\Z)", re.M | re.I)
_ROOT = re.compile(r"<(?:[\w.-]++:)?(cdm|oem|opm|aem)(?:[\s>]|\Z)", re.I)
_ROOT_BELOW_TEXT = re.compile(r"^[ \t]*<(cdm|oem|opm|aem)\s[^<>]*CCSDS_", re.M)
_JSON_BELOW_TEXT = re.compile(r'^[ \t\[]*\{\s*"', re.M)
_JSON_FIELD = re.compile(
    r'"(?:(?:CCSDS|TRACSS)_CDM_VERS|cdmAsXml|tracssCdms|CDM_ID|SAT_?1_(?:X|ID|OBJECT_DESIGNATOR))"'
    r'|"CCSDS_CDM_VERS\s*=|(?:<|\\u003c)cdm[\s>]',
    re.I,
)
_ITC = re.compile(
    r"^[ \t]*(?:ephemeris_start[ \t]*:|\d{13}\.\d+(?:[ \t]+[-+.\deE]+){6})", re.M | re.I
)
# These lines identify a message whose beginning is lost.
_FRAGMENTS: tuple[tuple[Kind, re.Pattern[str]], ...] = (
    ("cdm", re.compile(r"^[ \t]*<?(?:MISS_DISTANCE|OBJECT_DESIGNATOR|CN_N)\s*(?:=|>|units)", re.M)),
    ("aem", re.compile(r"^[ \t]*(?:ATTITUDE_TYPE[ \t]*=|DATA_STOP)", re.M)),
    ("oem", re.compile(r"^[ \t]*(?:META|COVARIANCE)_(?:START|STOP)[ \t]*$", re.M)),
)
_OTHER_MESSAGE = re.compile(r"^[ \t]*CCSDS_[A-Z]{3}_VERS[ \t]*=", re.M)
_SQLITE_MARKS = (b"SQLite format 3\0", b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83")
_MAY_BE_DATA = ("", ".txt", ".xml", ".json", ".csv")


def recognise(name: str, text: str) -> tuple[Kind, Syntax]:
    """The name matters only where the content is no message: then `x.cdm` is a damaged one."""
    head = text[:HEAD_CHARS].lstrip()
    if (version := _VERSION.match(head)) is not None:
        return _KINDS[version[1].lower()], "kvn"
    suffix = os.path.splitext(name)[1].lower()
    if suffix not in PROSE and (recognised := _by_content(head)):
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


def is_kelvins_header(names: list[str]) -> bool:
    return "EVENT_ID" in names and "TIME_TO_TCA" in names


def _by_content(head: str) -> tuple[Kind, Syntax] | None:
    for each in FORMATS.values():
        if each.recognises(head):
            return each.kind, each.name
    if head.startswith("<") and (root := _ROOT.search(head)):
        return _KINDS[root[1].lower()], "xml"
    if head.startswith(("{", "[")) and _JSON_FIELD.search(head):
        return "cdm", "json"
    if version := _VERSION.search(head):
        return _KINDS[version[1].lower()], "kvn"
    if root := _ROOT_BELOW_TEXT.search(head):
        return _KINDS[root[1].lower()], "xml"
    if _JSON_BELOW_TEXT.search(head) and _JSON_FIELD.search(head):
        return "cdm", "json"
    if find_header(head, flat.is_header):
        return "cdm", "csv"
    if find_header(head, is_kelvins_header):
        return "kelvins", "csv"
    if _ITC.search(head):
        return "oem", "itc"
    if not _OTHER_MESSAGE.search(head):
        for kind, fragment in _FRAGMENTS:
            if fragment.search(head):
                return kind, "xml" if head.startswith("<") else "kvn"
    return None
