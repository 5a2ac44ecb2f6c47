"""The decision report: the list, then each event from its verdict to its input files."""

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial

from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.fleet import satellite_risks
from pcdesk.desk.assess.ranking import open_action
from pcdesk.desk.assess.wording import headline, reason, tca_text
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.detail.report_data import ReportData
from pcdesk.desk.policy.texts import counted, pc_text, time_text
from pcdesk.engine.version import VERSION
from pcdesk.plots.canvas import NothingToDraw
from pcdesk.plots.catalog import FIGURES, Page
from pcdesk.plots.figures import timeline
from pcdesk.plots.lettering import learn_names, shown_title
from pcdesk.report.blocks import Heading, Marked, Paragraph, Table, VerdictBox
from pcdesk.report.catalog import SECTIONS
from pcdesk.report.pages import Pages
from pcdesk.report.sections import fleet

_ROWS_A_STEP = 400
_MOST_PROBLEMS = 50
_MOST_NAMES = 20
_LOG_AND_SIGN_OFF_PX = 150
_SIGN_OFF = Table(
    ("Sign-off", "Name", "Date and time (UTC)", "Signature"),
    [(f"{role}\n", "", "", "") for role in ("Analyst", "Flight director")],
    (19, 27, 24, 30),
)


def write_report(report_data: ReportData) -> Generator[int | bytes, None, None]:
    """Yields the number of events done after each small step, and at last the PDF.

    Figures are widgets and must be drawn on the GUI thread, which handles input between steps.
    """
    footer = f"pcdesk {VERSION} · {time_text(report_data.at)} UTC"
    with closing(Pages(f"Conjunction report: {report_data.title}", footer)) as pages:
        pages.add(Heading("Conjunction decision report", 0))
        pages.add(Paragraph(_conditions(report_data), faint=True))
        _names(pages, report_data)
        _problems(pages, report_data)
        if len(report_data.events) != 1 or not report_data.details:
            yield from (0 for _ in _overview(pages, report_data))
        for number, detail in enumerate(report_data.details):
            if len(report_data.events) > 1:
                pages.new_page()
            yield from (number for _ in _event(pages, detail))
        yield pages.finish()


def _conditions(report_data: ReportData) -> str:
    settings, as_of = report_data.conditions.settings, report_data.conditions.as_of
    text = f"Made by pcdesk {VERSION} on {time_text(report_data.at)} UTC."
    if as_of is not None:
        text += f" A replay as of {time_text(as_of)} UTC: later messages are left out."
    if len(report_data.events) != 1:
        text += (
            f" Red from Pc {pc_text(settings.red)} and yellow from {pc_text(settings.yellow)}, "
            "unless a satellite has thresholds of its own."
        )
    return text


def _names(pages: Pages, report_data: ReportData) -> None:
    learn_names(report_data.fleet)
    if numbers := learn_names(report_data.events):
        listed = ", ".join(numbers[:_MOST_NAMES]) + (" …" if len(numbers) > _MOST_NAMES else "")
        text = "Where no font on this computer can draw a name, the catalogue number stands for it"
        pages.add(Paragraph(f"{text}: {listed}."))


def _problems(pages: Pages, report_data: ReportData) -> None:
    if report_data.problems:
        count = counted(len({problem.file for problem in report_data.problems}), "file")
        pages.add(Paragraph(Marked(f"What could not be read of {count} is not in this report:")))
        most = _MOST_PROBLEMS if len(report_data.events) > 1 else 3
        pages.add(*(Paragraph(f"⚠ {problem}") for problem in report_data.problems[:most]))
        if len(report_data.problems) > most:
            pages.add(Paragraph(f"… and {len(report_data.problems) - most:,} more.", faint=True))


def _overview(pages: Pages, report_data: ReportData) -> Iterator[None]:
    events = report_data.events
    pages.add(Heading(fleet.tally(events), 1))
    if len(report_data.fleet) > len(events):
        whole = f"This is a selection. The whole desk has {fleet.tally(report_data.fleet)}."
        pages.add(Paragraph(Marked(whole)))
    pages.add(Paragraph("The most urgent come first.", faint=True))
    for start in range(0, len(events), _ROWS_A_STEP):
        pages.add(fleet.triage_table(events[start : start + _ROWS_A_STEP]))
        yield
    if any(map(is_uncertain, events)):
        pages.add(Paragraph(fleet.UNCERTAIN, faint=True))
    if len(report_data.details) < len(events):
        pages.add(Paragraph(f"Only the first {len(report_data.details)} follow in detail."))
    risks = satellite_risks(report_data.fleet or events)
    if risks:
        pages.add(Heading("Risk by satellite"), *fleet.satellites(risks))
        height = 90 + 26 * min(len(risks), timeline.MOST_SATELLITES)
        pages.add_figure("The coming days", partial(timeline.draw, fleet=risks), height)


def _event(pages: Pages, detail: EventDetail) -> Iterator[None]:
    assessment = detail.assessment
    pages.subject = shown_title(assessment)
    pages.add(Heading(pages.subject, 1))
    pages.add(Paragraph(f"{tca_text(assessment, assessment.as_of)}. Status: {assessment.status}."))
    pages.add(VerdictBox(open_action(assessment), headline(assessment), reason(assessment)))
    for page in Page:
        yield from _page(pages, detail, page)


def _page(pages: Pages, detail: EventDetail, page: Page) -> Iterator[None]:
    """The texts and figures of one tab. If it has texts and all are empty, it is left out."""
    texts = [(each.title, each.blocks(detail)) for each in SECTIONS if each.page is page]
    if texts and not any(blocks for _, blocks in texts):
        return
    if page is Page.LOG:
        pages.keep_together(_LOG_AND_SIGN_OFF_PX)
    for title, blocks in texts:
        pages.add(Heading(title), *blocks)
    if page is Page.LOG:
        pages.add(_SIGN_OFF)
    for figure in (figure for figure in FIGURES if figure.page is page):
        yield
        try:
            pages.add_figure(figure.title, figure.of(detail), figure.height_px)
        except NothingToDraw as why:
            if figure.column is not None and page is not Page.BURN:
                pages.add(Paragraph(f"{figure.title}: {why}", faint=True))
