"""The values that providers put in comments, for want of a keyword."""

import re

from pcdesk.formats.syntax.fields import Block
from pcdesk.formats.syntax.memo import Memo

_OTHER_FORMS = re.compile(r"([^:]{1,60}(?=:)|(?:EFFECTIVE_)?HBR(?=\s+\d)):?(.*)", re.S | re.I)
_KEYWORDS = Memo(lambda label: "_".join(label.upper().replace("-", " ").split()))


def labelled(block: Block) -> dict[str, str]:
    """The first value for each label, so `Exclusion Volume Radius = 5` is under a keyword."""
    found = {}
    for text in reversed(block.comments):
        label, equals, value = text.partition("=")
        if equals:
            found[_KEYWORDS[label]] = value.strip()
        elif match := _OTHER_FORMS.match(text):
            found[_KEYWORDS[match[1]]] = match[2].strip()
    return found
