"""Screening a catalogue, against SGP4 on a grid; and a folder, against reading it."""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.section import Table, best_time_s
from benchmarks.validation.screening import SATELLITES, START, real_catalogue
from pcdesk.desk.screening.results import ScreeningRequest
from pcdesk.desk.screening.screen import screen_paths
from pcdesk.desk.simulated.element_sets import as_csv
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.progress import Progress
from pcdesk.engine.synthetic.ephemerides import ephemeris_from, orbiting_body
from pcdesk.formats.files import walk
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.read import read_source
from tests.desk.screening import brute
from tests.reference import DATA

_FILES = 1000
_PEAK = (
    "import sys; from pcdesk.cli.main import main; main(sys.argv[1:]); "
    "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"
)


def tables() -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        return [_catalogue(Path(folder)), _folder(Path(folder))]


def _peak_mb(primary: object, path: Path) -> str:
    """Of the whole command, on all cores."""
    call = ["screen", str(primary), str(path), "--start", "2026-03-10T12:00"]
    done = subprocess.run([sys.executable, "-c", _PEAK, *call], capture_output=True, text=True)
    return f"{int(done.stdout.split()[-1]) / 1024:.0f}"


def _catalogue(folder: Path) -> Table:
    sets = {number: elements for number, (_, elements) in real_catalogue().sets.items()}
    records, times = list(map(brute.satrec, sets.values())), START + np.arange(0, 7 * DAY_S, 60.0)
    begun = time.perf_counter()
    for first in range(0, len(records), 50):
        brute.fly(records[first : first + 50], times)
    grid_s, rows = time.perf_counter() - begun, []
    rng = np.random.default_rng(1)
    copies = [
        each._replace(
            designator=str(100_000 * copy + int(each.designator)),
            node_deg=rng.uniform(0, 360),
            mean_anomaly_deg=rng.uniform(0, 360),
        )
        for copy in range(1, 10)
        for each in sets.values()
    ]
    (tenfold := folder / "tenfold.csv").write_text(as_csv([*sets.values(), *copies]))
    for number in SATELLITES:
        own_s, tenfold_s = (
            best_time_s(lambda n=number, p=path: _screen(n, p), 1)
            for path in (DATA / "catalogue", tenfold)
        )
        speed = f"{own_s:.2f}", f"{grid_s / own_s:.0f}", _peak_mb(number, DATA / "catalogue")
        rows.append([sets[number].name, f"{grid_s:.0f}", *speed, f"{tenfold_s / own_s:.1f}"])
    return Table(
        title="Screening a catalogue",
        method=f"Seven days at 5 km against {len(sets):,} real element sets, on one thread. The "
        "baseline only flies each object on a 60 s grid with sgp4's array call; pcdesk also reads "
        "the files. The memory is the whole command's. The tenfold catalogue adds copies at random "
        "nodes and phases. Targets: a ratio of 20, under 500 MB, and about 10 times the time.",
        header=["satellite", "grid (s)", "pcdesk (s)", "ratio", "memory (MB)", "tenfold, times"],
        rows=rows,
    )


def _screen(primary: object, path: Path) -> int:
    found = screen_paths(str(primary), [path], ScreeningRequest(start=START), Progress())
    return len(found.approaches)


def _folder(root: Path) -> Table:
    folder, rng = root / "ephemerides", np.random.default_rng(2)
    folder.mkdir()
    for number in range(_FILES + 1):
        motion = np.sqrt(MU_M3_S2 / (EARTH_RADIUS_M + rng.uniform(540e3, 560e3)) ** 3)
        node, tilt = rng.uniform(0, 2 * np.pi), np.tan(np.radians(53 / 2))
        plane = tilt * np.sin(node), tilt * np.cos(node)
        elements = np.array([motion, *rng.normal(0, 2e-4, 2), *plane, rng.uniform(0, 2 * np.pi)])
        body = orbiting_body(elements, np.array([1.0, 10.0, 10.0, 10.0, 10.0, 30.0]))
        name = str(90_000 + number)
        path = ephemeris_from(body, START, START, START + 3 * DAY_S, 60.0, name, name)
        text = write_oem(replace(path, created=START))
        ((folder if number else root) / f"{name}.oem").write_text(text)
    primary, found = root / "90000.oem", []
    read_s = best_time_s(lambda: [read_source(source).kind for source in walk(folder)], 1)
    own_s = best_time_s(lambda: found.append(_screen(primary, folder)), 1)
    size_gb = sum(path.stat().st_size for path in folder.iterdir()) / 1e9
    times = f"{read_s:.1f}", f"{own_s:.1f}", f"{read_s / own_s:.2f}"
    return Table(
        title="Screening a folder of ephemerides",
        method=f"{_FILES:,} simulated satellites in one shell, for three days with a covariance "
        "every minute, on one thread. Each pair that comes within 5 km gets its Eph-Pc. Target: at "
        "least half the speed of reading the files.",
        header=["files", "approaches", "reading (s)", "screening (s)", "ratio", "memory (MB)"],
        rows=[[f"{size_gb:.1f} GB", found[-1], *times, _peak_mb(primary, folder)]],
    )
