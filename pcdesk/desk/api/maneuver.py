"""What `pcdesk maneuver` does, short of adopting or exporting the burn."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from pcdesk.desk.api.assess import assessed_paths
from pcdesk.desk.assess.fleet import find_events
from pcdesk.desk.burns.prescreen import prescreen
from pcdesk.desk.burns.record import study_caveats, study_record
from pcdesk.desk.burns.request import BurnRequest
from pcdesk.desk.burns.study import planner_for
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress


def maneuver(
    *paths: str | os.PathLike[str],
    event: str | None = None,
    hbr_m: float | None = None,
    as_of: str | None = None,
    lead_s: float | None = None,
    dv_rtn_mps: Sequence[float] | None = None,
    option: str | None = None,
    target_pc: float | None = None,
    direction: str = "along-track",
    max_dv_mps: float | None = None,
    max_lead_s: float | None = None,
    together: bool = False,
    every_message: bool = False,
    blackouts: Iterable[tuple[str, str]] = (),
    magnitude_error: float | None = None,
    pointing_error_deg: float | None = None,
    acceleration_mps2: float | None = None,
    catalogue: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """A burn for the most urgent event of the paths, with the keys of `pcdesk maneuver --json`.

    With `lead_s` and `dv_rtn_mps` it tries that burn. Without them it gives the options, the trade
    space and its cheapest burn. `as_of` and the blackouts are in UTC. Each burn is pre-screened
    against the element sets in `catalogue`. Nothing is stored.
    """
    request = BurnRequest(
        lead_s=lead_s,
        dv_rtn_mps=dv_rtn_mps,
        option=option,
        target_pc=target_pc,
        direction=direction,
        max_dv_mps=max_dv_mps,
        max_lead_s=max_lead_s,
        together=together,
        every_message=every_message,
        magnitude_error=magnitude_error,
        pointing_error_deg=pointing_error_deg,
        acceleration_mps2=acceleration_mps2,
    )
    spans = [(parse_time(start), parse_time(stop)) for start, stop in blackouts]
    conditions = Conditions(hbr_m=hbr_m, as_of=None if as_of is None else parse_time(as_of))
    with assessed_paths(paths, conditions) as (database, fleet, runner):
        events = fleet if event is None else find_events(fleet, str(event))
        require(bool(events), f"There is no event {event or 'to plan a burn for'}.")
        assessment = events[0]
        settings = conditions.settings.with_blackouts(assessment.satellite, spans)
        settings = replace(settings, catalogue=(os.fspath(catalogue),) if catalogue else ())
        planner = planner_for(database, assessment, settings, fleet, Progress())
        study = request.study(planner, request.plan(assessment), runner)
        found = dict(prescreen(database, planner, study.burns, study.plan.model, runner))
    text = f"The burn is for the most urgent of {len(events)} events, {assessment.id}."
    choice = [Caveat("most-urgent-event", text)] if len(events) > 1 else []
    return study_record(assessment, study, study_caveats(assessment, study, choice), found)
