"""Reading an event's stored messages, and turning each so that the event's primary is first."""

from collections.abc import Iterable, Mapping

from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.progress import right_of_way
from pcdesk.formats.message import Message, SpaceObject
from pcdesk.formats.read import read_message
from pcdesk.store.messages import IndexEntry, unpack


class StoredMessages(dict[int, Message]):
    """Messages by id, each parsed when it is first needed."""

    def __init__(self, originals: Mapping[int, bytes]) -> None:
        super().__init__()
        self._originals = originals

    def __missing__(self, message_id: int) -> Message:
        right_of_way.give()
        self[message_id] = message = read_message(unpack(self._originals[message_id]))
        return message

    def of(self, entries: Iterable[IndexEntry]) -> list[Message]:
        return [self[entry.id] for entry in entries]


def conjunction_of(message: Message, primary: str) -> Conjunction | None:
    if message.conjunction is None or message.primary.designator == primary:
        return message.conjunction
    return message.conjunction.swapped()


def objects_of(message: Message, primary: str) -> tuple[SpaceObject, SpaceObject]:
    if message.primary.designator == primary:
        return message.primary, message.secondary
    return message.secondary, message.primary


def evidence_samples(messages: Iterable[Message], primary: str) -> list[EventMessage]:
    """The messages that have states, as the evidence methods take them."""
    samples = []
    for message in messages:
        conjunction = conjunction_of(message, primary)
        if conjunction is not None:
            key = "|".join(space_object.orbit_key for space_object in objects_of(message, primary))
            samples.append(EventMessage(message.tca - message.created, conjunction, key))
    return samples
