"""The public Python functions that do what a command does."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pcdesk.desk.assess.from_ephemerides import pair_result
from pcdesk.desk.assess.json_and_csv import event_record
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.ingest.close_pairs import compare_close_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.parallel.runners import threads
from pcdesk.desk.pc.encounter_caveats import settled_alone
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.settings import check_radius
from pcdesk.engine.ephemeris import eph_pc
from pcdesk.engine.ephemeris.mean_elements import ready_to_compare
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress
from pcdesk.formats.errors import InputError
from pcdesk.formats.message import Radius
from pcdesk.store.database import Database
from pcdesk.store.problems import FileProblem

if TYPE_CHECKING:
    import pandas as pd


def assess(
    *paths: str | os.PathLike[str], hbr_m: float | None = None, as_of: str | None = None
) -> "pd.DataFrame":
    """The triage table of files and folders, with the columns of `pcdesk assess --json`.

    Ephemerides make an event of each pair that comes close. Nothing is stored. Raises InputError
    for the first file that cannot be read.
    """
    import pandas as pd

    check_radius(hbr_m)
    conditions = Conditions(hbr_m=hbr_m, as_of=None if as_of is None else parse_time(as_of))
    with Database.temporary() as database, threads() as runner:
        _raise_first(import_paths(database, [Path(path) for path in paths]).problems)
        _raise_first(compare_close_pairs(database, conditions, Progress()).problems)
        return pd.DataFrame(map(event_record, triage(database, conditions, runner=runner)))


def _raise_first(problems: Iterable[FileProblem]) -> None:
    for problem in problems:
        if not problem.skipped:
            raise InputError(problem.file, problem.line, problem.cause)


def ephemeris_pc(primary: Ephemeris, secondary: Ephemeris, hbr_m: float) -> EphPc:
    """Every encounter between two ephemerides and their total risk, as `pcdesk eph` gives it.

    The default thresholds settle which caveats are doubts. An element set is flown over the
    other's span, and gives no Pc.
    """
    check_radius(hbr_m)
    primary, secondary = ready_to_compare(primary, secondary)
    result, thresholds = eph_pc.ephemeris_pc(primary, secondary, float(hbr_m)), Thresholds()
    encounters = (
        replace(each, single_caveats=settled_alone(each, thresholds)) for each in result.encounters
    )
    radius = Radius(metres=hbr_m, source="user")
    caveats = pair_result(primary, secondary, result, radius).caveats_at(thresholds)
    return replace(result, caveats=caveats, encounters=tuple(encounters))
