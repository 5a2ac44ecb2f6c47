"""Every text on an event. A line here makes it a dock in the window and a part of the PDF."""

from collections.abc import Callable
from dataclasses import dataclass

from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.plots.catalog import Page
from pcdesk.report.blocks import Block
from pcdesk.report.sections import burn, data, log, messages, methods, practices, sampling, summary


@dataclass(frozen=True, slots=True)
class ReportSection:
    title: str
    blocks: Callable[[EventDetail], list[Block]]
    page: Page
    column: int | None
    if_empty: str = ""  # what the dock says; the PDF leaves the whole page out


SECTIONS = [
    ReportSection("Caveats and numbers", summary.summary, Page.DATA, 0),
    ReportSection("Objects and data quality", data.data, Page.DATA, 1),
    ReportSection("Decision log", log.log, Page.LOG, 0),
    ReportSection("Burn", burn.burn, Page.BURN, 1, "No burn has been tried or adopted."),
    ReportSection(
        "Methods side by side", methods.methods, Page.ENCOUNTER, 2, "There are no states."
    ),
    ReportSection(
        "Three practices", practices.practices, Page.EVIDENCE, 2, "There are no messages."
    ),
    ReportSection("Check by sampling", sampling.sampling, Page.SAMPLING, 0, "Not sampled yet."),
    ReportSection("Messages and files", messages.messages, Page.MESSAGES, None),
]
