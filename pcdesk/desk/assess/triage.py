"""Assesses the events of a database: what is cached first, then the urgent, then the rest."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, groupby

from pcdesk.desk.assess.assessment import EVENTS_PER_BATCH, Assessment, assess_event
from pcdesk.desk.assess.burn_standing import with_standings
from pcdesk.desk.assess.fleet import with_passes
from pcdesk.desk.assess.from_ephemerides import (
    EphemerisTask,
    failed_comparison,
    results_from_ephemerides,
    stored_task,
)
from pcdesk.desk.assess.from_messages import (
    Computed,
    MessagesTask,
    for_cache,
    results_from_messages,
)
from pcdesk.desk.assess.ranking import urgency
from pcdesk.desk.assess.results import EventResults, failed_results
from pcdesk.desk.events.adopted_burn import load_burns
from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.event import Event, load_events
from pcdesk.desk.events.history_cut import reaching_back
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.progress import Progress, Runner, batches, run_serially
from pcdesk.store import codec, messages, numbers
from pcdesk.store import results as cache
from pcdesk.store.database import DamagedError, DamagedRow, Database, StoreError

_PAIRS_PER_LOT = 4000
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
        if anchor.first_tca:  # an ephemeris pair has none, and is never cut
            conditions = reaching_back(conditions, anchor.first_tca)
    # A burn's standing takes all of its satellite's events.
    pairs = None if anchors is None or load_burns(database).burns else set(wanted)
    run = TriageRun(database, conditions, runner, progress or Progress())
    assessments = sorted(run.assessments(pairs), key=urgency)
    if anchors is None:
        return assessments
    return [a for a in assessments if any(map(a.event.anchor.meets, wanted[a.event.anchor.pair]))]


@dataclass(frozen=True, slots=True)
class TriageRun:
    database: Database
    conditions: Conditions
    runner: Runner
    progress: Progress

    def assessments(self, pairs: Collection[str] | None = None) -> Iterator[Assessment]:
        """Every event once, in no order. Only a lot of them is held, and those that have a burn."""
        self.progress.report("Grouping messages")
        of_pairs = groupby(load_events(self.database, self.conditions, pairs), _pair_of)
        with_burns: list[Assessment] = []
        for lot in batches((list(events) for _, events in of_pairs), _PAIRS_PER_LOT):
            for each in self._with_their_passes(list(chain.from_iterable(lot))):
                if each.event.burn:
                    with_burns.append(each)
                else:
                    yield each
        yield from with_standings(with_burns)

    def _with_their_passes(self, events: Sequence[Event]) -> Iterator[Assessment]:
        """Each pair as soon as it is complete, so that the caller works while the runner does."""
        counts, ready = Counter(map(_pair_of, events)), defaultdict(list)
        for assessment in chain.from_iterable(self._batches_of(events, first_look=False)):
            pair = _pair_of(assessment.event)
            ready[pair].append(assessment)
            if len(ready[pair]) == counts[pair]:
                yield from with_passes(ready.pop(pair))

    def batches(self, pairs: Collection[str] | None = None) -> Iterator[list[Assessment]]:
        """Assessments as they become ready, for a list that fills while it is being read.

        An event may come twice: early with the Pc of its last messages alone, and again when its
        evidence has been weighed.
        """
        self.progress.report("Grouping messages")
        return self._batches_of(load_events(self.database, self.conditions, pairs), first_look=True)

    def _batches_of(self, loaded: Iterable[Event], first_look: bool) -> Iterator[list[Assessment]]:
        uncached: list[Event] = []
        for batch in batches(loaded, EVENTS_PER_BATCH):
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
        parts = list(batches(events, EVENTS_PER_BATCH if first_look else EVENTS_PER_TASK))
        tasks = (self._tasks(part, first_look) for part in parts)
        text, count = "Computing Pc" if first_look else "Assessing events", 0
        self.progress.report(text, count, len(events))
        for part, computed in zip(parts, self.runner(results_from_messages, tasks), strict=True):
            yield self._assess_and_cache(zip(part, computed, strict=True))
            count += len(part)
            self.progress.report(text, count, len(events))

    @property
    def _caching(self) -> bool:
        """A replay would push out the present results, and a temporary database needs no cache."""
        return self.conditions.as_of is None and self.database.durable

    def _tasks(self, events: Sequence[Event], first_look: bool) -> list[MessagesTask]:
        ids = [entry.id for event in events for entry in event.entries]
        originals = messages.originals(self.database, ids)
        rows = {} if first_look else numbers.fetch(self.database, ids)
        return [
            MessagesTask(
                event=event,
                originals={entry.id: originals[entry.id] for entry in event.entries},
                rows={entry.id: rows[entry.id] for entry in event.entries if entry.id in rows},
                conditions=self.conditions,
                first_look=first_look,
                caching=self._caching,
            )
            for event in events
        ]

    def _from_ephemerides(self, events: Sequence[Event]) -> Iterator[list[Assessment]]:
        readable: deque[Event] = deque()
        damaged: list[tuple[Event, Computed]] = []

        def tasks() -> Iterator[EphemerisTask]:
            for event in events:
                try:
                    task = stored_task(self.database, event, self.conditions)
                except DamagedRow as error:
                    damaged.append((event, Computed(self._failed(event, error))))
                else:
                    readable.append(event)
                    yield task

        self.progress.report("Comparing ephemerides", 0, len(events))
        for count, results in enumerate(self.runner(results_from_ephemerides, tasks()), 1):
            yield self._assess_and_cache([(readable.popleft(), for_cache(results, self._caching))])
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

    def _assess_and_cache(self, computed: Iterable[tuple[Event, Computed]]) -> list[Assessment]:
        assessments, rows = [], []
        rebuilt: dict[int, bytes] = {}
        for event, each in computed:
            assessments.append(assess_event(event, each.results, self.conditions))
            rebuilt.update(each.rebuilt_rows)
            if each.encoded is not None:
                rows.append((event.id, event.cache_key(self.conditions), each.encoded))
        with suppress(StoreError):  # a full disk must not hide the answer
            if rows:
                cache.put(self.database, rows)
            if rebuilt:
                numbers.put(self.database, rebuilt)
        return assessments


def _pair_of(event: Event) -> str:
    return event.anchor.pair


def _surely_green(assessment: Assessment) -> bool:
    """Ferreira's upper bound settles an event as green, where the 2D Pc that it bounds is valid."""
    return not assessment.results.failed and all(
        result.pc_2d_valid
        and result.pc_2d_upper is not None
        and result.pc_2d_upper < assessment.thresholds.yellow
        for result in (series.pc_result for series in assessment.results.series)
    )
