"""What `pcdesk screen` does."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pcdesk.desk.parallel.runners import threads
from pcdesk.desk.screening.results import DEFAULT_DAYS, RECORD_KEYS, ScreeningRequest
from pcdesk.desk.screening.screen import screen_paths
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress
from pcdesk.engine.screening.volume import volume_of

if TYPE_CHECKING:
    import pandas as pd

_ROUTINE = ("element-set", "path-from-ephemeris")


def screen(
    primary: str | int | os.PathLike[str],
    *paths: str | os.PathLike[str],
    start: str | None = None,
    days: float = DEFAULT_DAYS,
    distance_m: float | None = None,
    box_m: Sequence[float] | str | None = None,
    hbr_m: float | None = None,
) -> "pd.DataFrame":
    """The close approaches of one satellite, with the columns of `pcdesk screen --json`.

    `primary` is its ephemeris, or its number among the objects of the paths. What could not be
    screened in full is named in a warning, and in the table's `attrs["left_out"]`.
    """
    import pandas as pd

    request = ScreeningRequest(
        start=None if start is None else parse_time(start),
        days=days,
        volume=volume_of(distance_m, box_m),
        hbr_m=hbr_m,
    )
    name = str(primary) if isinstance(primary, int) else os.fspath(primary)
    with threads() as runner:
        found = screen_paths(name, list(map(Path, paths)), request, Progress(), runner)
    left_out = [*found.incomplete_lines(), *(str(p) for p in found.problems if not p.skipped)]
    require(found.has_objects, " ".join(["There was nothing to screen against.", *left_out[:3]]))
    limits = [each.text for each in found.caveats if each.code not in _ROUTINE]
    if limits or left_out:
        warnings.warn(" ".join([found.summary(), *limits[:20], *left_out[:20]]), stacklevel=2)
    table = pd.DataFrame(found.records(), columns=RECORD_KEYS)
    table.attrs.update(left_out=left_out, warnings=list(map(str, found.caveats)))
    return table
