"""Cuts texts and lists down to the room that a page has, and says so each time."""

import textwrap
from collections.abc import Iterable

from pcdesk.plots.lettering import legible

_LONGEST_NAME = 30


def short_name(name: str) -> str:
    """Both ends are kept, since the names of one family differ at the end."""
    name, half = legible(name), _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half + 2]}…{name[3 - half :]}"


def short_title(title: str) -> str:
    return " × ".join(map(short_name, title.split(" × ", 1)))


def with_short_names(text: str, titles: Iterable[str]) -> str:
    names = {name for title in titles for name in title.split(" × ", 1)}
    for name in sorted(filter(text.__contains__, names), key=len, reverse=True):
        text = text.replace(name, short_name(name))
    return text


def cut(text: str, length: int, where: str) -> str:
    """`where` tells where the whole text is, like "in the annex"."""
    text, note = " ".join(text.split()), f" … (more {where})"
    if len(text) <= length + len(note):
        return text
    return textwrap.wrap(text, length, break_on_hyphens=False)[0] + note
