"""Expands `*`, `?` and `~` in the arguments, which the shells of Windows leave to the program."""

import argparse
import glob
import os
from collections.abc import Iterator, Sequence


def expanded(parser: argparse.ArgumentParser, argv: Sequence[str]) -> Iterator[str]:
    """A flag's value is no pattern: it may be a text, or a file that is to be replaced."""
    flags = parser._option_string_actions
    for before, word in zip(("", *argv), argv, strict=False):
        if word.startswith(("~/", f"~{os.sep}")) and not os.path.lexists("~"):
            word = os.path.expanduser(word)
        is_value = before in flags and flags[before].nargs != 0
        yield from [word] if is_value or word.startswith("-") else _matches(word) or [word]


def _matches(pattern: str) -> list[str]:
    if not {"*", "?"}.intersection(pattern) or os.path.lexists(pattern):
        return []
    found = sorted(glob.glob(pattern.replace("[", "[[]")))  # brackets are common in names
    return [os.path.join(os.curdir, name) if name.startswith("-") else name for name in found]
