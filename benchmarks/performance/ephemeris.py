"""Reading and assessing two ephemerides, against Orekit's time to read them."""

import tempfile
import time
import tracemalloc
from collections.abc import Sequence
from pathlib import Path

from benchmarks import orekit
from benchmarks.section import Table, best_time_s
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.read import read_oem
from tests.engine.ephemeris import scenes

HBR_M = 10.0
STEP_S = 25.0
SIGMAS_M = (2.0, 20.0, 20.0, 15.0, 15.0, 100.0)
PAIRS = {
    "far apart": scenes.crossing(2.0, (40e3, 0.0, 0.0), SIGMAS_M),
    "a fast pass every half orbit": scenes.crossing(2.0, (30.0, 200.0, 0.0), SIGMAS_M),
    "a formation that never parts": scenes.formation((0.5, 120, 0, 60, 0, 50), SIGMAS_M),
}


def tables() -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        return [_against_orekit(Path(folder)), _against_span(Path(folder))]


def _written(folder: Path, conjunction: Conjunction, days: int) -> list[Path]:
    paths = [folder / "primary.oem", folder / "secondary.oem"]
    pair = scenes.tables(conjunction, 600.0, days * DAY_S - 600.0, STEP_S)
    for path, ephemeris in zip(paths, pair, strict=True):
        path.write_text(write_oem(ephemeris), encoding="utf-8")
    return paths


def _read_and_assess(paths: Sequence[Path]) -> EphPc:
    return ephemeris_pc(read_oem(paths[0]), read_oem(paths[1]), HBR_M)


def _orekit_reads(paths: Sequence[Path]) -> None:
    from org.orekit.data import DataSource
    from org.orekit.files.ccsds.ndm import ParserBuilder

    for path in paths:
        ParserBuilder().buildOemParser().parseMessage(DataSource(str(path)))


def _against_orekit(folder: Path) -> Table:
    orekit.start()
    orekit.name_the_bodies()
    return Table(
        title="Eph-Pc of two 7-day ephemerides",
        method="Low orbits at 25 s steps, with a covariance on every line, on one thread. The "
        "target is to read and assess both files in less time than Orekit takes to read them.",
        header=["pair", "encounters", "read and assess", "assess only", "Orekit reads", "ratio"],
        rows=[_race(name, _written(folder, pair, 7)) for name, pair in PAIRS.items()],
    )


def _race(name: str, paths: Sequence[Path]) -> list[object]:
    files = [read_oem(path) for path in paths]
    ours_s = best_time_s(lambda: _read_and_assess(paths), 2)
    assess_s = best_time_s(lambda: ephemeris_pc(*files, HBR_M), 1)
    theirs_s = best_time_s(lambda: _orekit_reads(paths), 2)
    times = [f"{each:.2f} s" for each in (ours_s, assess_s, theirs_s)]
    return [name, len(ephemeris_pc(*files, HBR_M).encounters), *times, f"{ours_s / theirs_s:.2f}"]


def _against_span(folder: Path) -> Table:
    found = []
    for days in (7, 70):
        paths = _written(folder, PAIRS["a fast pass every half orbit"], days)
        start = time.perf_counter()
        count = len(_read_and_assess(paths).encounters)
        time_s = time.perf_counter() - start
        tracemalloc.start()
        _read_and_assess(paths)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        per_day = [f"{1e3 * time_s / days:.0f} ms", f"{peak_mb / days:.1f} MB"]
        found.append([f"{days} days", count, f"{time_s:.2f} s", f"{peak_mb:.0f} MB", *per_day])
    return Table(
        title="Eph-Pc against the span",
        method="Reading and assessing the pair with a fast pass every half orbit. Time and peak "
        "allocated memory are to grow in step with the span.",
        header=["span", "encounters", "time", "memory", "time a day", "memory a day"],
        rows=found,
    )
