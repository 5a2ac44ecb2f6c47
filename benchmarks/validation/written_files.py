"""Every kind of file that pcdesk writes, read back by Orekit and by ccsds-ndm-py."""

import contextlib
import io
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks import orekit
from benchmarks.section import Table
from pcdesk.cli.main import main
from pcdesk.desk.simulated.demo_messages import write_fleet
from pcdesk.engine.errors import UserFacingError
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.formats.cdm.keywords import COV_KEYS
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.conventions import ORBIT_COV_KEYS, STATE_KEYS, lower_triangle
from pcdesk.formats.files import walk
from pcdesk.formats.read import read_source
from pcdesk.formats.writing.frame_choice import FRAMES_OF
from tests import made
from tests.formats.standards import TRACSS_FLAGS, printed_numbers
from tests.reference import DATA

_Reader = Callable[[Path], Iterator[float]]


def tables() -> list[Table]:
    orekit.start()
    orekit.name_the_bodies()
    _name_the_barycentre()
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [name, len(paths), _compared(paths, _by_orekit), _compared(paths, _by_ndm)]
            for name, paths in _files(Path(folder))
        ]
    return [
        Table(
            title="Written files, read by others",
            method="Each peer parses each file. Its states, covariances, masses and burns are "
            "compared, in order, with the numbers that the file prints; the tests show that those "
            "are pcdesk's. The table gives the files read and the greatest relative difference. "
            "ccsds-ndm-py refuses the TRAJ_BASIS that TraCSS demands (OPERATIONAL or CANDIDATE), "
            "so it reads TraCSS's files with that one word changed to PREDICTED. "
            "Target: every file, within 1e-14.",
            header=["files", "count", "Orekit", "ccsds-ndm-py"],
            rows=rows,
        )
    ]


def _name_the_barycentre() -> None:
    """Orekit's OCM parser makes its default frame, ICRF, which otherwise takes JPL's files."""
    from jpype import JProxy
    from org.orekit.data import DataContext

    context, name = DataContext.getDefault(), "solar system barycenter"
    methods = {"getName": lambda: name, "getInertiallyOrientedFrame": context.getFrames().getGCRF}
    body = JProxy("org.orekit.bodies.CelestialBody", dict=methods)
    load = {"loadCelestialBody": lambda _: body}
    loader = JProxy("org.orekit.bodies.CelestialBodyLoader", dict=load)
    context.getCelestialBodies().addCelestialBodyLoader(name, loader)


def _run(*arguments: object) -> None:
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        if main(list(map(str, arguments))):
            raise UserFacingError(err.getvalue())


def _files(folder: Path) -> Iterator[tuple[str, list[Path]]]:
    source = made.write(folder / "in", made.cdm(first={"OBJECT_NAME": "Pléiades [1]", "HBR": "4"}))
    oem = made.write_oems(folder / "oem")[0]
    for kind, given in (("cdm", source), ("oem", oem), ("ocm", oem)):
        paths = [folder / f"{frame}.{kind}" for frame in FRAMES_OF[kind]]
        for path in paths:
            _run("convert", given, "--out", path, "--frame", path.stem)
        yield f"`convert` to {kind.upper()}, in each frame", paths
    _run("convert", oem, "--out", folder / "tracss.ocm", *TRACSS_FLAGS)
    yield "`convert` to TraCSS's OCM", [folder / "tracss.ocm"]
    for name, more in (
        ("an impulse", ("--frame", "ITRF", "--mass", 250)),
        ("a long burn", ("--acceleration", 1e-4, *TRACSS_FLAGS)),
    ):
        paths = [folder / f"{name}.{kind}" for kind in ("opm", "oem", "ocm")]
        flags = [part for path in paths for part in (f"--{path.suffix[1:]}", path)]
        _run("maneuver", source, "--lead", 9000, "--dv", 0.01, 0.05, -0.02, *flags, *more)
        yield f"`maneuver`, {name}: OPM, OEM and OCM", paths
    yield "the demo's CDMs", write_fleet(folder / "demo", made.PAST)
    if DATA.is_dir():
        sources = walk([DATA / name for name in ("cara", "orekit", "providers")])
        whole = [
            each for file in sources for each in read_source(file).messages if each.conjunction
        ]
        written = made.write(folder / "real", *map(to_kvn, whole))
        yield "the reference CDMs, converted", sorted(written.iterdir())


def _compared(paths: list[Path], reader: _Reader) -> str:
    errors = []
    for path in paths:
        try:
            theirs = np.array(list(reader(path)))
        except Exception as error:  # a refusal is a result here, whatever its type
            print(f"{reader.__name__}: {path.name}: {error}")
            continue
        ours = np.array(printed_numbers(path.read_text()))
        errors.append((np.abs(theirs - ours) / np.maximum(np.abs(ours), 1e-300)).max())
    return f"{len(errors)} read, {max(errors, default=np.nan):.0e}"


def _by_ndm(path: Path) -> Iterator[float]:
    import ccsds_ndm

    def named(part: object, keys: tuple[str, ...]) -> list[float]:
        return [getattr(part, key.lower()) for key in keys]

    text = re.sub("(TRAJ_BASIS *= )(OPERATIONAL|CANDIDATE)", r"\1PREDICTED", path.read_text())
    message = ccsds_ndm.from_str(text)
    message.validate()
    if path.suffix == ".cdm":
        for segment in message.body.segments:
            yield from named(segment.data.state_vector, STATE_KEYS)
            yield from named(segment.data.covariance_matrix, COV_KEYS)
    elif path.suffix == ".oem":
        for segment in message.segments:
            yield from segment.data.state_vector_numpy[:, :6].ravel()
            for cov in segment.data.covariance_matrix:
                yield from named(cov, ORBIT_COV_KEYS)
    elif path.suffix == ".opm":
        data = message.segment.data
        yield from named(data.state_vector, STATE_KEYS)
        yield data.spacecraft_parameters.mass
        yield from named(data.covariance_matrix, ORBIT_COV_KEYS)
        keys = ("MAN_DURATION", "MAN_DELTA_MASS", "MAN_DV_1", "MAN_DV_2", "MAN_DV_3")
        yield from named(data.maneuver_parameters[0], keys)
    else:
        data = message.segment.data
        yield from (x for block in data.traj for line in block.traj_lines for x in line.values)
        yield from [data.phys.wet_mass] if data.phys else []
        yield from (x for block in data.cov for line in block.cov_lines for x in line.values)
        yield from (float(x) for block in data.man for line in block.man_lines for x in line.values)


def _by_orekit(path: Path) -> Iterator[float]:
    from org.orekit.data import DataSource
    from org.orekit.files.ccsds.ndm import ParserBuilder

    def state_km(pv: object) -> list[float]:
        return [x / 1e3 for x in (*pv.getPosition().toArray(), *pv.getVelocity().toArray())]

    def triangle(matrix: object, scale: float = 1e6) -> np.ndarray:
        return lower_triangle(np.array(matrix.getData())[:6, :6]) / scale

    builder = ParserBuilder().withMu(MU_M3_S2)
    parser = getattr(builder, f"build{path.suffix[1:].capitalize()}Parser")()
    message = parser.parseMessage(DataSource(str(path)))
    for data in (segment.getData() for segment in message.getSegments()):
        if path.suffix == ".cdm":
            state = data.getStateVectorBlock()
            both = (*state.getPositionVector().toArray(), *state.getVelocityVector().toArray())
            yield from (x / 1e3 for x in both)
            yield from triangle(data.getRTNCovarianceBlock().getRTNCovarianceMatrix(), 1.0)
        elif path.suffix == ".oem":
            yield from (x for pv in data.getEphemeridesDataLines() for x in state_km(pv))
            for cov in data.getCovarianceMatrices():
                yield from triangle(cov.getCovarianceMatrix())
        elif path.suffix == ".opm":
            yield from state_km(data.getStateVectorBlock().toTimeStampedPVCoordinates())
            yield data.getMass()
            yield from triangle(data.getCovarianceBlock().getCovarianceMatrix())
            burn = data.getManeuvers()[0]
            yield from (burn.getDuration(), burn.getDeltaMass())
            yield from (x / 1e3 for x in burn.getDV().toArray())
        else:
            for block in data.getTrajectoryBlocks():
                yield from (
                    x / 1e3 for line in block.getTrajectoryStates() for x in line.getElements()
                )
            if physical := data.getPhysicBlock():
                yield physical.getWetMass()
            for block in data.getCovarianceBlocks():
                yield from (
                    x for line in block.getCovariances() for x in triangle(line.getMatrix())
                )
            for burn in (
                each for block in data.getManeuverBlocks() or () for each in block.getManeuvers()
            ):
                yield burn.getDuration()
                yield from (x / 1e3 for x in burn.getDv().toArray())
