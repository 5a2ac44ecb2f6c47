"""CDMs in JSON: flat records, or whole KVN and XML messages in strings, in any wrapping."""

import json
import re
from collections.abc import Callable, Generator, Iterator
from typing import Any

from pcdesk.formats import limits
from pcdesk.formats.cdm import flat, kvn, xml
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.cdm.margins import Margin
from pcdesk.formats.errors import Refusal
from pcdesk.formats.text import LineCounter, decode

_SPACE = re.compile(r"\s*")
_RECORD_START = re.compile(r'\{\s*"')
# A line that begins otherwise, outside any value, is prose.
_VALUE = r'\{|\[\s*+(?:[{\["\]]|\Z)|"(?:CCSDS|<|\\)'
_JSON = re.compile(rf"{_VALUE}|[,\]}}]")
_NEXT_VALUE = re.compile(rf"^[ \t]*+(?:{_VALUE})", re.M)
_MOST_FAULTS = 20  # each costs a pass over the text
_OBJECT = re.compile(r"(?:SAT|OBJECT)_?[12](?:_|$)", re.I)
_IDS = ("CCSDS_CDM_VERS", "CDM_ID", "MESSAGE_ID")
_XML = re.compile(r"\s*<.{0,4000}?(?<=[<:])cdm[\s>]", re.S | re.I)
_KVN = re.compile(r"\s*CCSDS_CDM_VERS\s*=")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, with any repeated names."""


# Numbers stay as they were written.
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_Pairs, strict=False
)
_Scan = Generator[Draft | Refusal, None, int]  # returns the position after what it read


def drafts(text: str) -> Iterator[Draft | Refusal | Margin]:
    """Reads one record at a time, so that a list that is damaged or cut short gives what it has."""
    scanner = _Scanner(text)
    position, faults = scanner.skip(0), 0
    while position < len(text):  # a file may hold one value on each line
        if not faults and not _JSON.match(text, position):
            margin = scanner.prose(position)
            yield margin
            position = scanner.skip(position + len(margin.text))
            continue
        try:
            position = scanner.skip((yield from scanner.value(position, 0)))
        except json.JSONDecodeError as error:
            yield Refusal(error.lineno, f"the JSON is not valid: {_fault(error)}")
            faults += 1
            if faults == _MOST_FAULTS:
                raise Refusal(error.lineno, "the rest is not read") from None
            resume = _RECORD_START.search(text, max(error.pos, position + 1))
            position = resume.start() if resume else len(text)
        while faults and text.startswith((",", "]", "}"), position):  # left by a broken wrapping
            position = scanner.skip(position + 1)


def _fault(error: json.JSONDecodeError) -> str:
    if _SPACE.fullmatch(error.doc, error.pos) or error.msg.startswith("Unterminated"):
        return "the file is cut short"
    return f"{error.msg.lower()} (column {error.colno})"


class _Scanner:
    def __init__(self, text: str) -> None:
        self._text = text
        self._lines = LineCounter(text)

    def skip(self, position: int) -> int:
        return _SPACE.match(self._text, position).end()  # type: ignore[union-attr]

    def prose(self, start: int) -> Margin:
        value = _NEXT_VALUE.search(self._text, start + 1)
        return Margin(self._lines.at(start), self._text[start : value.start() if value else None])

    def value(self, start: int, depth: int) -> _Scan:
        if depth > limits.NESTING:
            raise self._too_deep(start)
        if self._text.startswith(("[", "{"), start):
            return (yield from self._container(start, depth))
        value, end = _DECODER.raw_decode(self._text, start)
        if isinstance(value, str):
            yield from self._embedded(value, start)
        return end

    def _container(self, start: int, depth: int) -> _Scan:
        closing = "]" if self._text[start] == "[" else "}"
        position = self.skip(start + 1)
        may_be_record = True
        while not self._text.startswith(closing, position):
            if closing == "}":
                name, position = self._name(position)
                if may_be_record and (name.upper() == "TCA" or _OBJECT.match(name)):
                    may_be_record = False
                    pairs, end = self._object(start)
                    if _is_record(pairs):
                        yield self._record(pairs, start, end)
                        return end
            position = self.skip((yield from self.value(position, depth + 1)))
            if not self._text.startswith(closing, position):
                position = self._after(",", position)
        return position + 1

    def _name(self, position: int) -> tuple[str, int]:
        self._after('"', position)
        name, position = _DECODER.raw_decode(self._text, position)
        return name, self._after(":", self.skip(position))

    def _after(self, mark: str, position: int) -> int:
        if not self._text.startswith(mark, position):
            raise json.JSONDecodeError(f"Expecting {mark!r}", self._text, position)
        return self.skip(position + 1)

    def _object(self, start: int) -> tuple[_Pairs, int]:
        try:
            return _DECODER.raw_decode(self._text, start)
        except RecursionError:
            raise self._too_deep(start) from None

    def _too_deep(self, position: int) -> Refusal:
        cause = f"the JSON is nested deeper than the limit of {limits.NESTING}"
        return Refusal(self._lines.at(position), cause)

    def _record(self, pairs: _Pairs, start: int, end: int) -> Draft | Refusal:
        raw, line = self._text[start:end], self._lines.at(start)
        try:
            fields = _fields(pairs, raw, line)
            if _SURROGATE.search(raw):  # half of a surrogate pair could not be stored
                fields = ((n, v.encode(errors="replace").decode(), at) for n, v, at in fields)
            return flat.draft_of(fields, line, raw)
        except RecursionError:
            return self._too_deep(start)
        except Refusal as refusal:
            return refusal

    def _embedded(self, value: str, position: int) -> Iterator[Draft | Refusal]:
        if reader := _embedded_reader(value):
            line = self._lines.at(position)
            for draft in reader(decode(value.encode(errors="replace"))[0], line):
                if not isinstance(draft, Margin):
                    yield _on_line(draft, line)
                elif refusal := draft.refusal():
                    yield _on_line(refusal, line)


def _is_record(pairs: _Pairs) -> bool:
    """An object that holds a whole message in a string is only a wrapping, not a record."""
    long_texts = (value for _, value in pairs if isinstance(value, str) and len(value) > 500)
    if any(map(_embedded_reader, long_texts)):
        return False
    is_leaf = all(not isinstance(value, list) for _, value in pairs)
    return any(_OBJECT.match(name) or (is_leaf and name.upper() in _IDS) for name, _ in pairs)


def _embedded_reader(text: str) -> Callable[[str, int], Iterator[Draft | Refusal | Margin]] | None:
    return xml.drafts if _XML.match(text) else kvn.drafts if _KVN.match(text) else None


def _fields(pairs: _Pairs, raw: str, line: int) -> Iterator[tuple[str, str, int]]:
    position, has_lines = 0, "\n" in raw
    for name, value in pairs:
        if has_lines and (start := raw.find(f'"{name}"', position)) >= 0:
            line += raw.count("\n", position, start)
            position = start
        if isinstance(value, str):
            yield name, value.strip(), line
        elif isinstance(value, _Pairs):
            for inner, text, _ in _fields(value, "", line):
                yield name if inner.upper() == "VALUE" else f"{name}_{inner}", text, line
        else:
            yield name, _text(value, "\n" if "COMMENT" in name.upper() else " "), line


def _text(value: Any, separator: str) -> str:
    if isinstance(value, list | tuple):
        return separator.join([_text(item, separator) for item in value])
    if isinstance(value, bool):
        return "YES" if value else "NO"
    return value or ""


def _on_line(draft: Draft | Refusal, line: int) -> Draft | Refusal:
    """Every line of a message inside a JSON string is on that string's line of the file."""
    if isinstance(draft, Refusal):
        return Refusal(line, draft.cause)
    for block in (draft.header, *draft.objects.values()):
        block.line, block.lines = line, dict.fromkeys(block.lines, line)
    return draft
