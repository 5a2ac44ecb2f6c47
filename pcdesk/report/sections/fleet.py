"""The whole list, and the risk that each satellite carries."""

from collections import Counter
from collections.abc import Iterable, Sequence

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
TRIAGE_HEADER = (
    "Action",
    "Decide by",
    "Satellite",
    "Other object",
    "TCA (UTC)",
    "Pc",
    "Miss",
    "Why",
)
UNCERTAIN = "* The event has a doubt: its Pc could be at a worse level, or cannot be trusted."


Kind = tuple[Action | None, bool, Level]  # an event's open action, whether it is past, its level


def kind_of(assessment: Assessment) -> Kind:
    return open_action(assessment), assessment.past, assessment.level


def tally(assessments: Iterable[Assessment]) -> str:
    return tally_of(Counter(map(kind_of, assessments)))


def tally_of(kinds: Counter[Kind]) -> str:
    counts: Counter[Action | None] = Counter()
    levels: Counter[Level] = Counter()
    for (action, _, level), count in kinds.items():
        counts[action] += count
        levels[level] += count
    past = sum(count for (_, is_past, _), count in kinds.items() if is_past)
    if past == kinds.total() > 0:
        listed = ", ".join(f"{levels[level]:,} {level}" for level in Level if levels[level])
        return f"{counted(past, 'past event')}: {listed}"
    parts = [(counts[action], action.label.lower()) for action in Action]
    parts += [(counts[None] - past, "settled"), (past, "past")]
    listed = ", ".join(f"{count:,} {words}" for count, words in parts if count)
    return counted(kinds.total(), "event") + (f": {listed}" if listed else "")


def action_cell(assessment: Assessment) -> Cell:
    action, text = open_action(assessment), action_text(assessment)
    return text if action is None else Marked(text, action)


def starred_pc(assessment: Assessment) -> str:
    return pc_of(assessment) + (
        "*" if is_uncertain(assessment) and assessment.pc_result.pc is not None else ""
    )


def triage_row(event: Assessment) -> list[Cell]:
    return [
        action_cell(event),
        day_and_time(due(event)) if needs_decision(event) else ABSENT,
        shown_name(event.results.primary),
        shown_name(event.results.secondary),
        time_text(event.tca, seconds=False),
        starred_pc(event),
        length_text(event.pc_result.miss_distance_m),
        cause(event),
    ]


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
