"""CDMs in XML."""

from collections.abc import Iterator

from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Field
from pcdesk.formats.syntax.xml_elements import XmlMessage, message_fields, xml_messages


def drafts(text: str, first_line: int = 1) -> Iterator[Draft | Refusal]:
    for message in xml_messages(text, "cdm", first_line):
        try:
            yield message if isinstance(message, Refusal) else _draft(message)
        except Refusal as refusal:
            yield refusal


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
