"""Objects' names as they are drawn. One that no font can draw gives way to the designator.

Names are also woven into the desk's sentences, so those that cannot be drawn are remembered here
and replaced in any text on its way to the screen or the page.
"""

import functools
from collections.abc import Iterable

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.results import ObjectName
from pcdesk.formats.writing.plain_text import one_line

_MOST_NAMESAKES = 3
_STAND_INS: dict[str, set[str]] = {}  # by name; several objects may share one
_UNDRAWABLE: set[str] = set()


def shown_name(space_object: ObjectName) -> str:
    undrawable = space_object.name in _UNDRAWABLE
    return one_line(space_object.designator if undrawable else space_object.name)


def shown_title(assessment: Assessment) -> str:
    return f"{shown_name(assessment.results.primary)} × {shown_name(assessment.results.secondary)}"


def learn_names(events: Iterable[Assessment]) -> list[str]:
    """Asks Qt's fonts about these events' names. Returns the designators that stand in for one."""
    designators = []
    for event in events:
        for each in (event.results.primary, event.results.secondary):
            if not _can_draw(one_line(each.name)):
                _UNDRAWABLE.add(each.name)
                designators.append(shown_name(each))
            if each.name and shown_name(each) != each.name:
                _STAND_INS.setdefault(each.name, set()).add(shown_name(each))
    return list(dict.fromkeys(designators))


def legible(text: str) -> str:
    for name in sorted(filter(text.__contains__, _STAND_INS), key=len, reverse=True):
        shown = sorted(_STAND_INS[name])
        words = " or ".join(shown) if len(shown) <= _MOST_NAMESAKES else "(name not drawn)"
        text = text.replace(name, words)
    return text


def _can_draw(text: str) -> bool:
    return bool(text) and (text.isascii() or _has_glyphs(text))


@functools.cache
def _has_glyphs(text: str) -> bool:
    """Qt looks through every installed font, and gives glyph 0 for a character that none has."""
    from PySide6.QtGui import QFont, QTextLayout  # the terminal's tables use this module without Qt

    layout = QTextLayout(text, QFont())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())
