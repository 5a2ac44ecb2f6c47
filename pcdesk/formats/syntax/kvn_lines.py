"""Reads and writes the lines of KVN, the `KEYWORD = value [unit]` notation of CCSDS."""

import re
from collections.abc import Iterable, Iterator

from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.fields import FAILED_CELL, NULLS, Field, is_number

ORIGINATOR = "PCDESK"
_KEYWORD = re.compile(r"[A-Z][A-Z0-9_.-]*")


def keyword(spelling: str) -> str | None:
    """The keyword that stands before an equals sign; None for a comment or anything else."""
    key = spelling.strip().upper()
    return key if _KEYWORD.fullmatch(key) and not key.startswith("COMMENT") else None


def comment(line: str) -> str | None:
    """The text of a comment line; None for any other line."""
    line = line.strip()
    if line[:7].upper() == "COMMENT":
        return line[7:].lstrip(" \t=_")
    return line[1:].lstrip() if line.startswith("#") and not FAILED_CELL.match(line) else None


def split_unit(text: str) -> tuple[str, str]:
    """Value and unit of `7.5 [km/s]`. Brackets after anything but a number are part of it."""
    value, bracket, unit = text.partition("[")
    words = value.split()
    unit, _, rest = unit.partition("]")
    numeric = all(is_number(word) or word.upper() in NULLS | {"NAN"} for word in words)
    if bracket and numeric and not rest.strip():
        return value.strip(), unit.strip()
    return text.strip(), ""


def split_line(line: str, number: int) -> tuple[str, str, str]:
    """Keyword, value and unit of a KVN line that is not blank or a comment."""
    spelling, equals, rest = line.partition("=")
    key = keyword(spelling) if equals else None
    if key is None:
        raise Refusal(number, f"expected KEYWORD = value, found {quoted(line.strip())}")
    return key, *split_unit(rest)


def kvn_fields(text: str) -> Iterator[Field]:
    """Yields every line but the comments. A line with no equals sign has the keyword ""."""
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or comment(line) is not None:
            continue
        key, value, unit = split_line(line, number) if "=" in line else ("", line.strip(), "")
        yield key, value, unit, number


def keyword_line(key: str, value: str, unit: str = "") -> str:
    """A line break in a name must not start a keyword of its own."""
    text = f"{key:<28} = {' '.join(value.split())}"
    return f"{text} [{unit}]" if unit else text.rstrip()


def comment_lines(comments: Iterable[str]) -> list[str]:
    return [f"COMMENT {part}".rstrip() for text in comments for part in text.splitlines() or [""]]
