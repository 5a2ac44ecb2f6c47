"""Frames and Earth orientation against Orekit, which reads the same IERS file for itself."""

import functools
import shutil
import tempfile
from pathlib import Path
from typing import Any

import astropy_iers_data
import numpy as np

from benchmarks import orekit
from benchmarks.section import Table
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit import iers
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2
from pcdesk.engine.orbit.time import J2000_MJD, format_time, parse_time
from pcdesk.formats.read import read_oem

ORBITS = {"low orbit": (7078e3, 1.7), "GEO": (42_164e3, 0.02)}  # radius and inclination
FRAMES = ("ITRF", "EFG", "TEME", "TOD", "MOD")


@functools.cache
def orekit_frames() -> dict[str, Any]:
    """Call this before anything else asks Orekit for a frame of the Earth."""
    orekit.start()
    from java.io import File
    from org.orekit.data import DataContext, DirectoryCrawler
    from org.orekit.utils import IERSConventions

    context = DataContext.getDefault()
    frames, providers = context.getFrames(), context.getDataProvidersManager()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(astropy_iers_data.IERS_A_FILE, folder)
        providers.addProvider(DirectoryCrawler(File(folder)))
        found = {
            "EME2000": frames.getEME2000(),
            "ITRF": frames.getITRF(IERSConventions.IERS_2010, False),
            "EFG": frames.getTIRF(IERSConventions.IERS_2010, False),
            "TEME": frames.getTEME(),
            "TOD": frames.getTOD(False),
            "MOD": frames.getMOD(False),
        }
        providers.clearProviders()
    return found


def _circle(radius_m: float, inclination: float, times: Array) -> Array:
    rate = np.sqrt(MU_M3_S2 / radius_m**3)
    plane = radius_m * np.array([[1, 0, 0], [0, np.cos(inclination), np.sin(inclination)]])
    cos, sin = np.cos(rate * times), np.sin(rate * times)
    return np.hstack([np.c_[cos, sin] @ plane, rate * np.c_[-sin, cos] @ plane])


def _orekit_oem(frame: str, times: Array, states: Array) -> str:
    frames = orekit_frames()
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.orekit.time import AbsoluteDate
    from org.orekit.utils import PVCoordinates

    lines = [
        *("CCSDS_OEM_VERS = 2.0", "ORIGINATOR = OREKIT", "META_START", "OBJECT_NAME = A"),
        *("CENTER_NAME = EARTH", f"REF_FRAME = {frame}", "TIME_SYSTEM = UTC"),
        f"START_TIME = {format_time(times[0])}\nSTOP_TIME = {format_time(times[-1])}\nMETA_STOP",
    ]
    for t, state in zip(times.tolist(), states.tolist(), strict=True):
        date = AbsoluteDate.J2000_EPOCH.shiftedBy(t)
        turn = frames["EME2000"].getTransformTo(frames[frame], date)
        pv = turn.transformPVCoordinates(PVCoordinates(Vector3D(*state[:3]), Vector3D(*state[3:])))
        values = (*pv.getPosition().toArray(), *pv.getVelocity().toArray())
        lines.append(" ".join([format_time(t), *(f"{value / 1e3:.10f}" for value in values)]))
    return "\n".join(lines) + "\n"


def _gaps(frame: str, orbit: tuple[float, float], start: float, path: Path) -> Array:
    """The greatest differences in position and velocity over a day."""
    times = start + np.arange(0.0, DAY_S + 1.0, 1200.0)
    states = _circle(*orbit, times)
    path.write_text(_orekit_oem(frame, times, states), encoding="ascii")
    read = np.vstack([segment.states for segment in read_oem(path).segments])
    return np.linalg.norm((read - states).reshape(-1, 2, 3), axis=2).max(axis=0)


def tables() -> list[Table]:
    days = ("2004-04-06", "2016-12-31T12:00", "2020-06-01", "2024-03-10", "2026-09-13")
    predicted = round((iers.tables().orientation.measured_until + 30 - J2000_MJD) * DAY_S) + 0.184
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for frame in FRAMES:
            row = [frame]
            for orbit in ORBITS.values():
                starts, path = (*map(parse_time, days), predicted), Path(folder, "a.oem")
                position, velocity = np.max([_gaps(frame, orbit, t, path) for t in starts], axis=0)
                row += [f"{position:.3f}", f"{velocity * 1e3:.2f}"]
            rows.append(row)
    return [
        Table(
            title="Frames and Earth orientation against Orekit",
            method="Orekit turns an inertial orbit into each frame, and pcdesk reads that "
            "ephemeris back. "
            "Both have the same finals2000A file. Orekit uses the IERS 2010 conventions, with the "
            "celestial pole offsets and the tides that pcdesk leaves out. The table gives the "
            "greatest difference over six days from 2004 on. One has a leap second, and one is "
            "predicted. Target: 1 m.",
            header=["frame", *(f"{name}, {unit}" for name in ORBITS for unit in ("m", "mm/s"))],
            rows=rows,
        )
    ]
