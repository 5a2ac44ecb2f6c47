"""CDMs in XML: the standard's, or flat records with tags like <SAT1_X>."""

import re
from collections.abc import Iterator

from pcdesk.formats import limits
from pcdesk.formats.cdm import flat
from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.cdm.margins import Margin, xml_margins
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Field
from pcdesk.formats.syntax.signs import FLAT_TAG, is_flat_xml
from pcdesk.formats.syntax.xml_elements import XmlMessage, message_fields, xml_messages

_TAG = re.compile(r"<(/?)(?:[\w.-]++:)?([\w.-]++)(?:\s[^<>]*+)?(?<!/)>")


def drafts(text: str, first_line: int = 1) -> Iterator[Draft | Refusal | Margin]:
    record = _flat_record_name(text[: limits.HEAD_CHARS])
    margins = xml_margins(text, first_line)[::-1]
    unread, is_whole = len(FLAT_TAG.findall(text)) if record else 0, True
    for message in xml_messages(text, record or "cdm", first_line):
        while margins and margins[-1].line <= (message.line or 0):
            yield margins.pop()
        try:
            if isinstance(message, Refusal):
                is_whole = False
                yield message
            elif record:
                unread -= len(FLAT_TAG.findall(message.text))
                yield _flat_draft(message)
            else:
                yield _draft(message)
        except Refusal as refusal:
            yield refusal
    yield from reversed(margins)
    if unread and is_whole:
        yield Refusal(first_line, f"some fields of a message stand outside any <{record}>")


def _flat_record_name(head: str) -> str | None:
    """The element around the flat fields. Its name is not published, so any will do."""
    if not is_flat_xml(head) or (field := FLAT_TAG.search(head)) is None:
        return None
    opened: list[str] = []
    for closes, name in _TAG.findall(head, 0, field.start()):
        if closes:
            del opened[-1:]
        else:
            opened.append(name)
    return opened[-1] if opened else None


def _flat_draft(message: XmlMessage) -> Draft:
    fields = (
        (key, f"{value} [{unit}]" if unit else value, line)
        for key, value, unit, line in message_fields(message)
        if key[0] != "<"
    )
    return flat.draft_of(fields, message.line, message.text)


def _draft(message: XmlMessage) -> Draft:
    draft = Draft(message.text, message.line)
    # A segment's comments come before its OBJECT, so its fields are gathered before it is named.
    fields: list[Field] = []
    parts = [(message.line, fields)]  # the header, then each segment, with its first line
    for field in message_fields(message):
        key, _, _, line = field
        if key[0] != "<":
            fields.append(field)
        elif key == "<SEGMENT":
            parts.append((line, fields := []))
    for number, (first_line, fields) in enumerate(parts):
        block = draft.header
        if number > 0:
            names = (value for key, value, _, _ in fields if key == "OBJECT")
            block = draft.open_object(next(names, f"OBJECT{number}"), first_line)
        for key, value, unit, line in fields:
            if key == "COMMENT":
                block.comments.append(" ".join(value.split()))
            else:
                draft.put(block, key, value, unit, line)
    return draft
