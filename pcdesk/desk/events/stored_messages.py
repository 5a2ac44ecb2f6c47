"""Reading an event's stored messages, and turning each so that the event's primary is first."""

from collections.abc import Iterable, Mapping

from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.progress import right_of_way
from pcdesk.formats.message import Message, MessageNumbers, Object
from pcdesk.formats.read import read_message
from pcdesk.store import numbers
from pcdesk.store.messages import IndexEntry, unpack


class StoredMessages(dict[int, Message]):
    """Messages by id, each parsed when it is first needed."""

    def __init__(
        self, originals: Mapping[int, bytes], rows: Mapping[int, bytes] | None = None
    ) -> None:
        super().__init__()
        self._originals, self._rows = originals, rows or {}
        self._unpacked: dict[int, MessageNumbers] = {}
        self.rebuilt_rows: dict[int, bytes] = {}

    def __missing__(self, message_id: int) -> Message:
        right_of_way.give()
        self[message_id] = message = read_message(unpack(self._originals[message_id]))
        return message

    def of(self, entries: Iterable[IndexEntry]) -> list[Message]:
        return [self[entry.id] for entry in entries]

    def numbers_of(self, entries: Iterable[IndexEntry]) -> list[MessageNumbers]:
        """A message is parsed only if it has no sound row, which is then made."""
        return [self._numbers(entry.id, entry.digest) for entry in entries]

    def _numbers(self, message_id: int, digest: str) -> MessageNumbers:
        if message_id not in self._unpacked:
            found: MessageNumbers | None = numbers.unpack(self._rows.get(message_id, b""), digest)
            if found is None:
                found = parsed = self[message_id]
                self.rebuilt_rows[message_id] = numbers.pack(parsed, parsed.digest)
            self._unpacked[message_id] = self.get(message_id, found)
        return self._unpacked[message_id]


def conjunction_of(message: MessageNumbers, primary: str) -> Conjunction | None:
    if message.conjunction is None or message.primary.designator == primary:
        return message.conjunction
    return message.conjunction.swapped()


def objects_of(message: MessageNumbers[Object], primary: str) -> tuple[Object, Object]:
    if message.primary.designator == primary:
        return message.primary, message.secondary
    return message.secondary, message.primary


def evidence_samples(messages: Iterable[MessageNumbers], primary: str) -> list[EventMessage]:
    """The messages that have states, as the evidence methods take them."""
    samples = []
    for message in messages:
        conjunction = conjunction_of(message, primary)
        if conjunction is not None:
            key = "|".join(space_object.orbit_key for space_object in objects_of(message, primary))
            samples.append(EventMessage(message.tca - message.created, conjunction, key))
    return samples
