"""Computes an event's results from its messages. Threads and clusters run this."""

from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from pcdesk.desk.assess.after_burn import after_burn
from pcdesk.desk.assess.history import earlier_messages, update_caveats
from pcdesk.desk.assess.object_facts import object_facts
from pcdesk.desk.assess.results import EventResults, ObjectName, SeriesResults, failed_results
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.series import Series, evidence_entries
from pcdesk.desk.events.stored_messages import StoredMessages, evidence_samples, objects_of
from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.progress import right_of_way
from pcdesk.store import codec

T = TypeVar("T")
Steps = Generator[None, None, T]  # work that pauses at each `yield`, and returns a T


@dataclass(frozen=True, slots=True, kw_only=True)
class MessagesTask:
    event: Event
    originals: Mapping[int, bytes]
    rows: Mapping[int, bytes]  # of numbers
    conditions: Conditions
    first_look: bool = False  # compute only the Pc of each series' last message
    caching: bool = False


class Computed(NamedTuple):
    results: EventResults
    encoded: str | None = None  # for the cache, if they belong there
    rebuilt_rows: Mapping[int, bytes] = {}


def results_from_messages(tasks: Sequence[MessagesTask]) -> list[Computed]:
    """The events take each step in turn. Its code then stays in the processor's cache, which saves
    a fifth of the time."""
    under_way = dict(enumerate(map(_computed, tasks)))
    done: dict[int, Computed] = {}
    while under_way:
        for place, steps in list(under_way.items()):
            right_of_way.give()
            try:
                next(steps)
            except StopIteration as end:
                done[place] = end.value
                del under_way[place]
    return [done[place] for place in range(len(tasks))]


def _computed(task: MessagesTask) -> Steps[Computed]:
    event, messages = task.event, StoredMessages(task.originals, task.rows)
    try:
        results = yield from _event_results(task, messages)
    except Exception as error:
        results = failed_results(event.designators, event.entries[-1].tca, error)
    yield
    return for_cache(results, task.caching)._replace(rebuilt_rows=messages.rebuilt_rows)


def for_cache(results: EventResults, caching: bool) -> Computed:
    belongs = caching and results.complete and not results.failed
    return Computed(results, codec.encode(results) if belongs else None)


def _event_results(task: MessagesTask, messages: StoredMessages) -> Steps[EventResults]:
    event = task.event
    all_series = list(event.series().values())
    yield
    first, second = objects_of(messages[event.entries[-1].id], event.designators[0])
    in_time = [entry.created for entry in event.entries if entry.created <= entry.tca]
    by_series: tuple[SeriesResults, ...] = ()
    for series in all_series:
        by_series += ((yield from _series_results(series, all_series, messages, task)),)
    yield
    return EventResults(
        primary=ObjectName(first.designator, first.name),
        secondary=ObjectName(second.designator, second.name),
        newest_before_tca=max(in_time, default=event.entries[-1].tca),
        series=by_series,
        after_burn=None if task.first_look else after_burn(event, by_series, messages),
        facts=object_facts(
            messages.of(series.entries[-1] for series in all_series), first.designator
        ),
        complete=not task.first_look,
    )


def _series_results(
    series: Series, all_series: Sequence[Series], messages: StoredMessages, task: MessagesTask
) -> Steps[SeriesResults]:
    settings, hbr_m = task.conditions.settings, task.event.user_hbr_m(task.conditions)
    last = messages[series.entries[-1].id]
    yield
    result = message_risk(last, hbr_m, settings=settings)
    results = SeriesResults(
        id=series.id,
        label=series.label,
        current=series.current,
        chosen=series.chosen,
        role=series.sources.role,
        message_count=len(series.entries),
        created=last.created,
        pc_result=result,
    )
    if task.first_look:
        return results
    yield
    in_order = messages.numbers_of(series.entries)
    yield
    results = replace(
        results,
        earlier=tuple(earlier_messages(in_order, settings, hbr_m)),
        left_out=tuple(
            earlier_messages([*messages.numbers_of(series.left_out), last], settings, hbr_m)
        ),
    )
    if result.radius is None or not (series.current or series.chosen):
        return results
    yield
    caveats = tuple(update_caveats(in_order, result, settings, hbr_m))
    pooled = messages.numbers_of(evidence_entries(series, all_series))
    originators = sorted({message.originator for message in pooled})
    if len(originators) > 1:
        text = (
            f"The evidence pools messages from {' and '.join(originators)}, "
            "which may rest on the same observations."
        )
        caveats += (Caveat("evidence-pooled", text),)
    primary, radius_m = task.event.designators[0], result.radius.metres
    own = evidence_samples(in_order, primary)
    yield
    return replace(
        results,
        evidence=weigh_evidence(evidence_samples(pooled, primary), radius_m, settings.evidence),
        scaled=scaled_pc(own, radius_m, settings.evidence),
        data_caveats=caveats,
    )
