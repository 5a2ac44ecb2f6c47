"""Shows the window, and only then starts the work."""

import os
import signal
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication

from pcdesk.engine.consequence.mass import prepare_lattices
from pcdesk.engine.progress import Progress, right_of_way
from pcdesk.ui.window.main_window import MainWindow

_SIZE, _FRAME = QSize(1760, 1000), QSize(8, 40)
_CLOSE_WAIT_MS = 3000
_helpers = ExitStack()  # the processes that compile kernels, which end with the window


def launch(
    app: QApplication,
    database: Path,
    paths: Sequence[Path],
    *,
    hbr_m: float | None = None,
    demo: Path | None = None,
) -> int:
    """Runs until the window is closed. With `demo`, a simulated fleet is written there."""
    app.setStyle("Fusion")
    app.setDesktopFileName("pcdesk")
    window = MainWindow(database, paths, hbr_m)
    window.close_wait_ms = _CLOSE_WAIT_MS
    window.errors.catch_everything()
    fit_to_screen(window)
    if demo is not None:
        window.setWindowTitle("pcdesk demo: simulated data, discarded on closing")
        window.session.opened.connect(lambda: fill_with_demo(window, demo))
    window.show()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    with _helpers:
        QTimer.singleShot(50, lambda: begin(window))
        status = app.exec()
    if not window.closed_idle:  # a compilation cannot be stopped, and all writes are on the disk
        os._exit(status)
    return status


def fit_to_screen(window: MainWindow) -> None:
    """Room is left for the frame, whose size is not known before the window is shown."""
    room = window.screen().availableSize()
    window.resize(_SIZE.boundedTo(room - _FRAME))


def fill_with_demo(window: MainWindow, folder: Path) -> None:
    def work(progress: Progress) -> None:
        progress.report("Simulating a fleet")
        from pcdesk.desk.simulated.demo import set_up_demo

        set_up_demo(window.session.database, folder, progress)

    def simulate_catalogue(progress: Progress) -> None:
        from pcdesk.desk.simulated.demo_catalogue import write_demo_catalogue

        write_demo_catalogue(session.database, catalogue, progress)

    def once_listed() -> None:
        """The catalogue takes a burn to be planned, for which the list must not wait."""
        if session.assessed.events:
            session.assessed.settled.disconnect(once_listed)
            load = partial(session.change_settings, catalogue=(str(catalogue),))
            session.jobs.start(simulate_catalogue, lambda _: load())

    session, catalogue = window.session, folder / "catalogue.csv"
    session.assessed.settled.connect(once_listed)
    session.run_import(work, None)


def begin(window: MainWindow) -> None:
    def start_the_compiler() -> None:
        from pcdesk.engine.kernel import on_compile
        from pcdesk.engine.warming import warming

        on_compile(window.status.note_compilation)
        on_compile(right_of_way.give, or_load=True)
        _helpers.enter_context(warming(with_detail=True))

    window.welcome.say("Loading…", "")
    window.tabs.prepare()
    window.session.jobs.start(lambda _: prepare_lattices())
    window.session.open(first=start_the_compiler)
