"""Which rows a filter keeps."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def matching(rows: Sequence[T], words_of: Callable[[T], str], typed: str) -> Sequence[T]:
    """The closest matches: the whole phrase, else its beginning, else all its words.

    A number among several words must match whole, so that "WORLDVIEW 2" never finds WORLDVIEW 4
    by a digit of its date.
    """
    terms = typed.casefold().split()
    if not terms:
        return rows
    phrase = rf"(?<!\w){re.escape(' '.join(terms))}"
    whole_numbers = len(terms) > 1
    each = [
        rf"\b0*{term}\b" if whole_numbers and term.isdecimal() else re.escape(term)
        for term in terms
    ]
    for term in terms:  # a plain search is far quicker, and leaves the patterns fewer rows
        rows = [row for row in rows if term in words_of(row)]
    for patterns in ([rf"{phrase}(?!\w)"], [phrase], each):
        kept = rows
        for search in (re.compile(pattern).search for pattern in patterns):
            kept = [row for row in kept if search(words_of(row))]
        if kept:
            break
    return kept
