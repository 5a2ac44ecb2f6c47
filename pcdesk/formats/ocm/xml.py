"""OCMs in XML, where each data line is an element that holds the line of KVN."""

from collections.abc import Iterable

from pcdesk.formats.errors import Refusal
from pcdesk.formats.ocm.draft import KINDS, Draft
from pcdesk.formats.syntax.fields import Field

_STARTS = {"<METADATA" if kind == "META" else f"<{kind}": kind for kind in KINDS}
_LINES = {"TRAJLINE": "TRAJ", "COVLINE": "COV", "MANLINE": "MAN"}


def read_draft(fields: Iterable[Field]) -> Draft:
    draft = Draft()
    section = None
    for key, value, unit, line in fields:
        if key in _LINES:
            if section is None or _LINES[key] != section.kind:
                raise Refusal(line, f"this line of data stands outside a {_LINES[key]} block")
            section.put_line(value, line)
        elif key in _STARTS:
            section = draft.open(_STARTS[key], line)
        elif key != "COMMENT" and key not in KINDS and not key.startswith("<"):
            put = draft.header.put if section is None else section.put_keyword
            put(key, value, unit, line)
    return draft
