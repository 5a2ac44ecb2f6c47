"""Recognises a file of element sets, and reads each set by itself."""

import re
from collections.abc import Callable
from functools import partial

from pcdesk.formats.elements import omm, tle
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.errors import Refusal
from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.syntax.csv_rows import find_header

_XML = re.compile(r"<(?:[\w.-]++:)?(?:omm|OMM)[\s>]")
_JSON = re.compile(r'"MEAN_MOTION"\s*:', re.I)
_JSON_START = re.compile(r'^[ \t\[]*+\{\s*+"', re.M)
# Another message may quote an element set, and is then still that message.
_OTHER_MESSAGE = re.compile(
    r'_(?:CDM|OEM|OPM|OCM|AEM)_VERS|<(?:\w++:)?(?:cdm|oem|opm|ocm|aem)[\s>]|"TCA"|MISS_DISTANCE'
)


def recognises(head: str) -> bool:
    return _reader(head) is not None and not _OTHER_MESSAGE.search(head)


def parse(text: str, name: str) -> list[ElementSet | Refusal]:
    """Every record in order, so a bad one costs only itself. Raises Refusal if there is none."""
    body = text.lstrip()
    reader = _reader(text[: len(text) - len(body) + HEAD_CHARS]) or _reader(body[:HEAD_CHARS])
    outcomes = list(reader(text)) if reader else []
    if not outcomes:
        raise Refusal(1, "the file holds no element sets")
    return outcomes


def _reader(head: str) -> Callable[[str], omm.Outcomes] | None:
    if "mean" in head.lower():  # the searches below would slow the reading of every other file
        if _XML.search(head):
            return omm.from_xml
        if _JSON.search(head) and _JSON_START.search(head):
            return omm.from_json
        if omm.KVN_START.search(head):
            return omm.from_kvn
        if header := find_header(head, omm.is_header):
            return partial(omm.from_csv, header=header)
    elif head.lstrip().startswith("CCSDS_OMM_VERS") and omm.KVN_START.search(head):
        return omm.from_kvn
    return tle.element_sets if tle.MARK.search(head) else None
