"""A converted ephemeris keeps the doubts of its source, in comments that are read back."""

import re
from collections.abc import Iterable

from pcdesk.engine.caveat import Caveat

_START = "Doubt on this orbit: "
_COMMENT = re.compile(rf"^COMMENT {_START}(.*)", re.M)


def as_comments(caveats: Iterable[Caveat]) -> list[str]:
    return [_START + caveat.text for caveat in caveats if caveat.doubt]


def from_comments(head: str) -> tuple[Caveat, ...]:
    texts = _COMMENT.findall(head)
    return tuple(Caveat("doubt-of-source", text.strip(), doubt=True) for text in texts)
