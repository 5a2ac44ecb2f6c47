"""CDMs as lines of KEYWORD = value."""

import re
from collections.abc import Iterator

from pcdesk.formats.cdm import keywords, margins
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.cdm.layout import USUAL_UNIT, plain_draft
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.kvn_lines import comment, keyword, split_line
from pcdesk.formats.syntax.memo import Memo
from pcdesk.formats.text import LineCounter, check_line_lengths

_VERSION = re.compile(r"_(?:CDM_VERS|cdm_vers)[ \t]*=")
_OBJECT = re.compile(r"^[ \t]*OBJECT[ \t]*=", re.M | re.I)
_RULE = re.compile(r"[-=*_\s]*")  # a blank line, or one drawn between messages
_UNIT = re.compile(rf"({USUAL_UNIT})\]\s*")
# These give nothing for whatever needs more care than an ordinary keyword with a usual unit.
_KEYWORDS = Memo(lambda spelling: key if (key := keyword(spelling)) != "OBJECT" else None)
_UNITS = Memo(lambda text: match[1] if (match := _UNIT.fullmatch(text)) else "")


def drafts(text: str, first_line: int = 1) -> Iterator[Draft | Refusal]:
    check_line_lengths(text)  # a message from inside JSON has not been checked
    lines = LineCounter(text, first_line)
    for start, stop in _spans(text):
        try:
            yield _among_text(text[start:stop], lines.at(start))
        except Refusal as refusal:
            yield refusal


def _spans(text: str) -> Iterator[tuple[int, int]]:
    """Each message starts at its version line, even where that is joined to the line before."""
    start, versioned = 0, False
    for match in _VERSION.finditer(text):
        at = max(match.start() - len("CCSDS"), 0)
        before = text[max(at - 4096, 0) : at].rpartition("\n")[2]
        if comment(before) is not None:
            continue
        if versioned or _OBJECT.search(text, start, at):
            yield start, at
            start = at
        versioned = True
    yield start, len(text)


def _among_text(text: str, first_line: int) -> Draft:
    """Text is left out only if the whole cannot be read, so no stored message changes."""
    try:
        if (draft := plain_draft(text, first_line)) is None:
            return _draft(text, first_line)
        _check_ending(text, draft.objects[2], first_line + text.count("\n"))
        return draft
    except Refusal:
        above, message, below = margins.split_kvn(text, first_line)
        if not (note := margins.note([above, below])):
            raise
    draft = _draft(message, first_line + text.count("\n", 0, text.index(message)))
    draft.caveats += note
    return draft


def _draft(text: str, first_line: int) -> Draft:
    draft = Draft(text, first_line)
    block = draft.header
    values, units, lines = block.values, block.units, block.lines
    comment_lines: list[int] = []
    # Nearly every line is a new keyword with a usual unit or none, and is read inline for speed.
    for number, line in enumerate(text.split("\n"), first_line):
        spelling, equals, rest = line.partition("=")
        key = _KEYWORDS[spelling]
        if key and equals and key not in values:
            value, bracket, unit = rest.partition("[")
            if not bracket or (unit := _UNITS[unit]):
                values[key] = value.strip()
                lines[key] = number
                if bracket:
                    units[key] = unit
                continue
        if (remark := comment(line)) is not None:
            block.comments.append(remark)
            comment_lines.append(number)
        elif not _RULE.fullmatch(line):
            key, value, unit = split_line(line, number)
            if key == "OBJECT":
                block = _next_block(draft, block, comment_lines, value, number)
                values, units, lines = block.values, block.units, block.lines
            draft.put(block, key, value, unit, number)
    _check_ending(text, block, number)
    return draft


def _next_block(draft: Draft, last: Block, comment_lines: list[int], name: str, line: int) -> Block:
    """Start an object. The standard puts its first comments above its OBJECT line."""
    block = draft.open_object(name, line)
    last_keyword = next(reversed(last.lines.values()), 0)
    kept = len(last.comments) - sum(number > last_keyword for number in comment_lines)
    above = last.comments[kept:]
    del last.comments[kept:]
    draft.share_out(above, block, after_header=last is draft.header)
    comment_lines.clear()
    return block


def _check_ending(text: str, block: Block, last_line: int) -> None:
    """KVN has no end mark, and 1.98e-04 cut short is still a number: but it has lost its unit."""
    key = next(reversed(block.values), "")
    is_last = block.lines.get(key) == last_line and key in keywords.COV_KEYS
    if is_last and "CR_R" in block.units and not text.rstrip().endswith("]"):
        raise Refusal(last_line, f"the file ends in the middle of {key}: it is cut short")
