"""python docs/screenshots.py: plays the shift of docs/shift.md, and saves its pictures.

It needs a display; `xvfb-run` will do.
"""

import os
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from pcdesk.desk.simulated.demo_messages import write_fleet
from pcdesk.engine.orbit.time import now
from pcdesk.plots.application import application

IMAGES = Path(__file__).parent / "images"
_SECONDARY = "91003"  # the event whose 2D Pc is falsely reassuring


def main(root: Path) -> None:
    os.environ["PCDESK_DB"] = str(root / "desk.sqlite")
    application(headless=False).setStyle("Fusion")
    from pcdesk.ui.window.main_window import MainWindow

    window = MainWindow(root / "desk.sqlite")
    session = window.session

    def wait(finished: Callable[[], object] = lambda: True) -> None:
        calm_since = time.monotonic()
        while time.monotonic() - calm_since < 0.8:
            loop = QEventLoop()
            QTimer.singleShot(30, loop.quit)
            loop.exec()
            if not finished() or any(job.name != "watch" for job in session.jobs.active):
                calm_since = time.monotonic()

    def save(name: str) -> None:
        wait()
        window.grab().save(str(IMAGES / f"{name}.png"))

    def select(secondary: str) -> None:
        listed = window.event_list.listed()
        window.event_list.select_event(
            next(e.id for e in listed if e.event.designators[1] == secondary)
        )
        wait()

    files = write_fleet(root / "sent", now())
    late = [path for path in files if _SECONDARY in path.name]
    inbox = root / "inbox"
    inbox.mkdir()
    for path in files:
        if path not in late:
            shutil.copy(path, inbox)
    window.resize(1366, 740)
    window.show()
    session.open()
    wait(lambda: session.is_open)
    session.import_paths([inbox])
    wait(window.event_list.listed)
    session.change_settings(watched_folders=(str(inbox),))
    select("91001")
    window.status.clearMessage()
    save("window")

    for path in late:
        shutil.copy(path, inbox)
    wait(window.banners.worse.isVisible)
    select(_SECONDARY)
    window.tabs.open_tab("Methods")
    save("shift-alert")
    window.banners.worse.say("")
    window.tabs.begin("Sampling")
    save("shift-sampling")
    window.tabs.begin("Manoeuvre")
    save("shift-burn")
    window.tabs.begin("Log")
    log = window.tabs.panels["Log"]
    log.status.setCurrentText("planning")
    log.who.setText("night shift")
    log.decision.setText("Fly the marked burn, once its path has been screened")
    log.reason.setText("Red by 2D-Nc, and sampling agrees")
    log.add.click()
    save("shift-log")
    window.close()


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
