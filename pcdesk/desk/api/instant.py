"""What `pcdesk instant` does."""

import os
from pathlib import Path
from typing import Any

from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.pc.single_message import single_message
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import iso_time
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.engine.progress import Progress


def instant(
    path: str | os.PathLike[str],
    *,
    hbr_m: float | None = None,
    span_s: float | None = None,
    steps: int | None = None,
) -> dict[str, Any]:
    """A CDM's instantaneous Pc over time, with the keys of `pcdesk instant --json`.

    It is the chance of overlap at each moment, and so only a lower bound on Pc.
    """
    return instant_record(Path(path), hbr_m, span_s, steps, Progress())


def instant_record(
    path: Path, hbr_m: float | None, span_s: float | None, steps: int | None, progress: Progress
) -> dict[str, Any]:
    single = single_message(path, hbr_m, Settings())
    given = single.conjunction, single.radius.metres
    curve = instant_curve(*given, span_s=span_s, steps=steps, progress=progress)
    return {
        "tca": iso_time(single.message.tca),
        "hbr_m": single.radius.metres,
        "hbr_source": single.radius.source,
        "method": curve.method,
        "peak": curve.peak,
        "peak_t_s": curve.peak_t_s,
        **caveat_keys([*curve.caveats, *single.caveats]),
        "t_s": curve.t_s,
        "p": curve.p,
    }
