"""The whole list, and the risk that each satellite carries."""

from collections import Counter
from collections.abc import Sequence

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.fleet import SatelliteRisk
from pcdesk.desk.assess.ranking import needs_decision, open_action
from pcdesk.desk.assess.wording import action_text, cause, due, pc_of
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import ABSENT, brief_pc, counted, day_and_time, length_text, time_text
from pcdesk.plots.lettering import shown_name
from pcdesk.report.blocks import Block, Cell, Marked, Paragraph, Table

MOST_SATELLITES = 100
UNCERTAIN = "* The event has a doubt: its Pc could be at a worse level, or cannot be trusted."


def tally(assessments: Sequence[Assessment]) -> str:
    counts = Counter(map(open_action, assessments))
    past = sum(event.past for event in assessments)
    if past == len(assessments) > 0:
        levels = Counter(event.level for event in assessments)
        listed = ", ".join(f"{levels[level]:,} {level}" for level in Level if levels[level])
        return f"{counted(past, 'past event')}: {listed}"
    parts = [(counts[action], action.label.lower()) for action in Action]
    parts += [(counts[None] - past, "settled"), (past, "past")]
    listed = ", ".join(f"{count:,} {words}" for count, words in parts if count)
    return counted(len(assessments), "event") + (f": {listed}" if listed else "")


def action_cell(assessment: Assessment) -> Cell:
    action, text = open_action(assessment), action_text(assessment)
    return text if action is None else Marked(text, action)


def starred_pc(assessment: Assessment) -> str:
    return pc_of(assessment) + (
        "*" if is_uncertain(assessment) and assessment.pc_result.pc is not None else ""
    )


def triage_table(assessments: Sequence[Assessment]) -> Table:
    rows: list[list[Cell]] = [
        [
            action_cell(event),
            day_and_time(due(event)) if needs_decision(event) else ABSENT,
            shown_name(event.results.primary),
            shown_name(event.results.secondary),
            time_text(event.tca, seconds=False),
            starred_pc(event),
            length_text(event.pc_result.miss_distance_m),
            cause(event),
        ]
        for event in assessments
    ]
    header = ("Action", "Decide by", "Satellite", "Other object", "TCA (UTC)", "Pc", "Miss", "Why")
    return Table(header, rows, (13, 11, 13, 14, 14, 9, 8, 18), small=True)


def satellites(fleet: Sequence[SatelliteRisk]) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            shown_name(risk.satellite),
            action_cell(risk.most_urgent),
            f"{brief_pc(risk.pc)}, {risk.level}",
            str(len(risk.events)) + (f" ({risk.without_pc} without Pc)" if risk.without_pc else ""),
        ]
        for risk in fleet[:MOST_SATELLITES]
    ]
    if not rows:
        return []
    note = "The total Pc takes the events ahead as independent."
    if len(fleet) > MOST_SATELLITES:
        note += f" These are the {MOST_SATELLITES} most urgent satellites, of {len(fleet):,}."
    header = ("Satellite", "Most urgent", "Total Pc", "Events")
    return [Table(header, rows), Paragraph(note, faint=True)]
