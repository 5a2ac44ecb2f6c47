"""What a report is made from, and what is kept of it. Importing this compiles nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.ranking import needs_decision
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.handover import Handover, News, save_handover
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.texts import counted
from pcdesk.store import records
from pcdesk.store.database import Database
from pcdesk.store.problems import FileProblem

MOST_SHEETS = 50


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportScope:
    """Which parts a report has."""

    handover: bool = True  # False for the report of one event
    whole_desk: bool = True  # False for a selection of events
    brief: bool = False  # the handover alone, or the sheet alone
    in_full: int | None = None  # so many of the most urgent events get a sheet and an annex

    @property
    def annexes(self) -> bool:
        return not self.brief and (self.in_full is not None or not self.handover)

    def with_sheets(self, events: Sequence[Assessment]) -> Sequence[Assessment]:
        if not self.handover:
            return events
        if self.brief:
            return ()
        if self.in_full is not None:
            return events[: self.in_full]
        return list(filter(needs_decision, events))[:MOST_SHEETS]


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportData:
    at: float
    conditions: Conditions
    scope: ReportScope
    events: Sequence[Assessment]  # the most urgent first
    details: Sequence[EventDetail]  # of those that get a sheet
    fleet: Sequence[Assessment]  # every event on the desk
    problems: Sequence[FileProblem]  # files that could not be read, and so are not in it
    news: News | None  # None without a handover
    handover: Handover | None  # what the next handover is compared with, if this one counts

    @property
    def title(self) -> str:
        if self.scope.handover:
            return f"Handover of {counted(len(self.events), 'event')}"
        return self.events[0].title


def keep_report(database: Database, report_data: ReportData, pdf: bytes) -> None:
    """Call this once the PDF is written, so that a failed export hides no change from the next."""
    records.keep_report(database, report_data.at, report_data.title, pdf)
    if report_data.handover is not None:
        save_handover(database, report_data.handover)
