"""The message that a command on one CDM file works on."""

from dataclasses import dataclass
from pathlib import Path

from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import time_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.rate.probability import collision_probability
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
    result = message_risk(message, hbr_m, settings=settings)
    assert result.radius is not None
    # The Pc's own method is not used here, but all that is said of the data applies.
    of_method = collision_probability(message.conjunction, result.radius.metres).caveats
    codes = {caveat.code for caveat in of_method} - {caveat.code for caveat in message.caveats}
    caveats = tuple(caveat for caveat in result.caveats if caveat.code not in codes)
    if len(messages) > 1:
        which = f"{message.primary.name} × {message.secondary.name}, TCA {time_text(message.tca)}"
        text = f"Of the {len(messages)} messages, the newest is used: {which}."
        caveats += (Caveat("newest-message-used", text),)
    return SingleMessage(message, message.conjunction, result.radius, caveats)
