"""The message that a command on one CDM file works on."""

from dataclasses import dataclass
from pathlib import Path

from pcdesk.desk.pc.radius import message_radius
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.formats.errors import InputError
from pcdesk.formats.message import Message, Radius
from pcdesk.formats.read import read_cdm


@dataclass(frozen=True, slots=True)
class SingleMessage:
    message: Message
    conjunction: Conjunction
    radius: Radius
    caveats: tuple[Caveat, ...]


def single_message(path: Path, hbr_m: float | None, settings: Settings) -> SingleMessage:
    """The file's message, or its newest if it holds several. Raises InputError."""
    messages = read_cdm(path)
    message = max(messages, key=lambda each: (each.conjunction is not None, each.created))
    if message.conjunction is None:
        raise InputError(str(path), None, "the message has no states, so nothing can be computed")
    radius = message_radius(message, settings, hbr_m)
    caveats = (*radius.caveats, *message.caveats)
    if len(messages) > 1:
        which = f"{message.primary.name} × {message.secondary.name}, TCA {time_text(message.tca)}"
        text = f"Of the {len(messages)} messages, the newest is used: {which}."
        caveats += (Caveat("newest-message-used", text),)
    return SingleMessage(message, message.conjunction, radius, caveats)
