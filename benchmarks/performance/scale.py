"""Import and triage through the real window, at 10,000 and 100,000 messages."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.section import Table

_EVENTS = (1_000, 10_000)
_MESSAGES = 10


def tables() -> list[Table]:
    from pcdesk.engine.orbit.time import now

    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        with ProcessPoolExecutor() as pool:
            list(pool.map(partial(_write, root, now()), range(_EVENTS[1] + 1), chunksize=100))
        _measure(root / "late", root)  # so that no run compiles
        small, large = _measure(root / "in" / "first", root), _measure(root / "in", root)
    rows = [
        [label, form.format(small[key]), form.format(large[key]), target]
        for label, key, form, target in (
            ("Events in the list", "events", "{:,}", ""),
            ("Import", "import_s", "{:.1f} s", ""),
            ("… until every event has its Pc", "listed_s", "{:.1f} s", ""),
            ("… until every event has its class", "total_s", "{:.1f} s", ""),
            ("Peak memory", "memory_mb", "{:.0f} MB", "under 1,000 MB"),
            ("Longest stall of the event loop", "stall_ms", "{:.0f} ms", "under 100 ms"),
            ("Slowest key in the filter, repainted", "filter_ms", "{:.0f} ms", ""),
            ("Slowest page of scrolling, repainted", "scroll_ms", "{:.0f} ms", ""),
            ("One more event, from file to list", "late_ms", "{:.0f} ms", ""),
            ("A threshold moved, all reclassified", "threshold_ms", "{:.0f} ms", ""),
        )
    ]
    growth = f"{large['total_s'] / small['total_s']:.1f}"
    rows.insert(4, ["That time over the smaller run's", "1", growth, "at most 12"])
    method = (
        f"A simulated constellation, {_MESSAGES} messages an event and a file a message, opened "
        "in the real window with an empty database, on the display if there is one. The stall is "
        "the longest gap in a 5 ms timer from the start of the import to the end of the "
        "assessment, loading of the engine included."
    )
    sizes = [f"{events * _MESSAGES:,} messages" for events in _EVENTS]
    return [Table(title="Fleet scale", method=method, header=["", *sizes, "Target"], rows=rows)]


def _write(root: Path, now: float, index: int) -> None:
    from benchmarks.constellation import event_messages

    part = "in/first" if index < _EVENTS[0] else "in/rest" if index < _EVENTS[1] else "late"
    folder = root / part / str(index // 100)
    folder.mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(event_messages(index, now, _MESSAGES)):
        (folder / f"{index}-{number}.cdm").write_text(text)


def _measure(folder: Path, root: Path) -> dict[str, float]:
    call = [sys.executable, "-m", "benchmarks.performance.scale", str(folder), str(root / "late")]
    return json.loads(subprocess.run(call, check=True, stdout=subprocess.PIPE).stdout)


def _in_the_window(folder: Path, late: Path, database: Path) -> dict[str, float]:

    from pcdesk.plots.application import application, has_display

    app = application(headless=not has_display())
    from benchmarks.event_loop import Stopwatch
    from pcdesk.ui.launch import begin
    from pcdesk.ui.window.main_window import MainWindow

    window = MainWindow(database, [folder])
    session, found, watch = window.session, {}, Stopwatch()
    wait_for = watch.wait_for
    window.resize(1366, 740)
    window.show()
    app.processEvents()

    def idle() -> bool:
        return not any(job.name != "watch" for job in session.jobs.active)

    def painted_ms(action: Callable[[], object]) -> float:
        start = time.perf_counter()
        action()
        window.event_list.table.viewport().repaint()
        return 1e3 * (time.perf_counter() - start)

    imported = []
    session.imported.connect(imported.append)
    begin(window)
    found["import_s"] = wait_for(lambda: imported)
    count = imported[0].added // _MESSAGES
    found["listed_s"] = found["import_s"] + wait_for(lambda: len(session.assessed.events) >= count)
    found["total_s"] = found["listed_s"] + wait_for(idle)
    found |= {"stall_ms": 1e3 * watch.longest_gap_s, "events": len(window.event_list.listed())}
    typed = [*("sim-deb"[:n] for n in range(1, 8)), "red", ""]
    found["filter_ms"] = max(
        painted_ms(partial(window.event_list.filter.setText, text)) for text in typed
    )
    bar = window.event_list.table.verticalScrollBar()
    places = range(0, bar.maximum() + 1, max(bar.maximum() // 40, 1))
    found["scroll_ms"] = max(painted_ms(partial(bar.setValue, place)) for place in places)
    wait_for(idle)
    session.import_paths([late])
    found["late_ms"] = 1e3 * wait_for(idle)
    session.change_settings(red=2e-4)
    found["threshold_ms"] = 1e3 * wait_for(idle)
    found["memory_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    window.close()
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PCDESK_DB"] = str(Path(scratch) / "desk.sqlite")
        paths = map(Path, (sys.argv[1], sys.argv[2], os.environ["PCDESK_DB"]))
        print(json.dumps(_in_the_window(*paths)))
