"""Every format that pcdesk reads. A new one is a reader and a line here."""

from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple

from pcdesk.formats import opm
from pcdesk.formats.cdm import json, kvn, sheet, xml
from pcdesk.formats.elements import read as elements
from pcdesk.formats.ocm import read as ocm
from pcdesk.formats.oem import itc
from pcdesk.formats.oem import kvn as oem_kvn
from pcdesk.formats.oem import xml as oem_xml
from pcdesk.formats.syntax import signs
from pcdesk.formats.syntax.fields import Field
from pcdesk.formats.syntax.kvn_lines import kvn_fields
from pcdesk.formats.syntax.xml_elements import xml_fields
from pcdesk.formats.tables import stk, us_operator

Kind = Literal["cdm", "oem", "elements", "opm", "aem", "kelvins", "unknown"]


class Format(NamedTuple):
    kind: Kind
    syntax: str  # no two formats of one kind share it
    recognises: Callable[[str], bool]  # from the file's first characters
    parse: Callable[[str, str], Any]  # from the text and the file's name; raises Refusal


def _ccsds(kind: Kind, syntax: str, parse: Callable[[str], Any]) -> Format:
    """A message that names its own kind, and whose reader does not need the file's name."""
    recognises = signs.announces(kind, syntax)
    return Format(kind, syntax, recognises, lambda text, _: parse(text))


def _aem(fields: Iterator[Field]) -> Any:
    from pcdesk.formats import aem  # it loads SciPy, which no other reader needs

    return aem.parse(fields)


# The first that recognises a file reads it. CDMs come first, so that no other format takes one.
FORMATS = {
    (each.kind, each.syntax): each
    for each in (
        _ccsds("cdm", "kvn", kvn.drafts),
        _ccsds("cdm", "xml", xml.drafts),
        _ccsds("cdm", "json", json.drafts),
        _ccsds("oem", "kvn", oem_kvn.parse),
        _ccsds("oem", "xml", lambda text: oem_xml.parse(xml_fields(text, "oem"))),
        _ccsds("opm", "kvn", lambda text: opm.parse(kvn_fields(text))),
        _ccsds("opm", "xml", lambda text: opm.parse(xml_fields(text, "opm"))),
        _ccsds("aem", "kvn", lambda text: _aem(kvn_fields(text))),
        _ccsds("aem", "xml", lambda text: _aem(xml_fields(text, "aem"))),
        Format("cdm", "csv", sheet.recognises, lambda text, _: sheet.drafts(text)),
        Format("oem", "ocm", ocm.recognises, ocm.parse),
        Format("oem", "stk", stk.recognises, stk.parse),
        Format("oem", "us-operator", us_operator.recognises, us_operator.parse),
        Format("elements", "any", elements.recognises, elements.parse),
        Format("kelvins", "csv", signs.is_kelvins, lambda _text, _name: None),
        Format("oem", "itc", itc.recognises, itc.parse),
    )
}
