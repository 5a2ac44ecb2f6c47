"""Removes the marks with which a reply quotes a message, to any depth."""

import re

from pcdesk.formats.limits import HEAD_CHARS
from pcdesk.formats.syntax.signs import is_xml

_MARKS = re.compile(r"^(?:[ \t]*+>)++ ?", re.M)
_QUOTED_MESSAGE = re.compile(r"\n>[> ]*+(?:<(?:\w++:)?\w*[cC]dm\b|CCSDS_)")


def unquoted(text: str) -> str:
    """Every line keeps its number. In XML that is not itself quoted, a line may begin with >."""
    if ">" not in text:
        return text
    if is_xml(text[:HEAD_CHARS].lstrip()) and not _QUOTED_MESSAGE.search(text):
        return text
    return _MARKS.sub("", text)
