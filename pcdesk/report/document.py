"""The report: the handover of a list, and each event's decision sheet with or without its annex."""

from collections.abc import Generator, Iterator
from contextlib import closing

from pcdesk.desk.detail.report_data import ReportData
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.version import VERSION
from pcdesk.plots.lettering import learn_names, shown_title
from pcdesk.report.annex import add_annex
from pcdesk.report.handover import add_handover
from pcdesk.report.pages import Pages
from pcdesk.report.sheet import add_sheet
from pcdesk.report.shortening import short_title

Step = tuple[str, int, int]  # what is being done, how much of it is, and of how much


def write_report(report_data: ReportData) -> Generator[Step | bytes, None, None]:
    """Yields the progress after each small step, and at last the PDF.

    Figures are widgets and must be drawn on the GUI thread, which handles input between steps.
    """
    title = f"Conjunction report: {report_data.title}"
    footer = f"pcdesk {VERSION} · {time_text(report_data.at)} UTC"
    learn_names((*report_data.fleet, *report_data.events))
    with closing(Pages(title, footer, report_data.conditions.settings.paper)) as pages:
        for done in _lay_out(pages, report_data):
            yield "Laying out the report", done, len(report_data.details)
        yield from (("Drawing the report", done, count) for done, count in pages.paint())
        yield pages.finish()


def _lay_out(pages: Pages, report_data: ReportData) -> Iterator[int]:
    if report_data.scope.handover:
        pages.subject = "Handover"
        yield from (0 for _ in add_handover(pages, report_data))
    for done, detail in enumerate(report_data.details):
        title = short_title(shown_title(detail.assessment))
        pages.subject = f"Decision sheet: {title}"
        add_sheet(pages, detail, report_data)
        yield done
        if report_data.scope.annexes:
            pages.subject = f"Annex: {title}"
            yield from (done for _ in add_annex(pages, detail, report_data))
