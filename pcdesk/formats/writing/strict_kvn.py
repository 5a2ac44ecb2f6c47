"""KVN as CCSDS 502.0 and 508.0 allow it: printable ASCII, short lines and at most 16 digits."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from pcdesk.formats.syntax.kvn_lines import keyword_line
from pcdesk.formats.writing.plain_text import ascii_text

LONGEST_VALUE = 220  # with its keyword, that is within a line's 254 characters
# A long thin covariance loses its short axes when rounded, so all 16 digits are written.
ALL_DIGITS = "%.15e"
_NUMBER = re.compile(r"[-+]?(\d{1,9}|\d+\.\d+|\d\.\d+(?=[eE]))(?:(?<=\d)[eE][-+]?\d{1,3})?", re.A)
_NOT_UNITS = str.maketrans("[]", "()")


def is_strict_number(text: str) -> bool:
    match = _NUMBER.fullmatch(text)
    if match is None or len(match[1].replace(".", "")) > 16:
        return False
    return "e" not in text.lower() or match[1][1:2] == "."


def number_text(number: float) -> str:
    shortest = repr(float(number))
    return shortest if len(shortest) <= 17 and "e" not in shortest else ALL_DIGITS % number


def row_text(numbers: Iterable[float]) -> str:
    return " ".join(map(number_text, numbers))


def value_text(text: str) -> str:
    """Free text as a keyword's value. Brackets at its end would be read as a unit."""
    text = " ".join(ascii_text(text).split())[:LONGEST_VALUE].strip()
    return text.translate(_NOT_UNITS) if text.endswith("]") else text


def text_line(key: str, text: str) -> str:
    return keyword_line(key, value_text(text) or "UNKNOWN")


def number_lines(keys: Sequence[str], numbers: Iterable[float], units: Sequence[str]) -> list[str]:
    fields = zip(keys, numbers, units, strict=True)
    return [keyword_line(key, number_text(number), unit) for key, number, unit in fields]


def comment_texts(comments: Iterable[str]) -> list[str]:
    """One text a line. A line that goes on is marked, so that it cannot pass for `HBR = 5`."""
    wrapper = textwrap.TextWrapper(246, subsequent_indent="... ", break_on_hyphens=False)
    return [line for text in dict.fromkeys(comments) for line in wrapper.wrap(ascii_text(text))]


def comment_lines(comments: Iterable[str]) -> list[str]:
    return [f"COMMENT {text}" for text in comment_texts(comments)]
