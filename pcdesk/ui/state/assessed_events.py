"""The assessed events that the window shows, kept up with the database and the clock."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from pcdesk.desk.assessment import Assessment, got_worse, judge
from pcdesk.desk.cases import Outlook
from pcdesk.engine.progress import Progress
from pcdesk.store.database import Database
from pcdesk.ui.jobs import Jobs

_FULL_ROUND = "assess everything"
_BATCH = 200


class AssessedEvents(QObject):
    updated = Signal(object)  # a list of assessments, new or changed
    removed = Signal(object)  # a set of ids
    settled = Signal()  # a round of assessment has ended
    worsened = Signal(object)  # a list of the assessments that call for an alert

    def __init__(self, parent: QObject, jobs: Jobs, outlook: Outlook) -> None:
        super().__init__(parent)
        self.events: dict[str, Assessment] = {}
        self.outlook = outlook
        self.incomplete = False  # a round was cancelled or failed, so events may be missing
        self._jobs = jobs
        # An alert compares an event with its last complete assessment outside a replay.
        self._last_complete: dict[str, Assessment] = {}
        # Rounds are numbered, so that a slow round cannot overwrite the results of a later one.
        self._round = self._full_round = 0
        self._round_of: dict[str, int] = {}  # by pair of objects

    def all(self) -> list[Assessment]:
        return list(self.events.values())

    def refresh(
        self, database: Database, pairs: Collection[str] | None = None, *, notify: bool = False
    ) -> None:
        """Assess everything again, or some pairs of objects. What is cached costs little."""
        self._round += 1
        if pairs is None:
            self._jobs.drop("rejudge")
            self._full_round, self._round_of, self.incomplete = self._round, {}, False
        self._round_of.update(dict.fromkeys(pairs or (), self._round))
        outlook, runner, number = self.outlook, self._jobs.runner, self._round
        seen: set[str] = set()

        def work(progress: Progress) -> Iterator[list[Assessment]]:
            progress.report("Loading the engine")
            from pcdesk.desk.triage import triage

            yield from triage(
                database, outlook, pairs=pairs, runner=runner, progress=progress, first_look=True
            )

        def receive(batch: list[Assessment]) -> None:
            batch = [event for event in batch if self._is_latest_round(number, event)]
            seen.update(event.id for event in batch)
            if outlook.as_of != self.outlook.as_of:
                return
            if outlook is not self.outlook:
                batch = [judge(event.case, event.findings, self.outlook) for event in batch]
            self._accept(batch, notify)

        name = _FULL_ROUND if pairs is None else None
        self._jobs.start(work, receive, name=name, on_end=partial(self._end, number, seen))

    def rejudge(self, *, notify: bool = False) -> None:
        """Apply a moved threshold, or the clock, without computing any Pc or curve again."""
        outlook, events = self.outlook, self.all()

        def work(progress: Progress) -> Iterator[list[Assessment]]:
            for start in range(0, len(events), _BATCH):
                progress.check()
                yield [judge(e.case, e.findings, outlook) for e in events[start : start + _BATCH]]

        def receive(batch: list[Assessment]) -> None:
            listed = (event for event in batch if event.id in self.events)
            self._accept([e for e in listed if self.events[e.id].findings is e.findings], notify)

        self._jobs.start(work, receive, name="rejudge", on_end=lambda _: self.settled.emit())

    def _is_latest_round(self, number: int, event: Assessment) -> bool:
        return self._round_of.get(event.case.anchor.pair, self._full_round) == number

    def _accept(self, batch: Sequence[Assessment], notify: bool) -> None:
        worse = []
        for event in batch:
            self.events[event.id] = event
            if event.findings.complete and self.outlook.as_of is None:
                before = self._last_complete.get(event.id)
                news = before is not None and before.findings.cdm_count < event.findings.cdm_count
                if (notify or news) and got_worse(before, event):
                    worse.append(event)
                self._last_complete[event.id] = event
        if batch:
            self.updated.emit(batch)
        if worse:
            self.worsened.emit(worse)

    def _end(self, number: int, seen: set[str], finished: bool) -> None:
        if finished:
            gone = {event.id for event in self.all() if self._is_latest_round(number, event)} - seen
            for event_id in gone:
                del self.events[event_id]
            if gone:
                self.removed.emit(gone)
        elif number >= self._full_round:
            self.incomplete = True
        self.settled.emit()
