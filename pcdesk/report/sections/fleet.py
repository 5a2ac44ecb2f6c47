"""The whole list, and the risk that each satellite carries."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain, shown_level
from pcdesk.desk.assess.fleet import SatelliteRisk
from pcdesk.desk.assess.recommendation import recommendation
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import counted, pc_text, time_text
from pcdesk.plots.lettering import shown_name
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table, level_cell

MOST_SATELLITES = 100
UNCERTAIN = "* The level is not to be taken at face value: see the event's caveats."


def tally(assessments: Sequence[Assessment]) -> str:
    counts = Counter(event.level for event in assessments)
    levels = ", ".join(f"{counts[level]:,} {level}" for level in Level if counts[level])
    text = counted(len(assessments), "event") + (f": {levels}" if levels else "")
    doubted = sum(map(is_uncertain, assessments))
    return f"{text}; {doubted:,} in doubt" if doubted else text


def advice(assessment: Assessment) -> str:
    number = "" if assessment.dst_class is None else f"{assessment.dst_class} · "
    return number + recommendation(assessment)


def event_cell(assessment: Assessment, text: str) -> Marked:
    """A text with the event's mark and colour, and a star if the event is in doubt."""
    star = "*" if is_uncertain(assessment) else ""
    return replace(level_cell(assessment.level, text + star), level=shown_level(assessment))


def triage_table(assessments: Sequence[Assessment]) -> Table:
    rows: list[list[Cell]] = [
        [
            event_cell(event, event.level.value),
            shown_name(event.results.primary),
            shown_name(event.results.secondary),
            time_text(event.tca, seconds=False),
            pc_text(event.pc_result.pc),
            event.pc_result.method_label,
            advice(event),
            event.status.value,
        ]
        for event in assessments
    ]
    header = ("Level", "Primary", "Secondary", "TCA (UTC)", "Pc", "Method", "Class", "Status")
    return Table(header, rows, (10, 14, 16, 15, 8, 9, 18, 10), small=True)


def satellites(fleet: Sequence[SatelliteRisk]) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            shown_name(risk.satellite),
            level_cell(risk.level, pc_text(risk.pc)),
            str(len(risk.events)) + (f" ({risk.without_pc} without Pc)" if risk.without_pc else ""),
            time_text(risk.events[0].tca, seconds=False),
        ]
        for risk in fleet[:MOST_SATELLITES]
    ]
    if not rows:
        return []
    note = "The cumulative Pc takes the events ahead as independent."
    if len(fleet) > MOST_SATELLITES:
        note += f" These are the {MOST_SATELLITES} satellites most at risk, of {len(fleet):,}."
    header = ("Satellite", "Cumulative Pc", "Events ahead", "Next TCA (UTC)")
    return [Table(header, rows), Paragraph(note, faint=True)]
