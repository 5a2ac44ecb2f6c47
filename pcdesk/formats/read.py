"""Reads any file, recognised by its content. The functions that take a path raise InputError."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.formats import limits
from pcdesk.formats.catalog import FORMATS, Kind
from pcdesk.formats.cdm.build import build
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.cdm.margins import Margin, note, split_kvn, xml_margins
from pcdesk.formats.elements.flight import sole_ephemeris
from pcdesk.formats.errors import InputError, Refusal
from pcdesk.formats.files import PathLike, Source, walk
from pcdesk.formats.identity import Identity
from pcdesk.formats.message import Message, OrbitMessage
from pcdesk.formats.oem import orbit_doubts
from pcdesk.formats.oem.trial import TRIAL_PATH, is_marked_trial, is_trial
from pcdesk.formats.recognise import Syntax, recognise
from pcdesk.formats.syntax import signs
from pcdesk.formats.syntax.kvn_lines import kvn_fields
from pcdesk.formats.syntax.xml_elements import xml_fields
from pcdesk.formats.text import check_line_lengths, decode, decode_head
from pcdesk.formats.unwrap.quotes import unquoted

T = TypeVar("T")

_NAMES: dict[Kind, str] = {
    "cdm": "a conjunction message (CDM)",
    "oem": "an ephemeris",
    "opm": "an orbit message (OPM)",
    "aem": "an attitude ephemeris (AEM)",
    "elements": "a file of element sets (TLE or OMM)",
    "kelvins": "a Kelvins table",
}
_UNQUOTED = Caveat("text-left-out", "The marks (>) that quote lines of the file were left out.")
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
        outcomes = list(_messages(source, text, syntax, caveats))
        messages = tuple(message for message in outcomes if isinstance(message, Message))
        errors = tuple(error for error in outcomes if isinstance(error, InputError))
        return Contents(kind, messages, errors=errors)
    try:
        return _read_other(source.name, text, kind, syntax, caveats + source.caveats)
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
    errors = []
    # A file is stored whole, and the version that stored it may have passed over a fault in it.
    for message in iter_messages(Source("stored message", raw, "")):
        if isinstance(message, Message):
            return message
        errors.append(message)
    raise errors[0]


def read_cdm(path: PathLike) -> list[Message]:
    """Every message of a file, archive or folder. Raises InputError at the first bad one."""
    return [message for contents in _read_all(path, "cdm") for message in contents.messages]


def read_oem(path: PathLike) -> Ephemeris:
    """An OEM or a Modified ITC file. Raises InputError."""
    return _only(path, [contents.ephemeris for contents in _read_all(path, "oem")])


def read_aem(path: PathLike, primary: Identity | None = None) -> AttitudeTable:
    """The attitude of `primary`, or of the file's only object. Raises InputError."""
    from pcdesk.formats import aem  # it loads SciPy, which no other reader needs

    def parse(text: str, _: str) -> AttitudeTable:
        return aem.parse(xml_fields(text, "aem") if syntax == "xml" else kvn_fields(text), primary)

    found = []
    for source in walk(path):
        if isinstance(source, InputError):
            raise source
        if sniff(source) == "aem":
            found.append(source)
    if not found:
        raise InputError(str(path), None, f"this is not {_NAMES['aem']}")
    source = _only(path, [*found])
    text = decode(source.data)[0]
    syntax = recognise(source.name, text)[1]
    try:
        _check_readable(text, "aem", syntax)
        attitude, notes = _parse_among_text(parse, text, source.name)
    except Refusal as refusal:
        raise refusal.in_file(source.name) from None
    return replace(attitude, caveats=source.caveats + notes + attitude.caveats)


def _messages(
    source: Source, text: str, syntax: Syntax, caveats: tuple[Caveat, ...]
) -> Iterator[Message | InputError]:
    name, draft = source.name, None
    try:
        _check_readable(text, "cdm", syntax)
        text, notes = _without_quotes(text)
        for draft in _with_notes(FORMATS["cdm", syntax].parse(text, name)):
            try:
                if isinstance(draft, Refusal):
                    raise draft
                draft.caveats += source.caveats + notes
                yield build(draft, caveats)
            except Refusal as refusal:  # only this message is lost
                yield refusal.in_file(name)
        if draft is None:
            raise Refusal(1, "the file holds no messages")
    except Refusal as refusal:
        yield refusal.in_file(name)


def _without_quotes(text: str) -> tuple[str, tuple[Caveat, ...]]:
    plain = unquoted(text)
    return plain, () if len(plain) == len(text) else (_UNQUOTED,)


def _with_notes(items: Iterable[Draft | Refusal | Margin]) -> Iterator[Draft | Refusal]:
    """Text that is left out is noted on the message above it, or else on the first below."""
    held: Draft | None = None
    margins: list[Margin] = []

    def release() -> Iterator[Draft]:
        nonlocal held
        if held is not None:
            draft, held = held, None
            draft.caveats += note(margins)
            margins.clear()
            yield draft

    try:
        for item in items:
            if isinstance(item, Margin):
                if (refusal := item.refusal()) is None:
                    margins.append(item)
                    continue
                item = refusal
            yield from release()
            if isinstance(item, Draft):
                held = item
            else:
                yield item
    except Refusal:
        yield from release()
        raise
    yield from release()


def _read_other(
    name: str, text: str, kind: Kind, syntax: Syntax, caveats: tuple[Caveat, ...]
) -> Contents:
    _check_readable(text, kind, syntax)
    parse = FORMATS[kind, syntax].parse
    if kind == "elements":  # their reader passes over names and titles itself
        text, quoting = _without_quotes(text)
        parsed, notes = list(parse(text, name)), caveats + quoting
        sets = tuple(each for each in parsed if not isinstance(each, Refusal))
        if notes:
            sets = tuple(each._replace(caveats=notes + each.caveats) for each in sets)
        errors = tuple(each.in_file(name) for each in parsed if isinstance(each, Refusal))
        flown, errors = sole_ephemeris(name, sets, errors)
        return Contents(kind, ephemeris=flown, element_sets=sets, errors=errors)
    if kind == "kelvins":
        return Contents(kind)
    result, notes = _parse_among_text(parse, text, name)
    result = replace(result, caveats=caveats + notes + result.caveats)
    if kind == "oem":
        head = text[: limits.HEAD_CHARS]
        inherited = orbit_doubts.from_comments(head)
        if is_marked_trial(name, head) and not is_trial(result):
            inherited += (TRIAL_PATH,)
        return Contents(kind, ephemeris=replace(result, caveats=result.caveats + inherited))
    return Contents(kind, orbit=result) if kind == "opm" else Contents(kind, attitude=result)


def _parse_among_text(
    parse: Callable[[str, str], T], text: str, name: str
) -> tuple[T, tuple[Caveat, ...]]:
    """Reads the one message of a file, and notes the quotes and the text around it."""
    text, quoting = _without_quotes(text)
    if signs.is_xml(text[: limits.HEAD_CHARS].lstrip()):
        margins = xml_margins(text)
        if refusal := next(filter(None, map(Margin.refusal, margins)), None):
            raise refusal
        return parse(text, name), quoting + note(margins)
    try:
        return parse(text, name), quoting
    except Refusal:
        above, message, below = split_kvn(text)
        if not message.lstrip().startswith("CCSDS_") or not (notes := note([above, below])):
            raise
    blank_lines = "\n" * text.count("\n", 0, text.index(message))
    return parse(blank_lines + message, name), quoting + notes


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
