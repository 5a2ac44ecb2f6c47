"""A view that redraws only when it can be seen, and never in the same turn as another."""

from collections import deque
from contextlib import ExitStack
from typing import ClassVar

import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pcdesk.engine.progress import right_of_way

_PAUSE_MS = 6


class DeferredView(QWidget):
    _queue: ClassVar[deque["DeferredView"]] = deque()

    def __init__(self) -> None:
        super().__init__()
        self.stale = False

    def render_now(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self.stale = True
        if self.isVisible() and self not in self._queue:
            self._queue.append(self)
            if len(self._queue) == 1:
                QTimer.singleShot(1, _render_next)

    def showEvent(self, event: QShowEvent) -> None:
        if self.stale:
            self.invalidate()


def _render_next() -> None:
    """Building a view and painting it each get a turn, so that keys and clicks get in between."""
    view = DeferredView._queue[0]
    # Qt lays out what was drawn in its next turn, which needs the right of way as well.
    held = ExitStack()
    held.enter_context(right_of_way.taken())

    def paint() -> None:
        held.close()
        if shiboken6.isValid(view):
            view.setUpdatesEnabled(True)
        QTimer.singleShot(_PAUSE_MS, go_on)

    def go_on() -> None:
        DeferredView._queue.popleft()
        if DeferredView._queue:
            QTimer.singleShot(0, _render_next)
        if shiboken6.isValid(view) and view.stale:  # it changed again meanwhile
            view.invalidate()

    try:
        if shiboken6.isValid(view) and view.isVisible():
            view.stale = False
            view.setUpdatesEnabled(False)
            view.render_now()
    finally:
        # The pause starts once that layout is done.
        QTimer.singleShot(0, lambda: QTimer.singleShot(_PAUSE_MS, paint))
