"""Turns bytes, however they were saved, into text with plain spaces and Unix line ends."""

import codecs
import re

from pcdesk.engine.caveat import Caveat
from pcdesk.formats import limits
from pcdesk.formats.errors import Refusal

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(
    rb"\s*<\?xml[^>]{0,80}encoding=.((?:iso|windows|cp|latin|gb|big|shift|euc|ks|koi)[-\w]+)", re.I
)
# No-break spaces, the minus sign, the zero-width space and byte-order marks left by joining files.
_LOOKALIKES = {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\u200b": "", "\ufeff": ""}
_GUESSED = "The file is not UTF-8 and was read as Windows-1252: check the names in it."


def decode(data: bytes) -> tuple[str, tuple[Caveat, ...]]:
    """The text, and a caveat if its encoding had to be guessed."""
    caveats: tuple[Caveat, ...] = ()
    try:
        text = data.decode(_wide_encoding(data) or "utf-8")
    except UnicodeDecodeError:
        encoding = _wide_encoding(data) or _declared_encoding(data)
        text = data.decode(encoding or "cp1252", errors="replace")
        caveats = () if encoding else (Caveat("encoding-guessed", _GUESSED),)
    if not text.isascii():
        for lookalike, plain in _LOOKALIKES.items():
            text = text.replace(lookalike, plain)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.endswith(("\x1a", "\0")):  # the end-of-file mark of DOS, or padding
        text = text.rstrip("\x1a\0")
    return text, caveats


def decode_head(data: bytes) -> str:
    """The beginning of the text. The data may stop in the middle of a character."""
    head = data[: limits.HEAD_BYTES]
    if len(head) == limits.HEAD_BYTES and not _wide_encoding(head):
        head = head.rstrip(bytes(range(128, 256))) or head
    return decode(head)[0][: limits.HEAD_CHARS]


def check_line_lengths(text: str) -> None:
    """Refuse a line past the limit, without visiting every line."""
    start = 0
    while len(text) - start > limits.LINE_CHARS:
        end = text.rfind("\n", start, start + limits.LINE_CHARS + 1)
        if end < 0:
            cause = f"the line is longer than the limit of {limits.LINE_CHARS:,} characters"
            raise Refusal(text.count("\n", 0, start) + 1, cause)
        start = end + 1


class LineCounter:
    """Finds the line of a position by counting on from the last, so a file is counted once."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self._text, self._position, self._line = text, 0, first_line

    def at(self, position: int) -> int:
        if position < self._position:
            return self._line - self._text.count("\n", position, self._position)
        self._line += self._text.count("\n", self._position, position)
        self._position = position
        return self._line


def _wide_encoding(data: bytes) -> str | None:
    if data[:1] in b"\xff\xfe\0":
        for mark, encoding in _BYTE_ORDER_MARKS:
            if data.startswith(mark):
                return encoding
    if len(data) >= 4 and b"\0" in data[:2]:
        if data[0] and data[2] and not (data[1] or data[3]):
            return "utf-16-le"
        if data[1] and data[3] and not (data[0] or data[2]):
            return "utf-16-be"
    return None


def _declared_encoding(data: bytes) -> str | None:
    match = _DECLARED.match(data)
    try:
        return codecs.lookup(match[1].decode()).name if match else None
    except LookupError:
        return None
