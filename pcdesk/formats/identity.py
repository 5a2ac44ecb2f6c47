"""Whether two blocks of metadata are of one object. An id alone does not say: after a launch,
several objects often share a provisional one."""

import re
from typing import NamedTuple

from pcdesk.formats.conventions import plain_designator
from pcdesk.formats.syntax.fields import Block

_WORD = re.compile(r"[^\W\d_]+|\d+")


class Identity(NamedTuple):
    name: str  # either is "" or "UNKNOWN" where it is not given
    designator: str

    @classmethod
    def of(cls, meta: Block) -> "Identity":
        designator = plain_designator(meta.stated("OBJECT_ID") or "")
        return cls(meta.stated("OBJECT_NAME") or "", designator)

    def __str__(self) -> str:
        labels = list(dict.fromkeys(label[:60] for label in self if _words(label)))
        return f"{labels[0]} ({labels[1]})" if len(labels) == 2 else "".join(labels) or "no name"

    @property
    def known(self) -> bool:
        return any(map(_words, self))

    def is_same(self, other: "Identity") -> bool:
        """They agree in something, and differ in nothing that both state."""
        ours, theirs = ({_words(label) for label in each} - {()} for each in (self, other))
        if len(ours) < 2 or len(theirs) < 2:  # a single label may be the name or the id
            return ours == theirs or bool(ours & theirs)
        # A catalogue number and an international designator cannot be compared.
        comparable = self.designator.isdecimal() == other.designator.isdecimal()
        ids_differ = comparable and _words(self.designator) != _words(other.designator)
        return _words(self.name) == _words(other.name) and not ids_differ


def _words(label: str) -> tuple[str, ...]:
    """Case, punctuation and leading zeros do not tell objects apart."""
    words = tuple(word.lstrip("0") for word in _WORD.findall(label.upper()))
    return () if words == ("UNKNOWN",) else words
