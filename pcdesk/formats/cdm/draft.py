"""A CDM's keywords sorted into header and objects, before any is interpreted."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.cdm.keywords import DECISIVE, HEADER, INFLUENTIAL
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.memo import Memo

_OBJECT = re.compile(r"(?:OBJECT|SAT)?[ _]?([12])", re.I)
_ABOUT_AN_OBJECT = re.compile(r"object ?[12]|exclusion|operator hard|screened with", re.I)
_WITHOUT_EQUALS = re.compile(r"([^:]{1,60}(?=:)|(?:EFFECTIVE_)?HBR(?=\s+\d)):?(.*)", re.S | re.I)
_AS_KEYWORD = Memo(lambda label: "_".join(label.upper().replace("-", " ").split()))


class Draft:
    def __init__(self, text: str, first_line: int) -> None:
        self.raw = text.encode(errors="replace")
        self.header = Block("the header", first_line)
        self.objects: dict[int, Block] = {}  # by 1 and 2
        self.caveats: list[Caveat] = []

    def object(self, number: int, line: int) -> Block:
        if number not in self.objects:
            self.objects[number] = Block(f"OBJECT{number}", line)
        return self.objects[number]

    def open_object(self, name: str, line: int) -> Block:
        """The block that `OBJECT = name` starts."""
        match = _OBJECT.fullmatch(name)
        if match is None:
            raise Refusal(line, f"OBJECT is {quoted(name)}, but must be OBJECT1 or OBJECT2")
        if int(match[1]) in self.objects:
            raise Refusal(line, f"OBJECT{match[1]} appears twice in one message")
        return self.object(int(match[1]), line)

    def put(self, block: Block, key: str, value: str, unit: str, line: int) -> None:
        """Add a keyword. A second value that leaves the message usable is kept as a comment."""
        if key not in block.values:
            block.values[key], block.lines[key] = value, line
            if unit:
                block.units[key] = unit
        elif key not in DECISIVE and block.values[key] != value:
            block.comments.append(f"Repeated {key} = {value}")
            both = f"{quoted(block.values[key])} and {quoted(value)}"
            text = f"{key} is given twice in {block.title}, as {both}; the first is used."
            self.caveats.append(Caveat("keyword-repeated", text, doubt=key in INFLUENTIAL))
        else:
            block.put(key, value, unit, line)

    def share_out(self, above: Iterable[str], block: Block, after_header: bool) -> None:
        """Place the comments above an OBJECT line. Providers also end the header with some."""
        for remark in above:
            stays = after_header and not _ABOUT_AN_OBJECT.match(remark)
            (self.header if stays else block).comments.append(remark)

    def gather_header(self) -> None:
        """Bring back the header's keywords that were written after an object began."""
        for block in self.objects.values():
            for key in list(filter(block.values.__contains__, HEADER)):
                value, unit = block.values.pop(key), block.units.pop(key, "")
                self.header.put(key, value, unit, block.lines[key])


@dataclass(slots=True)
class ObjectDraft:
    block: Block
    commented: dict[str, str]  # from `comment_values`
    designator: str
    name: str
    kind: str | None = None  # its OBJECT_TYPE, in the standard's spelling
    placeholder_cov: bool = False  # set when the covariance is read


def comment_values(comments: Iterable[str]) -> dict[str, str]:
    """Providers put values that lack a keyword in comments: `Exclusion Volume Radius = 5`."""
    values: dict[str, str] = {}
    for text in comments:
        label, equals, value = text.partition("=")
        if equals:
            values.setdefault(_AS_KEYWORD[label], value.strip())
        elif match := _WITHOUT_EQUALS.match(text):
            values.setdefault(_AS_KEYWORD[match[1]], match[2].strip())
    return values
