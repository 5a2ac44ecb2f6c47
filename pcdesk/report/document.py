"""The decision report: the list, then each event from its verdict to its input files."""

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial

from pcdesk.desk.briefing import Briefing
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.fleet import satellite_risks
from pcdesk.desk.verdict import grounds, headline, timing, tone, uncertain
from pcdesk.desk.words import counted, pc_text, time_text
from pcdesk.engine.version import VERSION
from pcdesk.plots.canvas import NothingToDraw
from pcdesk.plots.catalog import FIGURES
from pcdesk.plots.figures import timeline
from pcdesk.report.blocks import Heading, Marked, Paragraph, Table, VerdictBox, warning_lines
from pcdesk.report.catalog import SECTIONS, ReportSection
from pcdesk.report.pages import Pages
from pcdesk.report.sections import fleet

_ROWS_A_STEP = 400
_MOST_PROBLEMS = 50
_LOG_AND_SIGN_OFF_PX = 150
_SIGN_OFF = Table(
    ("Sign-off", "Name", "Date and time (UTC)", "Signature"),
    [(f"{role}\n", "", "", "") for role in ("Analyst", "Flight director")],
    (19, 27, 24, 30),
)


def write_report(briefing: Briefing) -> Generator[int | bytes, None, None]:
    """Yields the number of events done after each small step, and at last the PDF.

    Figures are widgets and must be drawn on the GUI thread, which handles input between steps.
    """
    footer = f"pcdesk {VERSION} · {time_text(briefing.at)} UTC"
    with closing(Pages(f"Conjunction report: {briefing.title}", footer)) as pages:
        pages.add(Heading("Conjunction decision report", 0))
        pages.add(Paragraph(_conditions(briefing), faint=True))
        _problems(pages, briefing)
        if len(briefing.events) != 1 or not briefing.dossiers:
            yield from (0 for _ in _overview(pages, briefing))
        for number, dossier in enumerate(briefing.dossiers):
            if len(briefing.events) > 1:
                pages.new_page()
            yield from (number for _ in _event(pages, dossier))
        yield pages.finish()


def _conditions(briefing: Briefing) -> str:
    settings, as_of = briefing.outlook.settings, briefing.outlook.as_of
    text = f"Made by pcdesk {VERSION} on {time_text(briefing.at)} UTC."
    if as_of is not None:
        text += f" A replay as of {time_text(as_of)} UTC: later messages are left out."
    if len(briefing.events) != 1:
        text += (
            f" Red from Pc {pc_text(settings.red)} and yellow from {pc_text(settings.yellow)}, "
            "unless a satellite has thresholds of its own."
        )
    return text


def _problems(pages: Pages, briefing: Briefing) -> None:
    if briefing.problems:
        count = counted(len({problem.file for problem in briefing.problems}), "file")
        pages.add(Paragraph(Marked(f"What could not be read of {count} is not in this report:")))
        most = _MOST_PROBLEMS if len(briefing.events) > 1 else 3
        pages.add(*warning_lines(map(str, briefing.problems[:most])))
        if len(briefing.problems) > most:
            pages.add(Paragraph(f"… and {len(briefing.problems) - most:,} more.", faint=True))


def _overview(pages: Pages, briefing: Briefing) -> Iterator[None]:
    events = briefing.events
    pages.add(Heading(fleet.tally(events), 1))
    if len(briefing.others) > len(events):
        whole = f"This is a selection. The whole desk has {fleet.tally(briefing.others)}."
        pages.add(Paragraph(Marked(whole)))
    pages.add(Paragraph("The most urgent come first.", faint=True))
    for start in range(0, len(events), _ROWS_A_STEP):
        pages.add(fleet.triage_table(events[start : start + _ROWS_A_STEP]))
        yield
    if any(map(uncertain, events)):
        pages.add(Paragraph(fleet.UNCERTAIN, faint=True))
    if len(briefing.dossiers) < len(events):
        pages.add(Paragraph(f"Only the first {len(briefing.dossiers)} follow in detail."))
    risks = satellite_risks(briefing.others or events, briefing.outlook.settings)
    if risks:
        pages.add(Heading("Risk by satellite"), *fleet.satellites(risks))
        height = 90 + 26 * min(len(risks), timeline.MOST_SATELLITES)
        pages.add_figure("The coming days", partial(timeline.draw, fleet=risks), height)


def _event(pages: Pages, dossier: Dossier) -> Iterator[None]:
    assessment = dossier.assessment
    pages.subject = assessment.title
    pages.add(Heading(assessment.title, 1))
    pages.add(Paragraph(f"{timing(assessment)}. Status: {assessment.status}."))
    answer = f"{assessment.level.symbol} {headline(assessment)}"
    pages.add(VerdictBox(tone(assessment), answer, grounds(assessment)))
    for section in SECTIONS:
        yield from _section(pages, dossier, section)


def _section(pages: Pages, dossier: Dossier, section: ReportSection) -> Iterator[None]:
    blocks = section.blocks(dossier)
    if not blocks:
        return
    if section.page == "Log":
        pages.keep_together(_LOG_AND_SIGN_OFF_PX)
    pages.add(Heading(section.title), *blocks)
    if section.page == "Log":
        pages.add(_SIGN_OFF)
    for figure in (figure for figure in FIGURES if figure.page == section.page):
        yield
        try:
            pages.add_figure(figure.title, figure.of(dossier), figure.height_px)
        except NothingToDraw as why:
            if figure.column is not None and section.page != "Manoeuvre":
                pages.add(Paragraph(f"{figure.title}: {why}", faint=True))
