"""Runs the window's event loop, and notes how long it stalls."""

import time
from collections.abc import Callable

from PySide6.QtCore import QEventLoop, QTimer


class Stopwatch:
    def __init__(self) -> None:
        self.longest_gap_s = 0.0

    def wait_for(self, done: Callable[[], object]) -> float:
        loop, timer = QEventLoop(), QTimer(interval=5)
        start = last = time.perf_counter()

        def tick() -> None:
            nonlocal last
            now = time.perf_counter()
            self.longest_gap_s, last = max(self.longest_gap_s, now - last), now
            if done():
                loop.quit()

        timer.timeout.connect(tick)
        timer.start()
        loop.exec()
        timer.stop()
        return time.perf_counter() - start
