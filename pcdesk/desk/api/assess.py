"""What `pcdesk assess` does."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.json_and_csv import event_record
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.ingest.close_pairs import compare_close_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.parallel.runners import threads
from pcdesk.desk.policy.conditions import Conditions, GivenMasses
from pcdesk.desk.policy.settings import check_mass, check_radius
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress, Runner
from pcdesk.formats.errors import InputError
from pcdesk.store.database import Database
from pcdesk.store.problems import FileProblem

if TYPE_CHECKING:
    import pandas as pd


def assess(
    *paths: str | os.PathLike[str],
    hbr_m: float | None = None,
    as_of: str | None = None,
    mass_kg: float | None = None,
    secondary_mass_kg: float | None = None,
) -> "pd.DataFrame":
    """The triage table of files and folders, with the columns of `pcdesk assess --json`.

    Ephemerides make an event of each pair that comes close. Nothing is stored. Raises InputError
    for the first file that cannot be read.
    """
    import pandas as pd

    given = GivenMasses(mass_kg, secondary_mass_kg)
    for kg in given:
        check_mass(kg)
    then = None if as_of is None else parse_time(as_of)
    conditions = Conditions(hbr_m=hbr_m, as_of=then, given_masses=given)
    with assessed_paths(paths, conditions) as (_, fleet, _):
        return pd.DataFrame(map(event_record, fleet))


@contextmanager
def assessed_paths(
    paths: Iterable[str | os.PathLike[str]], conditions: Conditions
) -> Iterator[tuple[Database, list[Assessment], Runner]]:
    """The events of the paths, the most urgent first, in a database that is not kept."""
    check_radius(conditions.hbr_m)
    with Database.temporary() as database, threads() as runner:
        _raise_first(import_paths(database, [Path(path) for path in paths]).problems)
        _raise_first(compare_close_pairs(database, conditions, Progress()).problems)
        yield database, triage(database, conditions, runner=runner), runner


def _raise_first(problems: Iterable[FileProblem]) -> None:
    for problem in problems:
        if not problem.skipped:
            raise InputError(problem.file, problem.line, problem.cause)
