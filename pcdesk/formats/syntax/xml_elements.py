"""Reads CCSDS messages in XML as the same keywords that KVN has."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from xml.parsers import expat

from pcdesk.formats import limits
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Field
from pcdesk.formats.syntax.memo import Memo
from pcdesk.formats.text import LineCounter

_CHUNK_CHARS = 1 << 18
_PREFIX = r"(?:[-.0-9A-Z_a-z]++:)?"
_NAMES = Memo(lambda name: name.rpartition(":")[2].upper())
# A greeting above the XML may hold an address or a link in angle brackets.
_BEFORE_ROOT = r"<!--.*?-->|<[?!][^>]*+>|<[^<>\s@]*+@[^<>\s]*+>|<https?:[^<>]*+>|<(?![A-Za-z_])"
_ROOT = re.compile(rf"(?:{_BEFORE_ROOT}|[^<]++)*+<{_PREFIX}([\w.-]+)", re.S)


@dataclass(frozen=True, slots=True)
class XmlMessage:
    text: str  # one message, from its opening tag to its closing tag
    line: int


def xml_messages(text: str, kind: str, first_line: int = 1) -> Iterator[XmlMessage | Refusal]:
    """Each <kind> element, whatever it is wrapped in.

    They are cut out before parsing. So a damaged one does not hide the next, and the parser never
    sees a document type: it knows no entity that it could expand.
    """
    lines = LineCounter(text, first_line)
    if (entity := text.find("<!ENTITY")) >= 0:
        yield Refusal(lines.at(entity), "the XML declares entities, which are never expanded")
        return
    start = None
    end = 0
    # Matching a namespace prefix is slow, so it is tried only where the text has one.
    prefix = _PREFIX if f":{kind}" in text or f":{kind.upper()}" in text else ""
    name = re.escape(kind)
    tags = rf"<(?:!--(?s:.*?)(?:-->|\Z)|(/?){prefix}(?:{name}|{name.upper()})(?=[\s>])[^<>]*>)"
    for tag in re.finditer(tags, text):
        if (closes := tag[1]) is None:  # the match is a comment
            continue
        if closes and start is not None:
            yield XmlMessage(text[start : tag.end()], lines.at(start))
        elif closes and (not end or "</" in text[end : tag.start()]):
            yield Refusal(lines.at(tag.start()), f"</{kind}> closes a message that never began")
        elif start is not None and text[end : tag.start()].strip():
            yield Refusal(lines.at(tag.start()), f"a message begins before </{kind}> ends the last")
        start, end = None if closes else tag.start(), tag.end()
    if start is not None or not end or _wrapper_is_open(text, end, kind):
        last_line = lines.at(len(text.rstrip()))
        yield Refusal(last_line, "the XML ends before its closing tag: the file is cut short")


def _wrapper_is_open(text: str, end: int, kind: str) -> bool:
    if (declared := text.rfind("<?xml", end)) >= 0 and text.find("</", declared) < 0:
        return True  # a further document has barely begun
    root = _ROOT.match(text)
    if root is None or root[1].lower() == kind.lower():
        return False
    return re.compile(rf"</{_PREFIX}{re.escape(root[1])}\s*>").search(text, end) is None


def xml_fields(text: str, kind: str) -> Iterator[Field]:
    """The keywords of a file that must hold one message."""
    for index, message in enumerate(list(islice(xml_messages(text, kind), 2))):
        if isinstance(message, Refusal):
            raise message
        if index > 0:
            raise Refusal(message.line, f"a second {kind.upper()} begins: give each its own file")
        yield from message_fields(message)


def message_fields(message: XmlMessage) -> Iterator[Field]:
    """The message's keywords in order. An element with children is "<NAME", with no value."""
    return chain.from_iterable(_chunks(message))


def _chunks(message: XmlMessage) -> Iterator[list[Field]]:
    fields: list[Field] = []
    parser, text = _parser(fields, message.line - 1), message.text
    try:
        for start in range(0, len(text), _CHUNK_CHARS):
            stop = start + _CHUNK_CHARS
            parser.Parse(text[start:stop].encode(errors="replace"), stop >= len(text))
            yield fields
            fields.clear()
    except expat.ExpatError as error:
        cause = f"the XML is not well formed: {expat.ErrorString(error.code)}"
        raise Refusal(message.line - 1 + error.lineno, cause) from None
    finally:
        parser.StartElementHandler = None  # the handler and the parser refer to each other


def _parser(fields: list[Field], lines_before: int) -> expat.XMLParserType:
    """The parser appends to `fields`. Its handlers are closures, which are faster than methods."""
    parser = expat.ParserCreate("utf-8", intern=None)
    pieces: list[str] = []
    depth = line = 0
    key: str | None = None  # the open element, until it shows a child
    unit = parameter = ""

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, line, key, unit, parameter
        if key is not None:
            fields.append(("<" + key, "", "", line))
        key, line = _NAMES[name], lines_before + parser.CurrentLineNumber
        unit = parameter = ""
        if attributes:
            unit, parameter = attributes.get("units", "").strip(), attributes.get("parameter", "")
            if not depth and "version" in attributes:
                fields.append((f"CCSDS_{key}_VERS", attributes["version"].strip(), "", line))
        depth += 1
        if depth > limits.NESTING:
            raise Refusal(line, f"the XML is nested deeper than the limit of {limits.NESTING}")
        pieces.clear()

    def end(_: str) -> None:
        nonlocal depth, key
        depth -= 1
        if key is not None:
            if parameter and key == "USER_DEFINED":
                key += "_" + parameter.upper()
            fields.append((key, "".join(pieces).strip(), unit, line))
            key = None

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    return parser
