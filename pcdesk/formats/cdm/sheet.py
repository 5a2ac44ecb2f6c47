"""CDMs as the rows of a CSV file, among what people add: a title, units, totals, a signature."""

import csv
import io
import re
from collections.abc import Iterator

from pcdesk.formats.cdm import flat, keywords
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.cdm.margins import Margin, is_data
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax import csv_rows
from pcdesk.formats.syntax.fields import NULLS, plain_unit

_LENGTHS = "HBR MIN_RNG EXCL_VOL EXCLUSION_VOLUME_RADIUS OPERATOR_HARD_BODY_RADIUS EFFECTIVE_HBR"
_TIMES = ("TCA", "CREATION_DATE", "CREATED", "TIME_LASTOB_START", "TIME_LASTOB_END")
_UNITS = {
    **{key: unit for key, unit in (keywords.HEADER | keywords.OBJECT).items() if unit},
    **dict(zip(keywords.XYZ_COV_KEYS, keywords.COV_UNITS, strict=True)),
    **dict.fromkeys(_LENGTHS.split(), "m"),
    **dict.fromkeys(("COLLISION_PROBABILITY", "PC"), ""),
    **dict.fromkeys(_TIMES, "UTC"),
}
_NO_UNIT = NULLS | {"-", "--", "–", "—", "1", "UNIT", "UNITS", "UNITLESS", "DIMENSIONLESS"}
_SPELLINGS = {"day": "d", "days": "d", "percent": "%"}
_UTC = re.compile(r"(?:utc|gmt|iso|8601|date|time|[-ymdthsfz:./ ,])+", re.I)
_LIKE_A_UNIT = re.compile(r"[\[(].*[\])]|(?:k?m|k?g|s|d|ft|n?mi|deg|%)(?:[*^/²\d].*)?", re.I)
_TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|count|average|mean|max(?:imum)?|min(?:imum)?)\b",
    re.I,
)
_FIGURE = re.compile(r"[-+]?\.?\d|#")
_TIME = re.compile(r"\d\d:\d\d")


def recognises(head: str) -> bool:
    return csv_rows.find_header(head, flat.is_header) is not None


def drafts(text: str) -> Iterator[Draft | Refusal | Margin]:
    header = csv_rows.find_header(text, flat.is_header)
    if header is None:
        raise Refusal(1, "there is no row of CDM column names")
    sorter = _Sorter(text, header)
    for row in csv_rows.rows(text, header, sorter.sets_aside):
        yield from sorter.take_margins()
        if isinstance(row, Refusal):
            yield row
            continue
        line, cells = row
        raw = io.StringIO()
        csv.writer(raw, lineterminator="\n").writerows([header.names, cells])
        fields = ((name, cell, line) for name, cell in zip(header.names, cells, strict=True))
        try:
            yield flat.draft_of(fields, line, raw.getvalue())
        except Refusal as refusal:
            yield refusal
    yield from sorter.take_margins()


class _Sorter:
    """Tells the rows that hold no message from those that hold one, even a damaged one."""

    def __init__(self, text: str, header: csv_rows.Header) -> None:
        self._header = header
        self._keys = [flat.PLACES[name][1].removeprefix("COMMENT_") for name in header.names]
        self._unended_line = 0 if text.endswith("\n") else text.count("\n") + 1
        self._last_message = header.line
        self._in_prose = False
        self._margins: list[Margin] = []

    def take_margins(self) -> list[Margin]:
        margins, self._margins = self._margins, []
        return margins

    def sets_aside(self, line: int, cells: list[str]) -> bool:
        filled = list(filter(None, cells))
        text = ", ".join(filled)
        if line < self._header.line:
            self._margins.append(Margin(line, text))
        elif len(filled) > 8 and _TIME.search(text):  # nearly every row ends here
            self._last_message, self._in_prose = line, False
            return False
        elif self._is_units(cells):
            self._check_units(line, cells)
            self._margins.append(Margin(line, "a row of units, which were checked"))
        elif _is_totals(filled) and not _TIME.search(text):
            self._margins.append(Margin(line, "a row of totals"))
        elif self._is_prose(line, cells, filled):
            self._in_prose = True
            self._margins.append(Margin(line, text))
        else:
            return False
        return True

    def _is_units(self, cells: list[str]) -> bool:
        known = [cell for key, cell in zip(self._keys, cells, strict=False) if key in _UNITS]
        if any(_FIGURE.match(cell) and cell != "1" for cell in known):
            return False
        return any(map(_is_unit, known)) or set(cells) - {""} == {"-"}

    def _check_units(self, line: int, cells: list[str]) -> None:
        """No unit is converted: a wrong one concerns every row, so the rest is not read."""
        for name, key, cell in zip(self._header.names, self._keys, cells, strict=False):
            unit, stated = _UNITS.get(key), cell.strip("[]() ")
            if unit is None or stated.upper().rstrip(":") in _NO_UNIT:
                continue
            if not (_UTC.fullmatch(stated) if unit == "UTC" else _unit(cell) == plain_unit(unit)):
                wanted = f"be in [{unit}]" if unit else "have no unit"
                cause = f"the row of units gives {name} in {quoted(stated)}, but it must {wanted}"
                raise Refusal(line, cause)

    def _is_prose(self, line: int, cells: list[str], filled: list[str]) -> bool:
        text = ", ".join(filled)
        is_short = len(filled) <= min(8, len(self._keys) // 2) and cells[: len(filled)] == filled
        if not is_short or "\n" in text or is_data(text):
            return False
        if self._in_prose:  # a telephone number or an address may follow
            return len(filled) == 1 or not any(_FIGURE.match(c) and " " not in c for c in filled)
        may_be_cut = line == self._unended_line == self._last_message + 1
        has_words = re.search(r"[a-z]{2}|^--|^__|^```", text) is not None
        return has_words and not may_be_cut and not any(map(_FIGURE.match, filled))


def _is_totals(filled: list[str]) -> bool:
    """A row of totals has a label and figures, and hardly any other words."""
    words = [cell for cell in filled if not _FIGURE.match(cell) and cell.upper() not in _NO_UNIT]
    return len(words) <= 3 and any(map(_TOTAL.match, words))


def _is_unit(cell: str) -> bool:
    return bool(_LIKE_A_UNIT.fullmatch(cell) or _LIKE_A_UNIT.fullmatch(_unit(cell)))


def _unit(cell: str) -> str:
    unit = plain_unit(cell.strip("[]"))
    return _SPELLINGS.get(unit, unit)
