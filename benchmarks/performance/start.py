"""From starting the program to its window's first paint."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.section import Table
from pcdesk.plots.application import has_display

_RUNS = 9
# Both programs leave as soon as their window is on the screen and painted.
_LEAVE = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
def show(window):
    window.setVisible(True)
    while not window.windowHandle().isExposed():
        QApplication.processEvents()
    window.repaint()
    os._exit(0)
"""
_EMPTY = """
import pyqtgraph
app = QApplication([])
window = QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.resize(1366, 740)
show(window)
"""
_OURS = """
from pcdesk.cli.main import main
from pcdesk.ui.window.main_window import MainWindow
MainWindow.show = show
main([])
"""


def tables() -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {"PCDESK_DB": str(Path(folder) / "desk.sqlite")}
        if not has_display():
            env["QT_QPA_PLATFORM"] = "offscreen"
        runs = [[_time_s(script, env) for script in (_EMPTY, _OURS)] for _ in range(_RUNS)]
    empty, ours = map(statistics.median, zip(*runs, strict=True))
    return [
        Table(
            title="Start of the window",
            method="From the start of the process to the window's first paint, against an empty "
            f"PySide6 window with one pyqtgraph plot. Medians of {_RUNS} runs, taken in turn. "
            "Target: at most 2.",
            header=["Empty window", "pcdesk", "Ratio"],
            rows=[[f"{empty:.2f} s", f"{ours:.2f} s", f"{ours / empty:.2f}"]],
        )
    ]


def _time_s(script: str, env: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", _LEAVE + script], env=env, check=True, timeout=60)
    return time.perf_counter() - start
