"""CSV as spreadsheets save it: any delimiter, a title above the header, decimal commas."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import FAILED_CELL

_DELIMITERS = ",;\t|"
_TITLE_LINES = 60
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[.,]\d{3})+")
_FIGURE = re.compile(r"[-+]?\d")
_DECIMAL_POINT = re.compile(r"[-+]?\d+\.\d\d+(?:[eE][-+]?\d+)?")


@dataclass(frozen=True, slots=True)
class Header:
    names: list[str]  # in upper case, with underscores for spaces
    delimiter: str
    line: int


def find_header(text: str, is_header: Callable[[list[str]], bool]) -> Header | None:
    for number, line in enumerate(islice(_lines(text), _TITLE_LINES), 1):
        delimiter = max(_DELIMITERS, key=line.count)
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            continue
        if is_header(names := list(map(_name, cells))):
            return Header(names, delimiter, number)
    return None


def rows(
    text: str, header: Header, sets_aside: Callable[[int, list[str]], bool] = lambda *_: False
) -> Iterator[tuple[int, list[str]] | Refusal]:
    """The line and the cells, one for each name, of every row that holds anything.

    `sets_aside` is shown each title and each row first, and may claim it.
    """
    lines = _lines(text)
    width = max(index for index, name in enumerate(header.names) if name) + 1
    for line, title in enumerate(islice(lines, header.line), 1):
        if line < header.line and _holds_data(title.split(header.delimiter), width):
            yield Refusal(line, "this row stands above the column names: was the sheet sorted?")
        elif line < header.line and not title.startswith("#"):
            sets_aside(line, [title.strip(header.delimiter + " \n")])
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    while True:
        line = header.line + reader.line_num + 1
        try:
            cells = [cell.strip() for cell in next(reader)]
        except StopIteration:
            return
        except csv.Error as error:
            yield Refusal(line, f"the row is not valid CSV: {error}")
            continue
        if not any(cells) or _is_comment(cells, width) or _repeats_header(header, cells):
            continue
        if sets_aside(line, cells):
            continue
        if len(cells) < width or any(cells[len(header.names) :]):
            yield Refusal(line, f"the row has {len(cells)} cells, but the header has {width}")
        else:
            cells += [""] * (len(header.names) - len(cells))
            yield _fix_commas(line, cells[: len(header.names)], header.delimiter)


def _is_comment(cells: list[str], width: int) -> bool:
    """A row of data may start with # too: #DIV/0!, a column too narrow, or a name like #7."""
    first = cells[0]
    return first.startswith("#") and not (FAILED_CELL.match(first) or _holds_data(cells, width))


def _holds_data(cells: list[str], width: int) -> bool:
    figures = sum(bool(_FIGURE.match(cell.strip('" '))) for cell in cells)
    return figures >= max(width / 5, 4)


def _name(cell: str) -> str:
    return "_".join(cell.upper().split())


def _repeats_header(header: Header, cells: list[str]) -> bool:
    return all(_name(cell) == name for cell, name in zip(cells, header.names, strict=False))


def _fix_commas(line: int, cells: list[str], delimiter: str) -> tuple[int, list[str]] | Refusal:
    """Turn decimal commas into points, where the row shows that they do not mark thousands."""
    with_comma = set(filter(_DECIMAL_COMMA.fullmatch, cells)) if "," in "".join(cells) else ()
    if all(map(_GROUPED.fullmatch, with_comma)) and (
        not with_comma or delimiter == "," or any(map(_DECIMAL_POINT.fullmatch, cells))
    ):
        return line, cells
    for cell in filter(_GROUPED.fullmatch, cells):
        if cell not in with_comma:
            cause = f"{cell!r} is ambiguous among decimal commas; write it with no separators"
            return Refusal(line, cause)
    return line, [cell.replace(",", ".") if cell in with_comma else cell for cell in cells]


def _lines(text: str) -> Iterator[str]:
    """Yields one line at a time, because splitting would copy a long file."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end
