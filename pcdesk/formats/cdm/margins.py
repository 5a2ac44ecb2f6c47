"""The text around a message: a title, a greeting or a signature.

It is left out only if no line of it looks like data, so it cannot hide a damaged message.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcdesk.engine.caveat import Caveat
from pcdesk.formats import limits
from pcdesk.formats.cdm import keywords
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.kvn_lines import keyword
from pcdesk.formats.text import LineCounter

_KEYWORDS = frozenset(
    {*keywords.HEADER, *keywords.OBJECT, *keywords.DECISIVE, *keywords.INFLUENTIAL} - {"PC"}
    | {"COMMENT", "EPOCH", "META_START", "META_STOP", "COVARIANCE_START", "COVARIANCE_STOP"}
)
_FIRST_WORD = re.compile(r"\W*+(\w++)\W*?(=|$|[-+]?\d)")
_DECIMAL = re.compile(r"(?<![\w.])[-+]?\d*+\.\d++(?:[eEdD][-+]?\d++)?(?![\w.])")
_DATA = re.compile(
    r"^\W*+(?:CCSDS_|COMMENT\b|[A-Z]++_(?:START|STOP)\s*+$)"
    r"|^\W*+[A-Z][A-Z\d]*+(?:_[A-Z\d]++)++\s*+="  # a keyword, known or not
    r"|^[^a-z=]*+=\s*+[-+]?\.?\d[-+.\deE]*+\s*+$"  # a damaged keyword, with its number
    r"|_VERS\b\W|\b(?:[XYZ]_DOT|C[RTN](?:DOT)?_[RTN](?:DOT)?|SAT_?[12]_[A-Z_]++)\b"
    r"|(?:^|=)[-+.\deE\s]*+\[k?m(?:[*/][\w*/]*+)?\]?\s*+$"  # a number's unit
    r"|</[\w:.-]++>|^\s*+<[?/]?[\w:.-]*+(?:\s++[\w:]++=|\s*+$)"  # XML
    r'|"\w++"\s*+:|[A-Z]: ?"[-\d]'  # JSON, also where CSV has taken quotes off
    r"|^\s*+\d{4}-[-\d]++T[\d:.]++Z?\s++[-+.\d]|^[12] [ \dA-Z]{4}\d[A-Z ] .*\d\.\d{8}"
    r"|^\s*+[-+]?\d*+\.\d++(?:[eE][-+]?\d++)?(?:\s++[-+.\deE]++)*+\s*+$"
    r"|^[A-Za-z\d+/]{76}$|[\0-\x08\x0e-\x1a]"  # an encoded attachment, or binary damage
)
_RULE = re.compile(r"[-=*_\s]*")
_FIGURES = re.compile(r"[-+.:\deETZ\s]*")  # also a blank line
_XML_START = r"<(?:[?!]|/?[\w:.-]++(?:[\s>]|/>|\Z))"
_FIRST_TAG = re.compile(rf"^[ \t]*{_XML_START}", re.M)
_ROOTS = r"(?:\w++:)?(?i:[cn]dm|o[epc]m|aem|tracsscdms?)"
_NEXT_ROOT = re.compile(rf"^[ \t]*<(?:[?!]|/?{_ROOTS}[\s>])", re.M)
_AFTER_XML = re.compile(rf"</{_ROOTS}>\s*+(?!{_XML_START}|-->)(?=.)", re.S)


class Margin(NamedTuple):
    """Text that stands outside any message."""

    line: int
    text: str

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those that hold more than spaces or a drawn rule."""
        for number, line in enumerate(self.text.split("\n"), self.line):
            if not _RULE.fullmatch(line):
                yield number, line.strip()

    def refusal(self) -> Refusal | None:
        for number, line in self.lines():
            if is_data(line):
                cause = f"{quoted(line)} looks like data, but is not part of a whole message"
                return Refusal(number, cause)
        return None


def is_data(line: str) -> bool:
    """Whether a line could be part of a message, even a damaged one."""
    line = line[:2000]
    first = _FIRST_WORD.match(line)
    # "TCA 12:00 tomorrow" is prose, but "AREA_PC 12" has only lost its equals sign.
    if first and first[1].upper() in _KEYWORDS and (first[2] == "=" or "_" in first[1]):
        return True
    return _DATA.search(line) is not None or len(_DECIMAL.findall(line)) >= 6


def note(margins: Iterable[Margin]) -> tuple[Caveat, ...]:
    """The caveat that says what was left out, if anything was."""
    pieces = []
    for margin in margins:
        if lines := list(margin.lines()):
            first, last = lines[0][0], lines[-1][0]
            place = f"line {first}" if first == last else f"lines {first} to {last}"
            pieces.append(f"{place} ({quoted(' '.join(line for _, line in lines[:20]))})")
    if not pieces:
        return ()
    listed = ", ".join(pieces[:5]) + (" and more" if len(pieces) > 5 else "")
    return (
        Caveat("text-left-out", f"Text that is no part of the message was left out: {listed}."),
    )


def split_kvn(text: str, first_line: int = 1) -> tuple[Margin, str, Margin]:
    """The text above one message in KVN, the message, and the text below it."""
    lines = text.split("\n", limits.MARGIN_LINES)
    start = next((i for i, line in enumerate(lines) if is_data(line)), 0)
    while start and _is_kvn(lines[start - 1]):
        start -= 1
    above = Margin(first_line, "\n".join(lines[:start]))
    lines = "\n".join(lines[start:]).rsplit("\n", limits.MARGIN_LINES)
    stop = len(lines)
    while stop > 1 and not is_data(lines[stop - 1]):
        stop -= 1
    while stop < len(lines) and _continues(lines[stop], is_last=stop == len(lines) - 1):
        stop += 1
    message = "\n".join(lines[:stop])
    below = Margin(first_line + start + message.count("\n") + 1, "\n".join(lines[stop:]))
    # Without its line end, a reader checks that the last number is whole.
    return above, message.rstrip() if below.text else message, below


def xml_margins(text: str, first_line: int = 1) -> list[Margin]:
    """The text above, between and below the messages of a file in XML."""
    lines = LineCounter(text, first_line)
    margins = []
    if (tag := _FIRST_TAG.search(text)) and tag.start():
        margins.append(Margin(first_line, text[: tag.start()]))
    stop = 0
    for match in _AFTER_XML.finditer(text):
        if match.end() >= stop:
            tag = _NEXT_ROOT.search(text, match.end())
            stop = tag.start() if tag else len(text)
            margins.append(Margin(lines.at(match.end()), text[match.end() : stop]))
    return margins


def _is_kvn(line: str) -> bool:
    spelling, equals, _ = line.partition("=")
    return line.startswith("#") or bool(equals and keyword(spelling))


def _continues(line: str, *, is_last: bool) -> bool:
    """Whether a line that follows a message with no prose between is, or was, a part of it."""
    if _is_kvn(line) or (_FIGURES.fullmatch(line) and not line.startswith("--")):
        return True
    return is_last and any(key.startswith(line.strip()) for key in _KEYWORDS)  # it is cut short
