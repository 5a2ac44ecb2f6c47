"""Puts a known event before the desk, as CDMs that are read and assessed but never stored."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcdesk.desk.assess.assessment import Assessment, assess_event
from pcdesk.desk.assess.from_messages import MessagesTask, results_from_messages
from pcdesk.desk.evaluation.known_events import KnownEvent, has_covariances
from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.event import Event
from pcdesk.desk.events.grouping import event_id, oldest_first, primary_first
from pcdesk.desk.events.stored_messages import evidence_samples
from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.evidence.classify import classify
from pcdesk.engine.evidence.weigh import weigh_on_each_arrival
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.time import format_time
from pcdesk.formats.cdm.write import compose_kvn
from pcdesk.formats.errors import InputError
from pcdesk.formats.message import Message, Outline
from pcdesk.formats.read import read_message
from pcdesk.store.messages import pack

_DEFAULTS = Settings()


@dataclass(frozen=True, slots=True, eq=False)
class Arrival:
    time_to_tca_s: float  # exact, whereas the message's own dates are rounded
    message: Message


def usable_arrivals(event: KnownEvent) -> list[Arrival]:
    """The event's messages that can be read and have both covariances, oldest first.

    Without both, one practice would go by a worst case and another by an older message.
    """
    arrivals = []
    for number, sample in enumerate(event.samples):
        try:
            message = read_message(cdm_text(event, number).encode())
        except InputError:
            continue
        if message.conjunction is not None and has_covariances(message.conjunction):
            arrivals.append(Arrival(sample.time_to_tca_s, message))
    return arrivals


def cdm_text(event: KnownEvent, number: int) -> str:
    sample, hbr_m = event.samples[number], event.hbr_m
    # Each message has a TCA of its own. Dating all from one of them keeps them in order.
    created = format_time(event.samples[-1].conjunction.tca - sample.time_to_tca_s, 6)
    header = {"CREATION_DATE": created, "MESSAGE_ID": str(number)}
    return compose_kvn(sample.conjunction, header=header, primary={}, secondary={}, hbr_m=hbr_m)


def assessment_at(arrivals: Sequence[Arrival], days: float) -> Assessment | None:
    """The desk's assessment that long before TCA, by the default settings, if a message is in."""
    known = [arrival.message for arrival in arrivals if arrival.time_to_tca_s >= days * DAY_S]
    if not known:
        return None
    packed = [pack(Outline.of(message), message.raw) for message in known]
    entries = oldest_first(each.entry._replace(id=number) for number, each in enumerate(packed))
    tcas = [entry.tca for entry in entries]
    event = Event(
        id=event_id(entries[0]),
        anchor=Anchor(entries[0].pair, min(tcas), max(tcas)),
        designators=primary_first(entries),
        entries=tuple(entries),
    )
    # The days run from the newest TCA, so that a decision at T₁ falls on one side for every event.
    conditions = Conditions(settings=_DEFAULTS, as_of=entries[-1].tca - days * DAY_S)
    originals = {number: each.zlib for number, each in enumerate(packed)}
    rows = {number: each.numbers for number, each in enumerate(packed)}
    task = MessagesTask(event=event, originals=originals, rows=rows, conditions=conditions)
    [computed] = results_from_messages([task])
    return assess_event(event, computed.results, conditions)


def classes_on_arrival(arrivals: Sequence[Arrival], hbr_m: float) -> list[int]:
    """The event's class as each message came, raised where that message's valid Pc is red."""
    messages = [arrival.message for arrival in arrivals]
    samples = evidence_samples(messages, messages[0].primary.designator)
    each = weigh_on_each_arrival(samples, hbr_m, _DEFAULTS.evidence)
    return [
        classify(
            evidence,
            arrival.time_to_tca_s,
            _DEFAULTS.criteria,
            valid_pc=message_risk(arrival.message).pc,
        ).dst_class
        for arrival, evidence in zip(arrivals, each, strict=True)
        if evidence is not None
    ]
