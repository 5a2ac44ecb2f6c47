"""A cache of what is worked out from the spellings that every message repeats."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_ENTRIES = 4096
_KEY_CHARS = 200


class Memo(dict[str, T]):
    """`memo[text]` is `function(text)`, at half the cost of `lru_cache` on every line read."""

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function

    def __missing__(self, text: str) -> T:
        result = self._function(text)
        if len(self) >= _ENTRIES:
            self.clear()
        if len(text) <= _KEY_CHARS:
            self[text] = result
        return result
