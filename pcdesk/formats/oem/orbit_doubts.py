"""A converted ephemeris keeps the doubts of its source, in comments that are read back."""

import re
from collections.abc import Iterable

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.oem.trial import TRIAL_PATH

_START = "Doubt on this orbit: "
_COMMENT = re.compile(rf"^COMMENT {_START}(.*)", re.M)


def as_comments(caveats: Iterable[Caveat]) -> list[str]:
    """A trial has a comment of its own, which the writers add."""
    return [_START + each.text for each in caveats if each.doubt and each.code != TRIAL_PATH.code]


def from_comments(head: str) -> tuple[Caveat, ...]:
    texts = _COMMENT.findall(head)
    return tuple(Caveat("doubt-of-source", text.strip(), doubt=True) for text in texts)
