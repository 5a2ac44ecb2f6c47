"""Every format that pcdesk reads. A new one is a reader and a line here."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from pcdesk.formats.elements import read as elements
from pcdesk.formats.ocm import read as ocm
from pcdesk.formats.tables import stk, us_operator

Kind = Literal["cdm", "oem", "elements", "opm", "aem", "kelvins", "unknown"]


class Format(NamedTuple):
    name: str
    kind: Kind
    recognises: Callable[[str], bool]  # from the file's first characters
    parse: Callable[[str, str], Any]  # from the text and the file's name; raises Refusal


FORMATS = {
    each.name: each
    for each in (
        Format("OCM", "oem", ocm.recognises, ocm.parse),
        Format("STK ephemeris", "oem", stk.recognises, stk.parse),
        Format("US operator ephemeris", "oem", us_operator.recognises, us_operator.parse),
        Format("element sets", "elements", elements.recognises, elements.parse),
    )
}
