"""Assesses the events of a database: what is cached first, then the urgent, then the rest."""

import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from pcdesk.desk.assess.assessment import Assessment, assess_event
from pcdesk.desk.assess.burn_standing import with_standings
from pcdesk.desk.assess.fleet import with_passes
from pcdesk.desk.assess.from_ephemerides import (
    EphemerisTask,
    failed_comparison,
    results_from_ephemerides,
    stored_task,
)
from pcdesk.desk.assess.from_messages import MessagesTask, results_from_messages
from pcdesk.desk.assess.ranking import urgency
from pcdesk.desk.assess.results import EventResults, failed_results
from pcdesk.desk.events.adopted_burn import load_burns
from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.event import Event, load_events
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.store import codec, messages
from pcdesk.store import results as cache
from pcdesk.store.database import DamagedError, DamagedRow, Database, StoreError

T = TypeVar("T")

EVENTS_PER_TASK = 16
# With fewer events to compute, a first look would be over before anyone had read it.
FIRST_LOOK_FROM = 30


def triage(
    database: Database,
    conditions: Conditions,
    *,
    anchors: Collection[Anchor] | None = None,
    runner: Runner = run_serially,
    progress: Progress | None = None,
) -> list[Assessment]:
    """Every event, or those that lie at the `anchors`, the most urgent first."""
    wanted = defaultdict(list)
    for anchor in anchors or ():
        wanted[anchor.pair].append(anchor)
    # A burn's standing takes all of its satellite's events.
    pairs = None if anchors is None or load_burns(database).burns else set(wanted)
    batches = TriageRun(database, conditions, runner, progress or Progress()).batches(pairs)
    assessments = sorted(with_standings(with_passes(chain.from_iterable(batches))), key=urgency)
    if anchors is None:
        return assessments
    return [a for a in assessments if any(map(a.event.anchor.meets, wanted[a.event.anchor.pair]))]


@dataclass(frozen=True, slots=True)
class TriageRun:
    database: Database
    conditions: Conditions
    runner: Runner
    progress: Progress

    def batches(
        self, pairs: Collection[str] | None = None, first_look: bool = False
    ) -> Iterator[list[Assessment]]:
        """Assessments as they become ready.

        With `first_look`, an event may come twice: early with the Pc of its last messages alone,
        and again when its evidence has been weighed.
        """
        self.progress.report("Grouping messages")
        uncached: list[Event] = []
        for batch in _batches(list(load_events(self.database, self.conditions, pairs)), 200):
            self.progress.check()
            cached = self._cached(batch)
            uncached += (event for event in batch if event.id not in cached)
            if cached:
                yield list(cached.values())
        events, clock = [event for event in uncached if event.entries], self.conditions.clock()
        events.sort(key=lambda e: (e.anchor.last_tca < clock, abs(e.anchor.last_tca - clock)))
        if first_look and len(events) >= FIRST_LOOK_FROM:
            order = {}
            for looked in self._from_messages(events, first_look=True):
                order.update({seen.id: (_surely_green(seen), urgency(seen)) for seen in looked})
                yield looked
            events.sort(key=lambda event: order[event.id])
        yield from self._from_messages(events, first_look=False)
        if from_ephemerides := [event for event in uncached if event.ephemerides]:
            yield from self._from_ephemerides(from_ephemerides)

    def _cached(self, events: Sequence[Event]) -> dict[str, Assessment]:
        keys = {event.id: event.cache_key(self.conditions) for event in events}
        texts, assessments = cache.fetch(self.database, keys), {}
        for event in events:
            if event.id in texts:
                with suppress(DamagedError):  # results that cannot be read are computed again
                    results = codec.decode(texts[event.id], EventResults)
                    assessments[event.id] = assess_event(event, results, self.conditions)
        return assessments

    def _from_messages(
        self, events: Sequence[Event], first_look: bool
    ) -> Iterator[list[Assessment]]:
        batches = list(_batches(events, EVENTS_PER_TASK * (4 if first_look else 1)))
        tasks = ([self._task(event, first_look) for event in batch] for batch in batches)
        text, count = "Computing Pc" if first_look else "Assessing events", 0
        self.progress.report(text, count, len(events))
        for batch, results in zip(batches, self.runner(results_from_messages, tasks), strict=True):
            yield self._assess_and_cache(zip(batch, results, strict=True))
            count += len(batch)
            self.progress.report(text, count, len(events))

    def _task(self, event: Event, first_look: bool) -> MessagesTask:
        originals = messages.originals(self.database, [entry.id for entry in event.entries])
        return MessagesTask(
            event=event, originals=originals, conditions=self.conditions, first_look=first_look
        )

    def _from_ephemerides(self, events: Sequence[Event]) -> Iterator[list[Assessment]]:
        readable: deque[Event] = deque()
        damaged: list[tuple[Event, EventResults]] = []

        def tasks() -> Iterator[EphemerisTask]:
            for event in events:
                try:
                    task = stored_task(self.database, event, self.conditions)
                except DamagedRow as error:
                    damaged.append((event, self._failed(event, error)))
                else:
                    readable.append(event)
                    yield task

        self.progress.report("Comparing ephemerides", 0, len(events))
        for count, results in enumerate(self.runner(results_from_ephemerides, tasks()), 1):
            yield self._assess_and_cache([(readable.popleft(), results)])
            self.progress.report("Comparing ephemerides", count, len(events))
        if damaged:
            yield self._assess_and_cache(damaged)

    def _failed(self, event: Event, error: DamagedRow) -> EventResults:
        """A pair whose times are lost too stays open."""
        assert event.ephemerides is not None
        files = event.ephemerides.primary, event.ephemerides.secondary
        if all(math.isfinite(row.start + row.stop) for row in files):
            return failed_comparison(files, error)
        return failed_results(event.designators, self.conditions.clock() + DAY_S, error)

    def _assess_and_cache(self, computed: Iterable[tuple[Event, EventResults]]) -> list[Assessment]:
        assessments, rows = [], []
        # A replay would push out the present results, and a temporary database needs no cache.
        caching = self.conditions.as_of is None and self.database.durable
        for event, results in computed:
            assessments.append(assess_event(event, results, self.conditions))
            if caching and results.complete and not results.failed:
                rows.append((event.id, event.cache_key(self.conditions), codec.encode(results)))
        if rows:
            with suppress(StoreError):  # a full disk must not hide the answer
                cache.put(self.database, rows)
        return assessments


def _surely_green(assessment: Assessment) -> bool:
    """Ferreira's upper bound settles an event as green, where the 2D Pc that it bounds is valid."""
    return not assessment.results.failed and all(
        result.pc_2d_valid
        and result.pc_2d_upper is not None
        and result.pc_2d_upper < assessment.thresholds.yellow
        for result in (series.pc_result for series in assessment.results.series)
    )


def _batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))
