"""The demo: a simulated fleet's files, in a database of its own."""

from pathlib import Path

from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs
from pcdesk.desk.ingest.importing import Imported, import_paths
from pcdesk.desk.simulated.demo_messages import write_fleet
from pcdesk.engine.orbit.time import now
from pcdesk.engine.progress import Progress
from pcdesk.engine.synthetic.ephemerides import demo_pair
from pcdesk.formats.oem.write import write_oem
from pcdesk.store.database import Database

_PAIR_HBR_M = 10.0


def set_up_demo(database: Database, folder: Path, progress: Progress | None = None) -> Imported:
    """Write the files, with times from now on, and import them."""
    progress = progress or Progress()
    progress.report("Simulating a fleet")
    start = now()
    files = write_fleet(folder / "messages", start)
    (folder / "ephemerides").mkdir(exist_ok=True)
    for role, ephemeris in zip(("primary", "secondary"), demo_pair(start), strict=True):
        files.append(folder / "ephemerides" / f"{role}.oem")
        text = write_oem(ephemeris, comments=["Simulated by pcdesk. This is not a real object."])
        files[-1].write_bytes(text.encode())
    imported = import_paths(database, files, progress)
    primary, secondary = imported.ephemerides
    add_ephemeris_pairs(database, primary.sha256, [secondary.sha256], hbr_m=_PAIR_HBR_M)
    return imported
