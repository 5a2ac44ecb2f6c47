"""The signs by which the beginning of a file shows a CCSDS message or one of its relatives."""

import re
from collections.abc import Callable
from functools import lru_cache

from pcdesk.formats.syntax.csv_rows import find_header

VERSION = re.compile(r"^[ \t]*CCSDS_(CDM|OEM|OPM|AEM)_VERS[ \t]*(?:=|\Z)", re.M | re.I)
FLAT_TAG = re.compile(r"<(?:[\w.-]++:)?SAT_?1_")
_ROOT = re.compile(r"<(?:[\w.-]++:)?(cdm|oem|opm|aem)(?:[\s>]|\Z)", re.I)
_ROOT_BELOW_TEXT = re.compile(
    r"^[ \t]*+(?:<[^<>\n]*+>){0,4}?<(?:[\w.-]++:)?(cdm|oem|opm|aem)\s[^<>]*(?:CCSDS_|version=)",
    re.M,
)
_JSON_START = re.compile(r"\{|\[(?![A-Za-z])")  # a title like "[EXTERNAL] Update" begins no list
_JSON_BELOW_TEXT = re.compile(r'^[ \t\[]*\{\s*"', re.M)
_JSON_FIELD = re.compile(
    r'"(?:(?:CCSDS|TRACSS)_CDM_VERS|cdmAsXml|tracssCdms|CDM_ID|SAT_?1_(?:X|ID|OBJECT_DESIGNATOR))"'
    r'|"CCSDS_CDM_VERS\s*=|(?:<|\\u003c)cdm[\s>]',
    re.I,
)
# These lines identify a message whose beginning is lost.
_FRAGMENTS = (
    ("cdm", re.compile(r"^[ \t]*<?(?:MISS_DISTANCE|OBJECT_DESIGNATOR|CN_N)\s*(?:=|>|units)", re.M)),
    ("aem", re.compile(r"^[ \t]*(?:ATTITUDE_TYPE[ \t]*=|DATA_STOP)", re.M)),
    ("oem", re.compile(r"^[ \t]*(?:META|COVARIANCE)_(?:START|STOP)[ \t]*$", re.M)),
)
_OTHER_MESSAGE = re.compile(r"^[ \t]*CCSDS_[A-Z]{3}_VERS[ \t]*=", re.M)


def announces(kind: str, syntax: str) -> Callable[[str], bool]:
    """A test of whether the first message in a file's head is of this kind and syntax."""
    return lambda head: _announced(head) == (kind, syntax)


def fragment(head: str) -> tuple[str, str] | None:
    """The kind and syntax of a message whose beginning is lost."""
    if not _OTHER_MESSAGE.search(head):
        for kind, sign in _FRAGMENTS:
            if sign.search(head):
                return kind, "xml" if head.startswith("<") else "kvn"
    return None


def is_xml(head: str) -> bool:
    return head.startswith("<") or _ROOT_BELOW_TEXT.search(head) is not None


def is_flat_xml(head: str) -> bool:
    """Whether the objects' fields are tags like <SAT1_X>, with no segments around them."""
    return "segment>" not in head and FLAT_TAG.search(head) is not None


def is_kelvins_header(names: list[str]) -> bool:
    return "EVENT_ID" in names and "TIME_TO_TCA" in names


def is_kelvins(head: str) -> bool:
    return find_header(head, is_kelvins_header) is not None


@lru_cache(maxsize=1)  # several lines of the catalogue ask about the same head
def _announced(head: str) -> tuple[str, str] | None:
    if head.startswith("<") and (root := _ROOT.search(head)):
        return root[1].lower(), "xml"
    if _JSON_START.match(head) and _JSON_FIELD.search(head):
        return "cdm", "json"
    if version := VERSION.search(head):
        return version[1].lower(), "kvn"
    if root := _ROOT_BELOW_TEXT.search(head):
        return root[1].lower(), "xml"
    if _JSON_BELOW_TEXT.search(head) and _JSON_FIELD.search(head):
        return "cdm", "json"
    return ("cdm", "xml") if is_flat_xml(head) else None
