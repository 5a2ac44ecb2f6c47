"""Settings of Python itself that keep the window smooth and safe while threads work."""

import gc
import sys
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from pcdesk.engine.progress import right_of_way

# The GUI thread waits this long for the GIL each time Qt calls into Python.
_SWITCH_S = 0.0005
_OLDER_EVERY = 5
_EVERYTHING_EVERY_S = 300.0


class _PauseBetweenImports:
    """This import hook finds no module. It only pauses a worker while the GUI thread is busy."""

    def find_spec(self, *_: object, **__: object) -> None:
        right_of_way.give()


class ThreadTuning(QObject):
    """Collects garbage on the GUI thread alone: a Qt object freed on another one crashes."""

    def __init__(self, parent: QObject, idle: Callable[[], bool]) -> None:
        super().__init__(parent)
        self._idle, self._switch_s = idle, sys.getswitchinterval()
        self._turns, self._swept_at = 0, time.monotonic()
        self._finder = _PauseBetweenImports()
        sys.meta_path.insert(0, self._finder)
        sys.setswitchinterval(_SWITCH_S)
        gc.disable()
        self._timer = QTimer(self, interval=50)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def restore(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            sys.meta_path.remove(self._finder)
            sys.setswitchinterval(self._switch_s)
            gc.enable()

    def _collect(self) -> None:
        """A full collection freezes the window for a moment, so it is rare and waits for idle."""
        if time.monotonic() - self._swept_at > _EVERYTHING_EVERY_S and self._idle():
            self._swept_at = time.monotonic()
            gc.collect()
        elif gc.get_count()[0] > 700:
            self._turns += 1
            gc.collect(0 if self._turns % _OLDER_EVERY else 1)
