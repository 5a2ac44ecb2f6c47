"""Reads any file, recognised by its content. The functions that take a path raise InputError."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.formats import opm
from pcdesk.formats.catalog import FORMATS
from pcdesk.formats.cdm import flat, json, kvn, xml
from pcdesk.formats.cdm.build import build
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.elements.flight import sole_ephemeris
from pcdesk.formats.errors import InputError, Refusal
from pcdesk.formats.files import PathLike, Source, walk
from pcdesk.formats.message import Message, OrbitMessage
from pcdesk.formats.oem import itc
from pcdesk.formats.oem import kvn as oem_kvn
from pcdesk.formats.oem import xml as oem_xml
from pcdesk.formats.recognise import Kind, Syntax, recognise
from pcdesk.formats.syntax.kvn_lines import kvn_fields
from pcdesk.formats.syntax.xml_elements import xml_fields
from pcdesk.formats.text import check_line_lengths, decode, decode_head

T = TypeVar("T")

_CDM_READERS: dict[Syntax, Callable[[str], Iterator[Draft | Refusal]]] = {
    "kvn": kvn.drafts,
    "xml": xml.drafts,
    "json": json.drafts,
    "csv": flat.csv_drafts,
}
_NAMES: dict[Kind, str] = {
    "cdm": "a conjunction message (CDM)",
    "oem": "an ephemeris (OEM)",
    "opm": "an orbit message (OPM)",
    "aem": "an attitude ephemeris (AEM)",
    "elements": "a file of element sets (TLE or OMM)",
    "kelvins": "a Kelvins table",
}
_UNKNOWN = "this is not a CDM, an ephemeris or any other orbital data that pcdesk reads"


@dataclass(frozen=True, slots=True)
class Contents:
    kind: Kind
    messages: tuple[Message, ...] = ()
    ephemeris: Ephemeris | None = None
    orbit: OrbitMessage | None = None
    attitude: AttitudeTable | None = None
    element_sets: tuple[Any, ...] = ()
    errors: tuple[InputError, ...] = ()


def sniff(source: Source) -> Kind:
    """The kind that `read_source` would give, from the beginning of the file alone."""
    return recognise(source.name, decode_head(source.data))[0]


def read_source(source: Source) -> Contents:
    """All that the source holds, and what is wrong with the rest. Bad input never raises.

    A Kelvins table is only recognised: `kelvins.read_kelvins` reads it.
    """
    text, caveats = decode(source.data)
    kind, syntax = recognise(source.name, text)
    if kind == "cdm":
        outcomes = list(_messages(source.name, text, syntax, caveats))
        messages = tuple(message for message in outcomes if isinstance(message, Message))
        errors = tuple(error for error in outcomes if isinstance(error, InputError))
        return Contents(kind, messages, errors=errors)
    try:
        return _read_other(source.name, text, kind, syntax, caveats)
    except Refusal as refusal:
        return Contents(kind, errors=(refusal.in_file(source.name),))


def iter_messages(source: Source) -> Iterator[Message | InputError]:
    """The CDMs of a source one at a time, for a file too long to hold them all in memory."""
    text, caveats = decode(source.data)
    kind, syntax = recognise(source.name, text)
    if kind == "cdm":
        yield from _messages(source.name, text, syntax, caveats)
    else:
        yield _wrong_kind(source.name, kind, "cdm")


def read_message(raw: bytes) -> Message:
    """The message that `Message.raw` came from. Raises InputError."""
    message = next(iter_messages(Source("stored message", raw, "")))
    if isinstance(message, InputError):
        raise message
    return message


def read_cdm(path: PathLike) -> list[Message]:
    """Every message of a file, archive or folder. Raises InputError at the first bad one."""
    return [message for contents in _read_all(path, "cdm") for message in contents.messages]


def read_oem(path: PathLike) -> Ephemeris:
    """An OEM or a Modified ITC file. Raises InputError."""
    return _only(path, [contents.ephemeris for contents in _read_all(path, "oem")])


def _messages(
    name: str, text: str, syntax: Syntax, caveats: tuple[Caveat, ...]
) -> Iterator[Message | InputError]:
    draft = None
    try:
        _check_readable(text, "cdm", syntax)
        for draft in _CDM_READERS[syntax](text):
            try:
                yield draft.in_file(name) if isinstance(draft, Refusal) else build(draft, caveats)
            except Refusal as refusal:  # only this message is lost
                yield refusal.in_file(name)
        if draft is None:
            raise Refusal(1, "the file holds no messages")
    except Refusal as refusal:
        yield refusal.in_file(name)


def _read_other(
    name: str, text: str, kind: Kind, syntax: Syntax, caveats: tuple[Caveat, ...]
) -> Contents:
    _check_readable(text, kind, syntax)
    if syntax in FORMATS:
        parsed = FORMATS[syntax].parse(text, name)
        if kind == "elements":
            sets = tuple(each for each in parsed if not isinstance(each, Refusal))
            errors = tuple(each.in_file(name) for each in parsed if isinstance(each, Refusal))
            flown, errors = sole_ephemeris(name, sets, errors)
            return Contents(kind, ephemeris=flown, element_sets=sets, errors=errors)
        return Contents(kind, ephemeris=replace(parsed, caveats=caveats + parsed.caveats))
    fields = xml_fields(text, kind) if syntax == "xml" else kvn_fields(text)  # read only if used
    if kind == "oem":
        if syntax == "xml":
            ephemeris = oem_xml.parse(fields)
        else:
            ephemeris = itc.parse(text, name) if syntax == "itc" else oem_kvn.parse(text)
        return Contents(kind, ephemeris=replace(ephemeris, caveats=caveats + ephemeris.caveats))
    if kind == "opm":
        orbit = opm.parse(fields)
        return Contents(kind, orbit=replace(orbit, caveats=caveats + orbit.caveats))
    if kind == "aem":
        from pcdesk.formats import aem  # it loads SciPy, which no other reader needs

        return Contents(kind, attitude=aem.parse(fields))
    return Contents(kind)


def _check_readable(text: str, kind: Kind, syntax: Syntax) -> None:
    if kind == "unknown":
        raise Refusal(None, _UNKNOWN)
    if not text or text.isspace():
        raise Refusal(1, "the file is empty")
    if syntax == "none":
        raise Refusal(1, f"this is not {_NAMES[kind]}, or its beginning is damaged or cut short")
    if not text.lstrip().startswith(("<", "{", "[")):
        check_line_lengths(text)


def _read_all(path: PathLike, kind: Kind) -> list[Contents]:
    """Files of other kinds are passed over, unless there is none of the kind that is wanted."""
    wanted, others = [], []
    for source in walk(path):
        if isinstance(source, InputError):
            raise source
        contents = read_source(source)
        if contents.kind != kind and (contents.kind, kind) != ("elements", "oem"):
            others.append(_wrong_kind(source.name, contents.kind, kind))
        elif contents.errors:
            raise contents.errors[0]
        else:
            wanted.append(contents)
    if len(others) == 1 and not wanted:
        raise others[0]
    if not wanted:
        raise InputError(str(path), None, f"nothing here is {_NAMES[kind]}")
    return wanted


def _only(path: PathLike, results: list[T | None]) -> T:
    if len(results) > 1 or results[0] is None:
        raise InputError(str(path), None, f"this holds {len(results)} files; name one of them")
    return results[0]


def _wrong_kind(name: str, kind: Kind, wanted: Kind) -> InputError:
    cause = _UNKNOWN if kind == "unknown" else f"this is {_NAMES[kind]}, not {_NAMES[wanted]}"
    return InputError(name, None, cause)
