"""What a report is made from. Importing this compiles nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.texts import counted
from pcdesk.store.problems import FileProblem

MOST_IN_DETAIL = 50


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportData:
    at: float
    conditions: Conditions
    events: Sequence[Assessment]  # the most urgent first
    details: Sequence[EventDetail]  # of the first of them
    fleet: Sequence[Assessment]  # every event on the desk
    problems: Sequence[FileProblem]  # files that could not be read, and so are not in it

    @property
    def title(self) -> str:
        return self.events[0].title if len(self.events) == 1 else counted(len(self.events), "event")
