"""How high the Pc of ephemerides or of samples could be, where the radius is only assumed."""

from collections.abc import Callable
from dataclasses import replace

from pcdesk.desk.policy.texts import pc_text
from pcdesk.formats.message import Radius

_LEAST_WIDER_M = 20.0


def with_bounds(radius: Radius, pc_at: Callable[[float], float | None]) -> Radius:
    """Each doubt about the radius gets the Pc at twice that radius, and at least 20 m."""
    wider_m = max(2.0 * radius.metres, _LEAST_WIDER_M)
    if not any(caveat.doubt for caveat in radius.caveats) or (pc := pc_at(wider_m)) is None:
        return radius
    words = f"At {wider_m:.3g} m, Pc would be {pc_text(pc)}."
    caveats = (
        replace(each, text=f"{each.text} {words}", doubt=False, pc_bound=pc) if each.doubt else each
        for each in radius.caveats
    )
    return replace(radius, caveats=tuple(caveats))
