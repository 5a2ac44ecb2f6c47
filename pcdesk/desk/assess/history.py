"""What a series' earlier messages say, and how its last message departs from them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pcdesk.desk.assess.results import JUMP, EarlierMessage
from pcdesk.desk.pc.data_quality import has_jumped, jump_caveats
from pcdesk.desk.pc.radius import message_radius
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import duration_text, pc_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.rate.valid_plane import valid_pass
from pcdesk.formats.message import MessageNumbers

_TCA_DRIFT_S = 60.0  # the updates of a fast pass move its TCA by less


def earlier_messages(
    messages: Sequence[MessageNumbers], settings: Settings, hbr_m: float | None
) -> Iterator[EarlierMessage]:
    """All but the last of a series, oldest first."""
    for message, update in pairwise(messages):
        pc = message.pc_reported
        if message.conjunction is not None:
            pc = _own_pc(message.conjunction, message_radius(message, settings, hbr_m).metres)
        if messages[-1].pc_reported is None and (message.pc_reported or 0.0) > (pc or 0.0):
            pc = message.pc_reported  # the provider has not taken it back
        yield EarlierMessage(message.created, pc, _oddity(message, update))


def _own_pc(conjunction: Conjunction, radius_m: float) -> float | None:
    """None for a worst case, which a later covariance answers."""
    if conjunction.primary.has_velocity_cov and conjunction.secondary.has_velocity_cov:
        found = valid_pass(conjunction, radius_m)
        if not found.repaired:
            return found.pc
    result = collision_probability(conjunction, radius_m)
    return None if result.worst_case else result.pc


def update_caveats(
    messages: Sequence[MessageNumbers], result: SourcedPc, settings: Settings, hbr_m: float | None
) -> Iterator[Caveat]:
    """A jump in the last message, and a radius that has shrunk since any earlier one."""
    *earlier, last = messages
    if not earlier or last.conjunction is None or result.radius is None:
        return
    yield from jump_caveats(last, earlier[-1], result.pc_scaled)
    radii = (message_radius(message, settings, hbr_m) for message in earlier)
    widest_m = max((radius.metres for radius in radii if not radius.caveats), default=0.0)
    if result.radius.metres < 0.99 * widest_m:
        pc = collision_probability(last.conjunction, widest_m).pc
        text = (
            f"The radius has shrunk from {widest_m:.3g} m to {result.radius.metres:.3g} m. "
            f"At {widest_m:.3g} m, Pc would be {pc_text(pc)}."
        )
        yield Caveat("radius-shrank", text, doubt=pc is None, pc_bound=pc)


def _oddity(message: MessageNumbers, update: MessageNumbers) -> str | None:
    """What sets an update apart from an ordinary one."""
    before, after = ({each.primary.name, each.secondary.name} for each in (message, update))
    if before != after:
        return "names another object"
    if abs(update.tca - message.tca) > _TCA_DRIFT_S:
        return f"moves TCA by {duration_text(update.tca - message.tca)}"
    return JUMP if has_jumped(update, message) else None
