"""Loads an event's whole detail, for the window or for a report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pcdesk.desk.assess.assessment import Assessment, assess_event
from pcdesk.desk.assess.results import failed_results
from pcdesk.desk.burns.study import study_stored_plan
from pcdesk.desk.detail.contents import load_contents
from pcdesk.desk.detail.curves import risk_curves
from pcdesk.desk.detail.event_detail import EventContents, EventDetail
from pcdesk.desk.detail.report_data import MOST_IN_DETAIL, ReportData
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.orbit.time import now
from pcdesk.engine.progress import Progress
from pcdesk.store.database import DamagedRow, Database
from pcdesk.store.problems import FileProblem


def load_detail(
    database: Database,
    assessment: Assessment,
    conditions: Conditions,
    progress: Progress,
    fleet: Sequence[Assessment] = (),
) -> Iterator[EventDetail]:
    """Yields the detail twice: at once with its contents, and then with its curves and its burn.

    A stored burn plan is also worked out on the satellite's other events in `fleet`.
    """
    contents = load_contents(database, assessment, conditions, progress)
    detail = EventDetail(assessment=assessment, contents=contents)
    yield detail
    curves = risk_curves(database, detail, conditions, progress)
    study = study_stored_plan(database, assessment, conditions, fleet, progress)
    yield replace(detail, curves=curves, burn_study=study)


def load_report_data(
    database: Database,
    events: Sequence[Assessment],
    conditions: Conditions,
    progress: Progress,
    *,
    fleet: Sequence[Assessment] = (),
    problems: Sequence[FileProblem] = (),
    most_in_detail: int = MOST_IN_DETAIL,
) -> ReportData:
    """`events` come as `triage` gives them under these conditions: the most urgent first."""
    details = []
    for count, assessment in enumerate(events[:most_in_detail]):
        progress.report("Preparing the report", count, min(len(events), most_in_detail))
        try:
            *_, detail = load_detail(database, assessment, conditions, progress.quiet(), fleet)
        except DamagedRow as error:  # its results were cached before the damage
            event = assessment.event
            results = failed_results(event.designators, assessment.tca, error)
            detail = EventDetail(assess_event(event, results, conditions), EventContents())
        details.append(detail)
    return ReportData(
        at=now(),
        conditions=conditions,
        events=[*(detail.assessment for detail in details), *events[len(details) :]],
        details=details,
        fleet=fleet,
        problems=[problem for problem in problems if not problem.skipped],
    )
