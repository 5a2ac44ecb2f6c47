"""OCMs in KVN. In a long file the OEM's compiled scanner reads each run of plain data lines."""

import re

from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.ocm.draft import KINDS, Draft
from pcdesk.formats.oem.kvn import scanner_of
from pcdesk.formats.syntax.kvn_lines import comment, split_line

_STARTS = {f"{kind}_START": kind for kind in KINDS}
_MARKS = {f"{kind}_{end}" for kind in KINDS for end in ("START", "STOP")}
_CENTRE = re.compile(r"\ACENTER NAME", re.I)  # TraCSS's example spells it so


def read_draft(text: str, at: int, *, scan: bool) -> Draft:
    """The message begins at the position `at`."""
    draft, scanner = Draft(), scanner_of(text) if scan else None
    section, number = None, text.count("\n", 0, at)
    while at < len(text):
        start, at = at, text.find("\n", at) + 1 or len(text)
        line, number = text[start:at].strip(), number + 1
        if not line or comment(line) is not None:
            continue
        mark = line.upper()
        if mark.startswith("CCSDS_") and (draft.header.values or section):
            raise Refusal(number, "a second message begins: give each its own file")
        if section is None:
            if mark in _STARTS:
                section = draft.open(_STARTS[mark], number)
            elif "=" in line and not draft.every("META"):
                draft.header.put(*split_line(line, number), number)
            else:
                raise Refusal(number, f"expected the start of a block, found {quoted(line)}")
        elif mark in _MARKS:
            if mark != f"{section.kind}_STOP":
                raise Refusal(number, f"expected {section.kind}_STOP, found {mark}")
            section = None
        elif "=" in line:
            section.put_keyword(*split_line(_CENTRE.sub("CENTER_NAME", line), number), number)
        elif at < len(text):  # a last line that is no STOP is a sign of a cut, whatever it holds
            section.put_line(line, number)
            if scanner and section.terms:
                at, number = scanner.rows(
                    at, number, section.terms, section.scale, section.zero, section.rows
                )
    if section is not None:
        raise Refusal(number, f"the file ends before {section.kind}_STOP: it is cut short")
    return draft
