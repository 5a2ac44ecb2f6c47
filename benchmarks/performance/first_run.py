"""The first assessment after an install, when no kernel is compiled, against an earlier commit."""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.section import Table
from tests.reference import DATA

_BASELINE = "ad35b3a"
_ROOT = Path(__file__).resolve().parents[2]
_RUNS = 9


def tables() -> list[Table]:
    if not DATA.is_dir():
        return []
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as folder:
        installs = _install(Path(folder))
        runs = [[_first_run_s(install) for install in installs] for _ in range(_RUNS)]
    before, now = (
        [statistics.median(times_s) for times_s in zip(*version, strict=True)]
        for version in zip(*runs, strict=True)
    )
    return [
        Table(
            title="The first run",
            method="`pcdesk assess` of `data/cara/cdm` and `data/sequences` with an empty kernel "
            f"cache, as a whole process on two cores, against commit {_BASELINE}. The processor "
            f"time includes the helper processes. Medians of {_RUNS} runs, taken in turn. Target: "
            "at most 0.25 by the clock. Most of the time that remains is numba's translation of "
            "some 130 kernels, and LLVM's work on them. Running them as Python meanwhile would "
            "change the last digits of the results.",
            header=["Time", _BASELINE, "pcdesk", "Ratio"],
            rows=[
                [name, f"{old_s:.1f} s", f"{new_s:.1f} s", f"{new_s / old_s:.3f}"]
                for name, old_s, new_s in zip(("Clock", "Processor"), before, now, strict=True)
            ],
        )
    ]


def _install(folder: Path) -> tuple[Path, Path]:
    """Both versions as pip leaves them: with Python's bytecode, and with no kernel."""
    before, now, archive = folder / "before", folder / "now", folder / "before.zip"
    subprocess.run(["git", "archive", "-o", archive, _BASELINE, "pcdesk"], cwd=_ROOT, check=True)
    shutil.unpack_archive(archive, before)
    shutil.copytree(_ROOT / "pcdesk", now / "pcdesk", ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(folder, quiet=1)
    return before, now


def _first_run_s(install: Path) -> tuple[float, float]:
    """By the clock, and by the processor."""
    command = [sys.executable, "-m", "pcdesk", "assess", DATA / "cara" / "cdm", DATA / "sequences"]
    with tempfile.TemporaryDirectory() as home:
        env = os.environ | {
            "PYTHONPATH": str(install),
            "NUMBA_CACHE_DIR": home,
            "PCDESK_DB": str(Path(home) / "desk.sqlite"),
        }
        start, used_s = time.perf_counter(), _processor_s()
        subprocess.run(command, cwd=home, env=env, check=True, capture_output=True, timeout=900)
        return time.perf_counter() - start, _processor_s() - used_s


def _processor_s() -> float:
    times = os.times()
    return times.children_user + times.children_system
