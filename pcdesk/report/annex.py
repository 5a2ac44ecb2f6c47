"""The annex to a decision sheet: all that the tabs show of the event, with nothing shortened."""

from collections.abc import Iterator

from pcdesk.desk.assess.outlook import outlook
from pcdesk.desk.assess.ranking import open_action
from pcdesk.desk.assess.wording import headline, reason, tca_text
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.report_data import ReportData
from pcdesk.plots.canvas import NothingToDraw
from pcdesk.plots.catalog import FIGURES, Page
from pcdesk.plots.lettering import shown_title
from pcdesk.report.blocks import Heading, Paragraph, VerdictBox
from pcdesk.report.catalog import SECTIONS
from pcdesk.report.pages import Pages
from pcdesk.report.sections.omissions import undrawn_names, unread_files

_MOST_PROBLEMS = 50


def add_annex(pages: Pages, detail: EventDetail, report_data: ReportData) -> Iterator[None]:
    assessment = detail.assessment
    pages.new_page()
    pages.add(Heading(f"Annex: {shown_title(assessment)}", 1))
    pages.add(Paragraph(f"{tca_text(assessment, assessment.as_of)}. Status: {assessment.status}."))
    pages.add(VerdictBox(open_action(assessment), headline(assessment), reason(assessment)))
    pages.add(*map(Paragraph, outlook(assessment)))
    if not report_data.scope.handover:
        pages.add(*undrawn_names([assessment]), *unread_files(report_data.problems, _MOST_PROBLEMS))
    for page in Page:
        yield from _page(pages, detail, page)


def _page(pages: Pages, detail: EventDetail, page: Page) -> Iterator[None]:
    """The texts and figures of one tab. If it has texts and all are empty, it is left out."""
    texts = [(each.title, each.blocks(detail)) for each in SECTIONS if each.page is page]
    if texts and not any(blocks for _, blocks in texts):
        return
    for title, blocks in texts:
        pages.add(Heading(title), *blocks)
    mark = " (a trial, not adopted)" if page is Page.BURN else ""
    for figure in (figure for figure in FIGURES if figure.page is page):
        yield
        try:
            pages.add_figure(figure.title + mark, figure.of(detail), figure.height_px)
        except NothingToDraw as why:
            if figure.column is not None and page is not Page.BURN:
                pages.add(Paragraph(f"{figure.title}: {why}", faint=True))
