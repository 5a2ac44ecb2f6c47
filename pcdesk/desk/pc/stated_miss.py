"""How high the Pc could be if a message's stated miss distance were right, and not its states."""

import math
from dataclasses import replace

from pcdesk.desk.policy.texts import pc_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.pc_result import PcResult
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.formats.message import Message

_GROSS = 2.0  # distances further apart than this factor cannot be of one conjunction


def with_miss_bounded(message: Message, radius_m: float, result: PcResult) -> tuple[Caveat, ...]:
    """The message's own caveats. One on its miss distance gets a bound, where there is one."""
    return tuple(
        _bounded(caveat, message.miss_reported_m or 0.0, radius_m, result)
        if caveat.code == "miss-distance-disagrees"
        else caveat
        for caveat in message.caveats
    )


def _bounded(caveat: Caveat, stated_m: float, radius_m: float, result: PcResult) -> Caveat:
    plane = result.plane
    if plane is None or result.pc is None or not result.pc_2d_valid:
        return caveat
    (xx, xy), (_, yy) = plane.cov.tolist()
    # At a given distance the Pc is highest on the long axis of the ellipse.
    angle = 0.5 * math.atan2(2 * xy, xx - yy)
    x, y = stated_m * math.cos(angle), stated_m * math.sin(angle)
    pc = disc_probability(x, y, xx, xy, yy, float(radius_m))
    text = f"{caveat.text} At the stated distance the Pc could reach {pc_text(pc)}."
    if not stated_m / _GROSS <= plane.miss_distance_m <= stated_m * _GROSS:
        return replace(caveat, text=text)
    return replace(caveat, text=text, doubt=False, pc_bound=max(pc, result.pc))
