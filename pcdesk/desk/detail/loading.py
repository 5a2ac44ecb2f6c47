"""Loads an event's whole detail, for the window or for a report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pcdesk.desk.assess.assessment import Assessment, assess_event
from pcdesk.desk.assess.results import failed_results
from pcdesk.desk.burns.prescreen import adopted_prescreening
from pcdesk.desk.burns.study import study_stored_plan
from pcdesk.desk.detail.contents import load_contents
from pcdesk.desk.detail.curves import risk_curves
from pcdesk.desk.detail.event_detail import EventContents, EventDetail
from pcdesk.desk.detail.handover import handover_of, load_news, why_no_record
from pcdesk.desk.detail.report_data import ReportData, ReportScope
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
    scope: ReportScope | None = None,
) -> ReportData:
    """`events` come as `triage` gives them under these conditions: the most urgent first."""
    scope, at, details = scope or ReportScope(), now(), {}
    with_sheets = scope.with_sheets(events)
    for count, assessment in enumerate(with_sheets):
        progress.report("Preparing the report", count, len(with_sheets))
        try:
            stages = load_detail(database, assessment, conditions, progress.quiet(), fleet)
            detail = next(stages)
            # A sheet needs the curves only to draw the collision rate in place of a plane.
            if scope.annexes or detail.contents.plane is None:
                detail = next(stages)
            found = adopted_prescreening(
                database, assessment, conditions.settings, fleet, progress.quiet()
            )
            detail = replace(detail, prescreenings=found)
        except DamagedRow as error:  # its results were cached before the damage
            event = assessment.event
            results = failed_results(event.designators, assessment.tca, error)
            failed = replace(assess_event(event, results, conditions), standing=assessment.standing)
            detail = EventDetail(failed, EventContents())
        details[assessment.id] = detail
    events = [details[each.id].assessment if each.id in details else each for each in events]
    news = handover = None
    if scope.handover:
        news = load_news(database, events, conditions, whole_desk=scope.whole_desk)
        if scope.whole_desk and not why_no_record(database, conditions):
            handover = handover_of(events, at)
    return ReportData(
        at=at,
        conditions=conditions,
        scope=scope,
        events=events,
        details=list(details.values()),
        fleet=fleet,
        problems=[problem for problem in problems if not problem.skipped],
        news=news,
        handover=handover,
    )
