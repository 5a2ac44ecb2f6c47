"""Reading files, against Orekit's parsers."""

import tempfile
from pathlib import Path

from benchmarks import orekit
from benchmarks.section import Table, best_time_s
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.formats.read import read_cdm, read_oem
from tests.formats import ocm_samples, samples
from tests.reference import DATA

_MESSAGES = 300  # in each timed run
_WARM_UP = 5000  # messages for Java's compiler


def tables() -> list[Table]:
    orekit.start()
    orekit.name_the_bodies()
    with tempfile.TemporaryDirectory() as folder:
        return [_cdm_table(Path(folder)), _oem_table(Path(folder)), _ocm_table(Path(folder))]


def _cdm_table(folder: Path) -> Table:
    from org.orekit.data import DataSource
    from org.orekit.files.ccsds.ndm import ParserBuilder

    builder = ParserBuilder()  # a CdmParser fails on its second message

    def theirs(paths: list[Path]) -> None:
        for path in paths:
            builder.buildCdmParser().parseMessage(DataSource(str(path)))

    rows = []
    for name, paths in _cdm_sets(folder).items():
        batch = (paths * _MESSAGES)[:_MESSAGES]
        theirs(batch * (_WARM_UP // _MESSAGES))
        works = theirs, lambda paths: [read_cdm(path)[0].tca for path in paths], _file_to_pc
        # In turns, so that a change in the machine's load falls on all three.
        turns = [[best_time_s(lambda w=w, b=batch: w(b), 1) for w in works] for _ in range(3)]
        peer, read, total = (min(times) / _MESSAGES * 1e6 for times in zip(*turns, strict=True))
        rows.append([name, f"{peer:.0f}", f"{read:.0f}", f"{total:.0f}", f"{peer / total:.2f}"])
    return Table(
        title="From a CDM file to its 2D Pc",
        method="pcdesk opens, recognises, reads and checks the file and computes the 2D Pc with "
        "its bounds. Orekit's CdmParser, warmed on 5,000 messages, only parses the same file. "
        "Target: a ratio above 1.",
        header=["files", "Orekit parses (µs)", "pcdesk reads (µs)", "with Pc (µs)", "ratio"],
        rows=rows,
    )


def _cdm_sets(folder: Path) -> dict[str, list[Path]]:
    if not DATA.is_dir():
        (folder / "cdm.kvn").write_text(samples.cdm_kvn())
        return {"a simulated message, KVN": [folder / "cdm.kvn"]}
    return {
        "CARA's conjunctions, KVN": sorted((DATA / "cara/cdm").iterdir()),
        "CSpOC, KVN in ITRF": [DATA / "orekit/cdm/ION_SCV8_vs_STARLINK_1233.txt"],
        "the standard's example, XML": [DATA / "orekit/cdm/CDMExample1.xml"],
    }


def _file_to_pc(paths: list[Path]) -> None:
    for path in paths:
        plane_pc(read_cdm(path)[0].conjunction, 10.0)


def _oem_table(folder: Path) -> Table:
    from org.orekit.data import DataSource
    from org.orekit.files.ccsds.ndm import ParserBuilder

    path = folder / "week.oem"
    path.write_text(samples.oem_kvn(7 * 86400 // 25 + 1, step_s=25.0))
    parser = ParserBuilder().buildOemParser()
    peer_s = best_time_s(lambda: parser.parseMessage(DataSource(str(path))), 4)
    own_s = best_time_s(lambda: read_oem(path), 4)
    size = f"{path.stat().st_size / 1e6:.0f} MB"
    return Table(
        title="Reading an OEM",
        method="Seven days in KVN at 25 s steps, with a covariance at every step and every digit "
        "written, against Orekit's warm OemParser.",
        header=["file", "Orekit (s)", "pcdesk (s)", "ratio"],
        rows=[[size, f"{peer_s:.2f}", f"{own_s:.2f}", f"{peer_s / own_s:.1f}"]],
    )


def _ocm_table(folder: Path) -> Table:
    count, paths = 7 * 86400 // 25 + 1, (folder / "week.oem", folder / "week.ocm")
    paths[0].write_text(samples.oem_kvn(count, step_s=25.0))
    paths[1].write_text(ocm_samples.ocm_kvn(count, step_s=25.0))
    turns = [[best_time_s(lambda p=p: read_oem(p), 1) for p in paths] for _ in range(8)]
    sizes_mb = [path.stat().st_size / 1e6 for path in paths]
    oem, ocm = (mb / min(s) for mb, s in zip(sizes_mb, zip(*turns, strict=True), strict=True))
    return Table(
        title="Reading an OCM",
        method="The same seven days as an OCM in KVN, against pcdesk's own reading of the OEM. "
        "Target: a ratio above 0.5.",
        header=["file", "OEM (MB/s)", "OCM (MB/s)", "ratio"],
        rows=[[f"{sizes_mb[1]:.0f} MB", f"{oem:.0f}", f"{ocm:.0f}", f"{ocm / oem:.2f}"]],
    )
