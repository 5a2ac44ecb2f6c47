"""The fast path for plain KVN. A provider's messages differ in their values alone.

So a layout that keeps coming is compiled to one regular expression, which takes all of a message's
values in one call. Whatever does not match goes to the tolerant reader in `kvn.py`.
"""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.kvn_lines import comment

USUAL_UNIT = r"(?:k?m|s|d|kg|W|deg|%)(?:[*/][\w*/()]{1,20})?"
_KEYWORD_LINE = re.compile(rf"((?!COMMENT)([A-Z][A-Z0-9_]*) *=)[^\[]*(\[({USUAL_UNIT})\] *)?")
# Compiling costs as much as 50 messages, so a layout must earn it.
_LEARN_EVERY, _MOST_LINES, _MOST_LAYOUTS, _MOST_ALIKE = 50, 600, 64, 6


class _Part(NamedTuple):
    """The header, or an object."""

    keys: tuple[str, ...]
    groups: slice
    units: dict[str, str]
    lines: dict[str, int]  # in a message that starts on line 1
    comments: list[int]  # the groups of those above its last keyword, or else of all that follow
    above: int  # how many of them stand above its first


class Layout(NamedTuple):
    pattern: re.Pattern[str]
    parts: list[_Part]
    comment_groups: list[int]

    def draft(self, text: str, first_line: int) -> Draft | None:
        if (match := self.pattern.fullmatch(text)) is None:
            return None
        groups = list(map(str.strip, match.groups()))
        remarks = [comment(groups[group]) or "" for group in self.comment_groups]
        for group in reversed(self.comment_groups):
            del groups[group]
        draft = Draft(text, first_line)
        for number, part in enumerate(self.parts):
            lines = part.lines.copy()
            if first_line != 1:
                lines = {key: line + first_line - 1 for key, line in lines.items()}
            block = draft.object(number, lines["OBJECT"]) if number else draft.header
            block.values = dict(zip(part.keys, groups[part.groups], strict=True))
            block.units, block.lines = part.units.copy(), lines
            block.comments = [remarks[place] for place in part.comments[part.above :]]
            if part.above:
                above = [remarks[place] for place in part.comments[: part.above]]
                inner, block.comments = block.comments, []
                draft.share_out(above, block, after_header=number == 1)
                block.comments += inner
        return draft


def layout_of(text: str) -> Layout | None:
    """None unless every line is blank, a comment, or a new keyword with a usual unit or none."""
    pieces, comment_groups, comment_lines = [], [], []
    blocks, group = [Block("", 1)], 0
    for number, line in enumerate(text.split("\n"), 1):
        if not line:
            pieces.append("")
            continue
        if line.startswith("COMMENT"):
            pieces.append("(COMMENT.*+)")
            comment_groups.append(group)
            comment_lines.append(number)
        elif match := _KEYWORD_LINE.fullmatch(line):
            spelling, key, ending, unit = match.groups("")
            # Where the spaces around a value can be left out, it need not be copied to strip it.
            is_one_word = len(line[len(spelling) : len(line) - len(ending)].split()) <= 1
            value = r" *+([^ \[\n]*+) *+" if unit and is_one_word else r" *+([^\[\n]*+)"
            if key == "OBJECT" and not unit:
                value = f" *+(OBJECT{len(blocks)}) *+"
                blocks.append(Block("", number))
            if key in blocks[-1].values or (key == "OBJECT" and unit):
                return None
            blocks[-1].put(key, "", unit, number)
            pieces.append(re.escape(spelling) + value + re.escape(ending))
        else:
            return None
        group += 1
    if len(blocks) != 3 or not blocks[0].values:
        return None
    return Layout(re.compile("\n".join(pieces)), _parts(blocks, comment_lines), comment_groups)


def _parts(blocks: list[Block], comment_lines: list[int]) -> list[_Part]:
    parts, start = [], 0
    ends = [0, *(block.last_line for block in blocks[:-1]), _MOST_LINES**2]
    for block, (after, until) in zip(blocks, pairwise(ends), strict=True):
        own = [place for place, line in enumerate(comment_lines) if after < line < until]
        above = sum(comment_lines[place] < block.line for place in own)
        groups, start = slice(start, start + len(block.values)), start + len(block.values)
        parts.append(_Part(tuple(block.values), groups, block.units, block.lines, own, above))
    return parts


_layouts: dict[int, list[Layout]] = {}  # by the number of lines, the newest first
_misses: Counter[int] = Counter()


def plain_draft(text: str, first_line: int) -> Draft | None:
    """The draft that the tolerant reader would make, if the text has a layout that is known."""
    if (size := text.count("\n")) > _MOST_LINES:
        return None
    known = _layouts.get(size, [])
    for layout in known:
        if (draft := layout.draft(text, first_line)) is not None:
            return draft
    _misses[size] += 1
    has_room = len(known) < _MOST_ALIKE and (known or len(_layouts) < _MOST_LAYOUTS)
    if has_room and _misses[size] % _LEARN_EVERY == 0 and (learned := layout_of(text)):
        _layouts[size] = [learned, *known]
    return None
