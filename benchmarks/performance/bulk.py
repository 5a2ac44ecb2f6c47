"""From files to a ranked list as whole processes, and the window's start on a long history."""

import compileall
import json
import os
import re
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from benchmarks.section import Table

_EVENTS, _MESSAGES = 2000, 10  # of one lot
_UPCOMING = 1000
_TURNS = 21  # the peer takes under a second, so a single ratio is noisy
_YEAR = re.compile(r"(?<== )\d{4}(?=-\d\d-\d\dT)")
_ADD_HISTORY = """
CREATE TEMP TABLE copies AS
    WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 99) SELECT n FROM c;
INSERT INTO originals SELECT 10000 * n + message, zlib FROM copies CROSS JOIN originals;
INSERT INTO messages
    SELECT 10000 * n + id, n || digest, pair || n, tca - 1e6 * n, created - 1e6 * n, originator,
        first_object, first_ephemeris, second_ephemeris, has_states, file
    FROM copies CROSS JOIN messages;
"""
_PEER = (
    "import sys, pathlib, ccsds_ndm\n"
    "for path in pathlib.Path(sys.argv[1]).rglob('*.cdm'): ccsds_ndm.from_file(str(path))"
)


def tables() -> list[Table]:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        lots = write_lots(root, 50)
        return [against_the_peer(root, lots[0]), at_scale(root, lots), _history(root, lots[0])]


def write_lots(root: Path, count: int) -> list[Path]:
    """Each lot is the first with other secondaries. All but 1,000 events are moved years back."""
    from benchmarks.constellation import event_messages
    from pcdesk.engine.orbit.time import now

    lots, clock = [root / f"lot-{number}" for number in range(count)], now()
    for index in range(_EVENTS):
        texts, secondary = event_messages(index, clock, _MESSAGES), str(9_000_000 + index)
        for number, lot in enumerate(lots):
            years = 0 if number == 0 and index < _UPCOMING else 4 * (1 + number % 3)
            folder = lot / ("past" if years else "ahead") / str(index // 100)
            folder.mkdir(parents=True, exist_ok=True)
            for place, text in enumerate(texts):
                text = _YEAR.sub(lambda year, back=years: str(int(year[0]) - back), text)
                text = re.sub(f"(?<=[ _]){secondary}(?=[\n_])", f"{number + 1}{secondary}", text)
                (folder / f"{index}-{place}.cdm").write_text(text, encoding="ascii")
    return lots


def _run(*arguments: object, cores: int = 2, weigh: bool = False) -> tuple[float, float]:
    """The seconds of a Python process. With `weigh`, which slows it, also the most megabytes of it
    and its workers together."""
    chosen = sorted(os.sched_getaffinity(0))[:cores]
    start, peak_kb = time.perf_counter(), 0
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, chosen),
    )
    while weigh and process.poll() is None:
        with suppress(OSError, TypeError):
            tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
            family = [process.pid, *(pid for task in tasks for pid in task.read_text().split())]
            texts = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in family)
            peak_kb = max(peak_kb, sum(int(re.search(r"Pss:\s*(\d+)", t)[1]) for t in texts))
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
    assert process.wait() == 0, arguments
    return time.perf_counter() - start, peak_kb / 1024


def _to_list(database: Path, lots: list[Path], **how: int) -> tuple[float, float, float]:
    """The seconds to import and to assess, and the peak memory."""
    for part in database.parent.glob(f"*{database.name}*"):
        part.unlink()
    imported = _run("-m", "pcdesk", "import", *lots, "--db", database, **how)
    assessed = _run("-m", "pcdesk", "assess", "--db", database, **how)
    return imported[0], assessed[0], max(imported[1], assessed[1])


def against_the_peer(root: Path, lot: Path) -> Table:
    compileall.compile_dir(Path(__file__).parents[2] / "pcdesk", quiet=1)  # as pip leaves the peer
    rows = []
    for _ in range(1 + _TURNS):  # the first warms the kernels
        _run("-c", _PEER, lot)
        peer_s, (import_s, assess_s, _) = _run("-c", _PEER, lot)[0], _to_list(root / "a.db", [lot])
        rows.append((peer_s, import_s, assess_s, (import_s + assess_s) / peer_s))
    columns = list(zip(*rows[1:], strict=True))
    medians = [f"{statistics.median(column):.1f}" for column in columns]
    return Table(
        title="From files to a ranked list",
        method="20,000 KVN files in 2,000 events of a simulated constellation: `import` and then "
        "`assess --db`, as whole processes on two cores. ccsds-ndm-py only parses the same files, "
        f"in one process. Medians of {_TURNS} turns, of which the last column gives the least and "
        "the greatest ratio. Target: a ratio of at most 12.",
        header=["ccsds-ndm-py (s)", "import (s)", "assess (s)", "ratio", "range"],
        rows=[[*medians, f"{min(columns[3]):.1f} to {max(columns[3]):.1f}"]],
    )


def at_scale(root: Path, lots: list[Path]) -> Table:
    runs = {}
    for count, cores in ((5, 1), (5, 2), (len(lots), 2)):
        runs[count, cores] = _to_list(root / "all.db", lots[:count], cores=cores, weigh=True)
    base_s = sum(runs[5, 2][:2])
    return Table(
        title="Up to a million messages",
        method="The same two commands. The memory is the peak of a command and its workers "
        "together, looked at twice a second. Targets: one core takes at least 1.6 times as long, "
        "and a million messages at most 11 times, in under 1,000 MB.",
        header=["messages", "cores", "import (s)", "assess (s)", "ratio", "memory (MB)"],
        rows=[
            [
                f"{count * _EVENTS * _MESSAGES:,}",
                cores,
                *(f"{each:.0f}" for each in run[:2]),
                f"{sum(run[:2]) / base_s:.2f}",
                f"{run[2]:.0f}",
            ]
            for (count, cores), run in runs.items()
        ],
    )


def _history(root: Path, first_lot: Path) -> Table:
    _to_list(root / "ahead.db", [first_lot / "ahead"])
    with closing(sqlite3.connect(shutil.copy(root / "ahead.db", root / "long.db"))) as db, db:
        db.executescript(_ADD_HISTORY)
    turns = [[_window(root / name) for name in ("ahead.db", "long.db")] for _ in range(4)][1:]
    alone, behind = (
        [statistics.median(column) for column in zip(*runs, strict=True)]
        for runs in zip(*turns, strict=True)
    )
    return Table(
        title="The window on a long history",
        method="From opening the database until 1,000 upcoming events are listed and nothing is "
        "running. Their results are cached. The history is 99 copies of their messages, over the "
        "three years before. The stall is the longest gap in a 5 ms timer. Medians of three "
        "starts. Targets: a ratio of at most 2, and no stall over 100 ms.",
        header=["database", "time (s)", "ratio", "memory (MB)", "stall (ms)"],
        rows=[
            [name, f"{run[0]:.1f}", f"{run[0] / alone[0]:.2f}", f"{run[1]:.0f}", f"{run[2]:.0f}"]
            for name, run in (("10,000 messages, all ahead", alone), ("with 990,000 past", behind))
        ],
    )


def _window(database: Path) -> list[float]:
    call = [sys.executable, "-m", "benchmarks.performance.bulk", str(database)]
    return json.loads(subprocess.run(call, check=True, stdout=subprocess.PIPE).stdout)


def _in_the_window(database: Path) -> list[float]:
    from pcdesk.plots.application import application, has_display

    app = application(headless=not has_display())
    from benchmarks.event_loop import Stopwatch
    from pcdesk.ui.launch import begin
    from pcdesk.ui.window.main_window import MainWindow

    window, watch = MainWindow(database), Stopwatch()
    window.resize(1366, 740)
    window.show()
    app.processEvents()
    begin(window)
    listed, jobs = window.event_list.events, window.session.jobs
    seconds = watch.wait_for(lambda: len(listed.shown) >= _UPCOMING and not jobs.active)
    window.close()
    peak_kb = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return [seconds, int(peak_kb) / 1024, 1e3 * watch.longest_gap_s]


if __name__ == "__main__":
    print(json.dumps(_in_the_window(Path(sys.argv[1]))))
