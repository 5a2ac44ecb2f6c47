"""CDMs in XML."""

from collections.abc import Iterator

from pcdesk.formats.cdm.draft import Draft
from pcdesk.formats.errors import Refusal
from pcdesk.formats.syntax.fields import Field
from pcdesk.formats.syntax.xml_elements import XmlMessage, message_fields, xml_messages


def drafts(text: str, first_line: int = 1) -> Iterator[Draft | Refusal]:
    for document in xml_messages(text, "cdm", first_line):
        try:
            yield document if isinstance(document, Refusal) else _draft(document)
        except Refusal as refusal:
            yield refusal


def _draft(document: XmlMessage) -> Draft:
    draft = Draft.at(document.line, document.text.encode(errors="replace"))
    part: list[Field] = []
    parts = [part]
    for item in message_fields(document):
        if item[0][0] != "<":
            part.append(item)
        elif item[0] == "<SEGMENT":
            parts.append(part := [item])
    for part in parts:
        block = draft.header
        if part is not parts[0]:
            line = part.pop(0)[3]
            names = (item[1] for item in part if item[0] == "OBJECT")
            block = draft.open_object(next(names, f"OBJECT{len(draft.objects) + 1}"), line)
        for key, value, unit, line in part:
            if key == "COMMENT":
                block.comments.append(" ".join(value.split()))
            else:
                draft.put(block, key, value, unit, line)
    return draft
