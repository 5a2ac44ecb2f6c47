"""The columns of the list: what each shows, and how it sorts."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.ranking import needs_decision, urgency
from pcdesk.desk.assess.wording import action_text, cause, due, radial_miss_m, time_to_decide
from pcdesk.desk.policy.texts import ABSENT, day_and_time, length_text, rough_duration
from pcdesk.plots.lettering import shown_name
from pcdesk.report.sections.fleet import starred_pc


class Column(NamedTuple):
    title: str
    help: str
    text: Callable[[Assessment, float], str]  # takes the event and the present time
    sort_key: Callable[[Assessment], Any] | None = None  # without one, the column sorts by text


def pc_trend(assessment: Assessment) -> list[float | None]:
    """The Pcs of the series that sets the level, oldest first. A worst case has none."""
    earlier = assessment.series.earlier if assessment.series else ()
    last = assessment.pc_result
    return [*(message.pc for message in earlier), None if last.worst_case else last.pc]


def _rise(assessment: Assessment) -> float:
    *_, before, last = [None, *pc_trend(assessment)]
    return (last or 0.0) - (before or last or 0.0)


def _age(assessment: Assessment, now: float) -> str:
    updated = assessment.updated
    if updated is None:
        return ABSENT
    return "just now" if now - updated < 60 else f"{rough_duration(now - updated)} ago"


def _unknown_last(value: float | None) -> tuple[bool, float]:
    return value is None, value or 0.0


ACTION = Column(
    "Action", "What to do. The most urgent comes first.", lambda e, _: action_text(e), urgency
)
DECIDE_IN = Column(
    "Decide in",
    "The time left until the deadline.",
    time_to_decide,
    lambda e: (not needs_decision(e), due(e)),
)
TREND = Column("Trend", "The Pc of the last messages, oldest first.", lambda *_: "", _rise)
UPDATED = Column(
    "Updated",
    "The age of the newest message, and whether it is news since you last looked.",
    _age,
    lambda e: -(e.updated or 0.0),
)
WHY = Column(
    "Why", "The reason for the action, or the next step of its burn.", lambda e, _: cause(e)
)
COLUMNS = [
    ACTION,
    DECIDE_IN,
    WHY,
    Column("Satellite", "The object that would burn.", lambda e, _: shown_name(e.results.primary)),
    Column(
        "Other object", "The object that it meets.", lambda e, _: shown_name(e.results.secondary)
    ),
    Column(
        "TCA (UTC)",
        "The time of closest approach.",
        lambda e, _: day_and_time(e.tca, year=e.past),
        lambda e: e.tca,
    ),
    Column(
        "Pc (* doubt)",
        "The probability of collision. A * marks a doubt, and ≤ a worst case.",
        lambda e, _: starred_pc(e),
        lambda e: -(e.pc_result.pc or 0.0),
    ),
    TREND,
    Column(
        "Miss",
        "The distance at closest approach.",
        lambda e, _: length_text(e.pc_result.miss_distance_m),
        lambda e: _unknown_last(e.pc_result.miss_distance_m),
    ),
    Column(
        "Radial",
        "The difference in height at closest approach, which is the best known part of the miss.",
        lambda e, _: length_text(radial_miss_m(e)),
        lambda e: _unknown_last(radial_miss_m(e)),
    ),
    UPDATED,
]
