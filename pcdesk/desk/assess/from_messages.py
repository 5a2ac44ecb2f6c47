"""Computes an event's results from its messages. Threads and clusters run this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pcdesk.desk.assess.results import EventResults, ObjectName, SeriesResults, failed_results
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.series import Series, evidence_entries
from pcdesk.desk.events.stored_messages import StoredMessages, evidence_samples, objects_of
from pcdesk.desk.pc.data_quality import failed_checks
from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.pc.radius import message_radius
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import duration_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.formats.message import Message

_TCA_DRIFT_S = 60.0  # the updates of a fast pass move its TCA by less


@dataclass(frozen=True, slots=True, kw_only=True)
class MessagesTask:
    event: Event
    originals: Mapping[int, bytes]
    conditions: Conditions
    first_look: bool = False  # compute only the Pc of each series' last message


def results_from_messages(tasks: Sequence[MessagesTask]) -> list[EventResults]:
    results = []
    for task in tasks:
        try:
            results.append(_event_results(task))
        except Exception as error:
            event = task.event
            results.append(failed_results(event.designators, event.entries[-1].tca, error))
    return results


def _event_results(task: MessagesTask) -> EventResults:
    event, messages = task.event, StoredMessages(task.originals)
    all_series = list(event.series().values())
    first, second = objects_of(messages[event.entries[-1].id], event.designators[0])
    in_time = [entry.created for entry in event.entries if entry.created <= entry.tca]
    return EventResults(
        primary=ObjectName(first.designator, first.name),
        secondary=ObjectName(second.designator, second.name),
        newest_before_tca=max(in_time, default=event.entries[-1].tca),
        series=tuple(_series_results(series, all_series, messages, task) for series in all_series),
        complete=not task.first_look,
    )


def _series_results(
    series: Series, all_series: Sequence[Series], messages: StoredMessages, task: MessagesTask
) -> SeriesResults:
    settings, hbr_m = task.conditions.settings, task.event.user_hbr_m(task.conditions)
    last = messages[series.entries[-1].id]
    result = message_risk(last, hbr_m, settings=settings)
    results = SeriesResults(
        id=series.id,
        label=series.label,
        current=series.current,
        chosen=series.chosen,
        message_count=len(series.entries),
        created=last.created,
        pc_result=result,
    )
    if task.first_look or not (series.current or series.chosen):
        return results
    previous = messages[series.entries[-2].id] if len(series.entries) > 1 else None
    caveats = failed_checks(last, previous)
    if previous and (oddity := _oddity(previous, last, result, settings, hbr_m)):
        before = message_risk(previous, hbr_m, settings=settings)
        results = replace(results, oddity=oddity, pc_before=before.pc)
    if result.radius is None:
        return replace(results, data_caveats=caveats)
    pooled = messages.of(evidence_entries(series, all_series))
    originators = sorted({message.originator for message in pooled})
    if len(originators) > 1:
        text = (
            f"The evidence pools messages from {' and '.join(originators)}, "
            "which may rest on the same observations."
        )
        caveats += (Caveat("evidence-pooled", text),)
    primary, radius_m = task.event.designators[0], result.radius.metres
    own = evidence_samples(messages.of(series.entries), primary)
    return replace(
        results,
        evidence=weigh_evidence(evidence_samples(pooled, primary), radius_m, settings.evidence),
        scaled=scaled_pc(own, radius_m, settings.evidence),
        data_caveats=caveats,
    )


def _oddity(
    previous: Message, last: Message, result: SourcedPc, settings: Settings, hbr_m: float | None
) -> str | None:
    """What sets the last message apart from an ordinary update of the one before."""
    if result.pc is None:
        return "gives no Pc"
    if abs(last.tca - previous.tca) > _TCA_DRIFT_S:
        return f"moves TCA by {duration_text(last.tca - previous.tca)}"
    if {previous.primary.name, previous.secondary.name} != {last.primary.name, last.secondary.name}:
        return "names another object"
    before_m = message_radius(previous, settings, hbr_m).metres
    if result.radius is not None and result.radius.metres < 0.9 * before_m:
        return f"shrinks the radius from {before_m:.3g} m to {result.radius.metres:.3g} m"
    return None
