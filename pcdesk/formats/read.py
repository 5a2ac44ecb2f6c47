"""Reads any source, recognised by its content."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.formats import aem, opm
from pcdesk.formats.cdm import flat, json, kvn, xml
from pcdesk.formats.cdm.build import build
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.errors import InputError, Refusal
from pcdesk.formats.files import PathLike, Source, walk
from pcdesk.formats.message import Message, OrbitMessage
from pcdesk.formats.oem import itc
from pcdesk.formats.oem import kvn as oem_kvn
from pcdesk.formats.oem import xml as oem_xml
from pcdesk.formats.recognise import HEAD_CHARS, Kind, Syntax, recognise
from pcdesk.formats.syntax.fields import Field
from pcdesk.formats.syntax.kvn_lines import kvn_fields
from pcdesk.formats.syntax.xml_elements import xml_fields
from pcdesk.formats.text import decode

T = TypeVar("T")

_DRAFTS: dict[Syntax, Callable[[str], Iterator[Draft | Refusal]]] = {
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
    errors: tuple[InputError, ...] = ()


def sniff(source: Source) -> Kind:
    """The kind that `read_source` would give, from the beginning of the file alone."""
    return recognise(source.name, decode(source.data[: 8 * HEAD_CHARS])[0])[0]


def read_source(source: Source) -> Contents:
    """All that the source holds, and what is wrong with the rest. Bad input never raises.

    A Kelvins table is only recognised: `kelvins.read_kelvins` reads it.
    """
    text, caveats = decode(source.data)
    kind, syntax = recognise(source.name, text)
    if kind == "cdm":
        found = list(_messages(source, text, syntax, caveats))
        messages = tuple(item for item in found if isinstance(item, Message))
        return Contents(kind, messages, errors=tuple(e for e in found if isinstance(e, InputError)))
    try:
        return _read_other(source.name, text, kind, syntax, caveats)
    except Refusal as refusal:
        return Contents(kind, errors=(refusal.in_file(source.name),))


def iter_messages(source: Source) -> Iterator[Message | InputError]:
    """The CDMs of a source one at a time, for a file too long to hold them all in memory."""
    text, caveats = decode(source.data)
    kind, syntax = recognise(source.name, text)
    if kind == "cdm":
        yield from _messages(source, text, syntax, caveats)
    else:
        yield _wrong_kind(source.name, kind, "cdm")


def read_message(raw: bytes) -> Message:
    """The message that `Message.raw` came from. Raises InputError."""
    found = next(iter_messages(Source("stored message", raw, "")))
    if isinstance(found, InputError):
        raise found
    return found


def read_cdm(path: PathLike) -> list[Message]:
    """Every message of a file, archive or folder. Raises InputError at the first bad one."""
    return [message for contents in _read_all(path, "cdm") for message in contents.messages]


def read_oem(path: PathLike) -> Ephemeris:
    """An OEM or a Modified ITC file. Raises InputError."""
    return _only(path, [contents.ephemeris for contents in _read_all(path, "oem")])


def read_opm(path: PathLike) -> OrbitMessage:
    """Raises InputError."""
    return _only(path, [contents.orbit for contents in _read_all(path, "opm")])


def read_aem(path: PathLike) -> AttitudeTable:
    """Raises InputError."""
    return _only(path, [contents.attitude for contents in _read_all(path, "aem")])


def _messages(
    source: Source, text: str, syntax: Syntax, caveats: tuple[Caveat, ...]
) -> Iterator[Message | InputError]:
    empty = True
    try:
        _check_recognised(text, "cdm", syntax)
        for draft in _DRAFTS[syntax](text):
            empty = False
            yield _message(source, draft, caveats)
        if empty:
            raise Refusal(1, "the file holds no messages")
    except Refusal as refusal:
        yield refusal.in_file(source.name)


def _message(
    source: Source, draft: Draft | Refusal, caveats: tuple[Caveat, ...]
) -> Message | InputError:
    if isinstance(draft, Refusal):
        return draft.in_file(source.name)
    if caveats and not draft.raw.isascii():
        draft.caveats += caveats
    try:
        return build(draft)
    except Refusal as refusal:
        return refusal.in_file(source.name)


def _read_other(
    name: str, text: str, kind: Kind, syntax: Syntax, caveats: tuple[Caveat, ...]
) -> Contents:
    if kind == "unknown":
        raise Refusal(None, _UNKNOWN)
    _check_recognised(text, kind, syntax)
    if kind == "oem":
        ephemeris = _ephemeris(name, text, syntax)
        return Contents(kind, ephemeris=replace(ephemeris, caveats=caveats + ephemeris.caveats))
    if kind == "opm":
        orbit = opm.parse(_items(text, kind, syntax))
        return Contents(kind, orbit=replace(orbit, caveats=caveats + orbit.caveats))
    if kind == "aem":
        return Contents(kind, attitude=aem.parse(_items(text, kind, syntax)))
    return Contents(kind)


def _ephemeris(name: str, text: str, syntax: Syntax) -> Ephemeris:
    if syntax == "xml":
        return oem_xml.parse(_items(text, "oem", syntax))
    return itc.parse(text, name) if syntax == "itc" else oem_kvn.parse(text)


def _items(text: str, kind: Kind, syntax: Syntax) -> Iterator[Field]:
    return xml_fields(text, kind) if syntax == "xml" else kvn_fields(text)


def _check_recognised(text: str, kind: Kind, syntax: Syntax) -> None:
    if not text or text.isspace():
        raise Refusal(1, "the file is empty")
    if syntax == "none":
        raise Refusal(1, f"this is not {_NAMES[kind]}, or its beginning is damaged or cut short")


def _read_all(path: PathLike, kind: Kind) -> list[Contents]:
    """The sources of one kind. The others are an error only where there is none."""
    wanted, others = [], []
    for source in walk(path):
        if isinstance(source, InputError):
            raise source
        contents = read_source(source)
        if contents.kind != kind:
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


def _only(path: PathLike, found: list[T | None]) -> T:
    if len(found) > 1 or found[0] is None:
        raise InputError(str(path), None, f"this holds {len(found)} files; name one of them")
    return found[0]


def _wrong_kind(name: str, kind: Kind, wanted: Kind) -> InputError:
    cause = _UNKNOWN if kind == "unknown" else f"this is {_NAMES[kind]}, not {_NAMES[wanted]}"
    return InputError(name, None, cause)
