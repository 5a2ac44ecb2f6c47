"""Counts what the practices advised at one decision time. The fields are the keys of the JSON."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pcdesk.desk.evaluation.advice import PRACTICES, Advice
from pcdesk.desk.policy.actions import Action
from pcdesk.engine.evidence.classify import NO_ACTION_CLASSES, RECOMMENDATIONS


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ScoredEvent:
    """One event at one decision time."""

    collision: bool
    messages: int  # until the decision
    advice: Mapping[str, Advice]  # by practice
    dst_class: int
    action: Action
    classes_on_arrival: tuple[int, ...]  # of a collision alone, at every message up to TCA


@dataclass(frozen=True, slots=True, kw_only=True)
class Score:
    practice: str
    missed: int  # collisions that it cleared
    false_alarms: int  # other events that it did not clear
    advice_on_collisions: dict[Advice, int]
    advice_on_others: dict[Advice, int]

    def advice_texts(self) -> list[str]:
        return _side_by_side(self.advice_on_collisions.values(), self.advice_on_others.values())


@dataclass(frozen=True, slots=True, kw_only=True)
class Counts:
    decision_days: float  # each practice decides this long before TCA, on the messages until then
    events: int
    collisions: int
    messages: int  # until the decisions
    scores: tuple[Score, ...]  # in the order of PRACTICES
    # How many events are in each class from 0 to 5 at the decision.
    classes_of_collisions: tuple[int, ...]
    classes_of_others: tuple[int, ...]
    actions_of_collisions: dict[Action, int]
    actions_of_others: dict[Action, int]
    # The collisions, classified again as each message arrived: how often, and how often as 4 or 5.
    collision_updates: int
    collision_updates_cleared: int
    skipped: int

    def class_texts(self) -> list[str]:
        return _side_by_side(self.classes_of_collisions, self.classes_of_others)

    def action_texts(self) -> list[str]:
        return _side_by_side(self.actions_of_collisions.values(), self.actions_of_others.values())


def _side_by_side(collisions: Iterable[int], others: Iterable[int]) -> list[str]:
    return [f"{first} / {second}" for first, second in zip(collisions, others, strict=True)]


class Tally:
    """Running totals, so that memory does not grow with the number of events."""

    def __init__(self, days: float) -> None:
        self._days = days
        self._messages = self._skipped = 0
        # These three are kept apart for collisions (True) and for other events.
        self._advice: Counter[tuple[bool, str, Advice]] = Counter()
        self._classes: Counter[tuple[bool, int]] = Counter()
        self._actions: Counter[tuple[bool, Action]] = Counter()
        self._classes_on_arrival: Counter[int] = Counter()

    def add(self, event: ScoredEvent | None) -> None:
        """None stands for an event that was left out."""
        if event is None:
            self._skipped += 1
            return
        self._messages += event.messages
        self._advice.update((event.collision, *advised) for advised in event.advice.items())
        self._classes[event.collision, event.dst_class] += 1
        self._actions[event.collision, event.action] += 1
        self._classes_on_arrival.update(event.classes_on_arrival)

    def counts(self) -> Counts:
        of_collisions = tuple(self._classes[True, number] for number in RECOMMENDATIONS)
        return Counts(
            decision_days=self._days,
            events=self._classes.total(),
            collisions=sum(of_collisions),
            messages=self._messages,
            scores=tuple(map(self._score, PRACTICES)),
            classes_of_collisions=of_collisions,
            classes_of_others=tuple(self._classes[False, number] for number in RECOMMENDATIONS),
            actions_of_collisions={action: self._actions[True, action] for action in Action},
            actions_of_others={action: self._actions[False, action] for action in Action},
            collision_updates=self._classes_on_arrival.total(),
            collision_updates_cleared=sum(self._classes_on_arrival[n] for n in NO_ACTION_CLASSES),
            skipped=self._skipped,
        )

    def _score(self, practice: str) -> Score:
        collisions = {advice: self._advice[True, practice, advice] for advice in Advice}
        others = {advice: self._advice[False, practice, advice] for advice in Advice}
        return Score(
            practice=practice,
            missed=collisions[Advice.CLEAR],
            false_alarms=others[Advice.MANOEUVRE] + others[Advice.UNCERTAIN],
            advice_on_collisions=collisions,
            advice_on_others=others,
        )
