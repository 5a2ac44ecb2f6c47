"""The assessed events that the window shows, kept up with the database and the clock."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.alerts import AlertTracker
from pcdesk.desk.assess.assessment import EVENTS_PER_BATCH, Assessment, assess_event
from pcdesk.desk.assess.burn_standing import burn_standings, told_of_burn
from pcdesk.desk.assess.fleet import with_passes
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.progress import Progress, batches, right_of_way
from pcdesk.store.database import Database
from pcdesk.ui.jobs import Jobs

_FULL_ROUND = "assess everything"


class AssessedEvents(QObject):
    updated = Signal(object)  # a list of assessments, new or changed
    removed = Signal(object)  # a set of ids
    settled = Signal()  # a round of assessment has ended
    worsened = Signal(object)  # a list of the assessments that call for an alert

    def __init__(self, parent: QObject, jobs: Jobs, conditions: Conditions) -> None:
        super().__init__(parent)
        self.events: dict[str, Assessment] = {}  # as they are shown, so under any what-if
        self.conditions = conditions  # these hold the policy
        self.what_if: dict[str, Any] = {}  # settings that stand in for the policy's on the screen
        self.incomplete = False  # a round was cancelled or failed, so events may be missing
        self._jobs = jobs
        self._alerts = AlertTracker()
        # Rounds are numbered, so that a slow round cannot overwrite the results of a later one.
        self._round = self._full_round = 0
        self._round_of: dict[str, int] = {}  # by pair of objects
        self._ids_of: defaultdict[str, set[str]] = defaultdict(set)  # likewise
        self._with_burn: set[str] = set()  # the ids of the events that have one

    def all(self) -> list[Assessment]:
        return list(self.events.values())

    @property
    def shown_settings(self) -> Settings:
        policy = self.conditions.settings
        return replace(policy, **self.what_if) if self.what_if else policy

    def by_policy(self, shown: Assessment) -> Assessment:
        """Alerts, the log, burns and reports never go by a what-if."""
        if shown.settings is self.conditions.settings:
            return shown
        fresh = assess_event(shown.event, shown.results, self.conditions)
        return replace(fresh, other_passes=shown.other_passes, standing=shown.standing)

    def all_by_policy(self) -> list[Assessment]:
        return list(map(self.by_policy, self.all())) if self.what_if else self.all()

    def refresh(
        self, database: Database, pairs: Collection[str] | None = None, *, notify: bool = False
    ) -> None:
        """Assess everything again, or some pairs of objects. What is cached costs little."""
        self._round += 1
        if pairs is None:
            self._jobs.drop("reassess")
            self._full_round, self._round_of, self.incomplete = self._round, {}, False
        self._round_of.update(dict.fromkeys(pairs or (), self._round))
        conditions, runner, number = self.conditions, self._jobs.runner, self._round
        seen: set[str] = set()

        def work(progress: Progress) -> Iterator[list[Assessment]]:
            progress.report("Loading the engine")
            from pcdesk.desk.assess.triage import TriageRun

            yield from map(
                _judged, TriageRun(database, conditions, runner, progress).batches(pairs)
            )

        def receive(batch: list[Assessment]) -> None:
            batch = [event for event in batch if self._round_for(event.event.anchor.pair) == number]
            seen.update(event.id for event in batch)
            if conditions.as_of != self.conditions.as_of:
                return
            if conditions is not self.conditions or self.what_if:
                shown = self._shown_conditions()
                batch = [assess_event(old.event, old.results, shown) for old in batch]
            self._accept(batch, notify)

        name = _FULL_ROUND if pairs is None else None
        self._jobs.start(work, receive, name=name, on_end=partial(self._end, number, seen))

    def reassess(self, *, notify: bool = False) -> None:
        """Apply a moved threshold, or the clock, without computing any Pc or curve again."""
        conditions, events = self._shown_conditions(), self.all()

        def work(progress: Progress) -> Iterator[list[Assessment]]:
            for batch in batches(events, EVENTS_PER_BATCH):
                progress.check()
                yield _judged([assess_event(old.event, old.results, conditions) for old in batch])

        def receive(batch: list[Assessment]) -> None:
            listed = (event for event in batch if event.id in self.events)
            self._accept([e for e in listed if self.events[e.id].results is e.results], notify)

        self._jobs.start(work, receive, name="reassess", on_end=lambda _: self.settled.emit())

    def _shown_conditions(self) -> Conditions:
        return replace(self.conditions, settings=self.shown_settings)

    def _round_for(self, pair: str) -> int:
        return self._round_of.get(pair, self._full_round)

    def _accept(self, batch: Sequence[Assessment], notify: bool) -> None:
        batch = self._with_their_passes(batch)
        self.events.update((assessment.id, assessment) for assessment in batch)
        batch = self._with_their_burns(batch)
        if batch:
            self.updated.emit(batch)
        real = map(self.by_policy, batch) if self.what_if else batch
        if self.conditions.as_of is None and (alerts := self._alerts.alerts_among(real, notify)):
            self.worsened.emit(alerts)

    def _with_their_passes(self, batch: Sequence[Assessment]) -> list[Assessment]:
        """The batch, and those other passes of its pairs whose total it changes."""
        fresh = {assessment.id: assessment for assessment in batch}
        for assessment in batch:
            self._ids_of[assessment.event.anchor.pair].add(assessment.id)
        ids = {i for assessment in batch for i in self._ids_of[assessment.event.anchor.pair]}
        others = [self.events[i] for i in sorted(ids - fresh.keys())]
        told = with_passes([*batch, *others])
        return [each for each in told if each.id in fresh or each is not self.events[each.id]]

    def _with_their_burns(self, batch: Sequence[Assessment]) -> list[Assessment]:
        """The batch, and those other events whose burn it gives another standing."""
        told = {assessment.id: assessment for assessment in batch}
        self._with_burn -= told.keys()
        self._with_burn &= self.events.keys()
        self._with_burn |= {assessment.id for assessment in batch if assessment.event.burn}
        events = [self.events[key] for key in self._with_burn]
        standings = burn_standings(map(self.by_policy, events))
        for event in events:
            if (fresh := told_of_burn(event, standings)) is not event:
                told[event.id] = self.events[event.id] = fresh
        return list(told.values())

    def _end(self, number: int, seen: set[str], finished: bool) -> None:
        if finished:
            covered = (ids for pair, ids in self._ids_of.items() if self._round_for(pair) == number)
            gone = set[str]().union(*covered) - seen
            pairs = {self.events.pop(event_id).event.anchor.pair for event_id in gone}
            for pair in pairs:
                self._ids_of[pair] -= gone
            if gone:
                self.removed.emit(gone)
                self._accept([self.events[i] for pair in pairs for i in self._ids_of[pair]], False)
        elif number >= self._full_round:
            self.incomplete = True
        self.settled.emit()


def _judged(batch: list[Assessment]) -> list[Assessment]:
    """A job works out the verdicts, so that the GUI thread only has to look them up."""
    for assessment in batch:
        right_of_way.give()
        verdict_on(assessment)
    return batch
