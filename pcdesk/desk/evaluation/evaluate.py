"""Scores the practices and the action on known events, at each of the decision times."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.evaluation.advice import advice_by_practice
from pcdesk.desk.evaluation.known_events import KnownEvent, KnownEvents
from pcdesk.desk.evaluation.replay import (
    Arrival,
    assessment_at,
    classes_on_arrival,
    usable_arrivals,
)
from pcdesk.desk.evaluation.tally import Counts, ScoredEvent, Tally
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UserFacingError, require
from pcdesk.engine.progress import Progress, Runner, run_serially

_WHY_LEFT_OUT = (
    "no known outcome, no radius, or no message that gives a Pc from both covariances before the "
    "decision"
)


class NoEventLeft(UserFacingError):
    """With no event to count, every practice would seem to miss nothing."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Evaluation:
    truth: str  # what counts as a collision, in a sentence
    by_days: tuple[Counts, ...]  # in the order asked for
    caveats: tuple[Caveat, ...]


class _Task(NamedTuple):
    event: KnownEvent | None
    days: tuple[float, ...]


class _Replayed(NamedTuple):
    by_days: list[ScoredEvent | None]
    messages_left_out: int


def evaluate(
    known: KnownEvents,
    days: Sequence[float] = (),
    runner: Runner = run_serially,
    progress: Progress | None = None,
) -> Evaluation:
    """Decides each event that many `days` before TCA. Raises NoEventLeft if a time has no event."""
    days, progress = tuple(dict.fromkeys(days or [known.usual_days])), progress or Progress()
    for each in days:
        require(0.0 <= each < math.inf, f"the days before TCA must be 0 or more, but are {each}")
    tallies, messages_left_out = [Tally(each) for each in days], 0
    tasks = (_Task(event, days) for event in known.events)
    for count, replayed in enumerate(runner(_replay, tasks), 1):
        progress.report("Comparing the practices", count, known.count)
        messages_left_out += replayed.messages_left_out
        for tally, scored in zip(tallies, replayed.by_days, strict=True):
            tally.add(scored)
    by_days = tuple(tally.counts() for tally in tallies)
    if empty := [f"{counts.decision_days:g}" for counts in by_days if not counts.events]:
        raise NoEventLeft(
            f"no event is left to score at {' or '.join(empty)} d before TCA. Of the "
            f"{known.count:,} given, each has {_WHY_LEFT_OUT}."
        )
    caveats = tuple(_caveats(by_days, messages_left_out))
    return Evaluation(truth=known.truth, by_days=by_days, caveats=caveats)


def _replay(task: _Task) -> _Replayed:
    event = task.event
    if event is None:
        return _Replayed([None] * len(task.days), 0)
    arrivals = usable_arrivals(event)
    history = classes_on_arrival(arrivals, event.hbr_m) if event.collision and arrivals else []
    return _Replayed(
        [_scored(arrivals, days, event.collision, history) for days in task.days],
        len(event.samples) - len(arrivals),
    )


def _scored(
    arrivals: Sequence[Arrival], days: float, collision: bool, history: Sequence[int]
) -> ScoredEvent | None:
    assessment = assessment_at(arrivals, days)
    if assessment is None or assessment.dst_class is None:
        return None
    return ScoredEvent(
        collision=collision,
        messages=assessment.event.message_count,
        advice=advice_by_practice(assessment),
        dst_class=assessment.dst_class,
        action=verdict_on(assessment).action,
        classes_on_arrival=tuple(history),
    )


def _caveats(by_days: Sequence[Counts], messages_left_out: int) -> Iterator[Caveat]:
    skipped = [f"{c.skipped:,} at {c.decision_days:g} d" for c in by_days if c.skipped]
    if skipped:
        text = f"Events left out: {', '.join(skipped)} before TCA. They have {_WHY_LEFT_OUT}."
        yield Caveat("events-left-out", text)
    if messages_left_out:
        text = (
            f"Messages left out of every practice: {messages_left_out:,}. They have a placeholder "
            "or no covariance, or values that no CDM may have."
        )
        yield Caveat("messages-left-out", text)
