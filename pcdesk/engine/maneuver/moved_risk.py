"""After a burn for a slow encounter: whether the risk has only moved to another time."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.maneuver.plan import Burn, ConjunctionToAvoid
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.inputs import missing_terms, orbits_at_tca
from pcdesk.engine.rate.nc_3d import START, VALUE, integrate

RISK_MAY_MOVE = Caveat(
    "risk-may-move",
    "The objects stay near each other, so a burn may only move the risk to another time. "
    "Screen the new path against the other object's ephemeris.",
)
_ORBITS_AT_ONCE = 16.0  # between two chances to cancel, unless the objects linger in contact


def moved_risk(
    to_avoid: ConjunctionToAvoid,
    after: Conjunction,
    burn: Burn,
    pc_after: float | None,
    *,
    lingering: bool,
    progress: Progress,
) -> Caveat:
    """Tells of the risk outside the encounter at TCA. It is a doubt if raised or grave."""
    if pc_after is None or missing_terms(after) or not to_avoid.hbr_m:
        return RISK_MAY_MOVE
    options = (float(to_avoid.hbr_m), burn.stop, 1.0 if lingering else _ORBITS_AT_ONCE, progress)
    parts = list(_risks_elsewhere(after, *options))
    nc = sum(part for part, _ in parts)
    if not nc > max(pc_after, to_avoid.notable_pc):
        return RISK_MAY_MOVE
    hours = (max(parts)[1] - to_avoid.conjunction.tca) / HOUR_S
    unburned = accumulate(part for part, _ in _risks_elsewhere(to_avoid.conjunction, *options))
    raised = all(nc > 2.0 * so_far for so_far in unburned)
    text = (
        f"{'The burn moves risk to' if raised else 'Risk remains at'} another time: about "
        f"{min(nc, 1.0):.0e}, most of it {abs(hours):.1f} h {'before' if hours < 0 else 'after'} "
        "TCA. Screen the new path against the other object's ephemeris."
    )
    if raised:
        return Caveat("risk-moved", text, doubt=True)
    return Caveat("risk-remains", text, doubt=nc >= to_avoid.grave_pc)


def _risks_elsewhere(
    conjunction: Conjunction, hbr_m: float, since: float, orbits_at_once: float, progress: Progress
) -> Iterator[tuple[float, float]]:
    """3D-Nc from `since` until a day or two orbits after TCA, less the orbit around TCA.

    It comes in parts, each with the time at which its rate is greatest.
    """
    pair = orbits_at_tca(conjunction)
    half_s = 0.5 * pair.period_s
    spans = ((since - conjunction.tca, -half_s), (half_s, max(DAY_S, 2.0 * pair.period_s)))
    for first_s, last_s in spans:
        count = max(math.ceil((last_s - first_s) / (orbits_at_once * pair.period_s)), 0)
        for start_s, end_s in pairwise(np.linspace(first_s, last_s, count + 1).tolist()):
            progress.check()
            span_s = (start_s, 0.5 * (start_s + end_s), end_s)
            nc, _, _, _, panels = integrate(pair.gaussians, hbr_m, span_s, True)
            if nc > 0.0:
                yield nc, conjunction.tca + panels[panels[:, VALUE].argmax(), START]
