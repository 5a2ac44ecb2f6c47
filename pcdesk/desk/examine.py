"""From an event's stored messages to its findings: the task that threads and clusters run."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pcdesk.desk.findings import Findings, Named, SeriesFindings, failed_findings
from pcdesk.desk.grouping import Event, Series, series_of
from pcdesk.desk.message_risk import message_risk
from pcdesk.desk.quality import concerns
from pcdesk.desk.radius import radius_for
from pcdesk.desk.risk import Risk
from pcdesk.desk.settings import Settings
from pcdesk.desk.words import duration_text
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.evidence.results import Sample
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.progress import right_of_way
from pcdesk.formats.errors import InputError
from pcdesk.formats.message import Message, SpaceObject
from pcdesk.formats.read import read_message
from pcdesk.store.database import StoreError
from pcdesk.store.messages import Entry, unpack

log = logging.getLogger(__name__)
_TCA_DRIFT_S = 60.0  # more than updates of a fast pass drift


@dataclass(frozen=True, slots=True, kw_only=True)
class EventTask:
    event: Event
    originals: Mapping[int, bytes]
    settings: Settings
    hbr_m: float | None
    chosen: str | None  # the series that the operator chose
    first_look: bool = False  # the last message of each series, and no evidence


class Messages(dict[int, Message]):
    """An event's messages by id, each read when it is first needed."""

    def __init__(self, originals: Mapping[int, bytes]) -> None:
        super().__init__()
        self._originals = originals

    def __missing__(self, message_id: int) -> Message:
        right_of_way.give()
        self[message_id] = message = read_message(unpack(self._originals[message_id]))
        return message


def examine_events(tasks: Sequence[EventTask]) -> list[Findings]:
    return [_examine_or_say_why(task) for task in tasks]


def oriented(message: Message, primary: str) -> Conjunction | None:
    """The message's conjunction with the event's primary first."""
    if message.conjunction is None or message.primary.designator == primary:
        return message.conjunction
    return message.conjunction.swapped()


def objects_of(message: Message, primary: str) -> tuple[SpaceObject, SpaceObject]:
    if message.primary.designator == primary:
        return message.primary, message.secondary
    return message.secondary, message.primary


def evidence_entries(series: Series, every: Sequence[Series], chosen: str | None) -> list[Entry]:
    """The messages weighed with a series: those of any originator on the same orbit sources.

    A trial burn or another minimum describes something else, and would only fake a conflict.
    """
    if series.parallel or series.label == chosen:
        return list(series.entries)
    alike = (other for other in every if other.sources == series.sources and not other.parallel)
    entries = [entry for other in alike for entry in other.entries]
    return sorted(entries, key=lambda entry: (entry.created, entry.digest))


def samples_of(messages: Sequence[Message], primary: str) -> list[Sample]:
    samples = []
    for message in messages:
        conjunction = oriented(message, primary)
        if conjunction is not None:
            key = "|".join(one.orbit_key for one in objects_of(message, primary))
            samples.append(Sample(message.tca - message.created, conjunction, key))
    return samples


def _examine_or_say_why(task: EventTask) -> Findings:
    try:
        return _examine(task)
    except Exception as error:  # one event must not take the list down with it
        event = task.event
        foreseen = isinstance(error, StoreError | InputError)
        if not foreseen:
            log.exception("Assessing %s failed", event.id)
        other = event.pair.replace(event.primary, "", 1).strip("|")
        names = Named(event.primary, event.primary), Named(other, other)
        return failed_findings(
            *names,
            len(event.entries),
            event.entries[-1].tca,
            str(error) if foreseen else repr(error),
        )


def _examine(task: EventTask) -> Findings:
    event, messages = task.event, Messages(task.originals)
    every = series_of(event)
    first, second = objects_of(messages[event.entries[-1].id], event.primary)
    in_time = [entry.created for entry in event.entries if entry.created <= entry.tca]
    return Findings(
        primary=Named(first.designator, first.name),
        secondary=Named(second.designator, second.name),
        cdm_count=len(event.entries),
        last_word=max(in_time, default=event.entries[-1].tca),
        series=tuple(_examine_series(series, every, messages, task) for series in every),
        complete=not task.first_look,
    )


def _examine_series(
    series: Series, every: Sequence[Series], messages: Messages, task: EventTask
) -> SeriesFindings:
    last = messages[series.entries[-1].id]
    risk = message_risk(last, task.hbr_m, settings=task.settings)
    found = SeriesFindings(
        label=series.label,
        current=series.current,
        count=len(series.entries),
        last_created=last.created,
        risk=risk,
    )
    if task.first_look or not (series.current or series.label == task.chosen):
        return found
    previous = messages[series.entries[-2].id] if len(series.entries) > 1 else None
    noted = concerns(last, previous)
    upset = None if previous is None else _upset(previous, last, risk, task)
    if previous is not None and upset is not None:
        before = message_risk(previous, task.hbr_m, settings=task.settings)
        found = replace(found, upset=upset, pc_before=before.pc)
    if risk.radius is None:
        return replace(found, concerns=noted)
    weighed = [messages[entry.id] for entry in evidence_entries(series, every, task.chosen)]
    originators = sorted({message.originator for message in weighed})
    if len(originators) > 1:
        noted += (
            f"The evidence pools messages from {' and '.join(originators)}, "
            "which may rest on the same observations.",
        )
    samples = samples_of(weighed, task.event.primary)
    own = samples_of([messages[entry.id] for entry in series.entries], task.event.primary)
    return replace(
        found,
        evidence=weigh_evidence(samples, risk.radius.metres, task.settings.evidence),
        scaled=scaled_pc(own, risk.radius.metres, task.settings.evidence),
        concerns=noted,
    )


def _upset(previous: Message, last: Message, risk: Risk, task: EventTask) -> str | None:
    """What sets the last message apart from an ordinary update of the one before."""
    if risk.pc is None:
        return "gives no Pc"
    if abs(last.tca - previous.tca) > _TCA_DRIFT_S:
        return f"moves TCA by {duration_text(last.tca - previous.tca)}"
    if {previous.primary.name, previous.secondary.name} != {last.primary.name, last.secondary.name}:
        return "names another object"
    before_m = radius_for(previous, task.settings, task.hbr_m).metres
    if risk.radius is not None and risk.radius.metres < 0.9 * before_m:
        return f"shrinks the radius from {before_m:.3g} m to {risk.radius.metres:.3g} m"
    return None
