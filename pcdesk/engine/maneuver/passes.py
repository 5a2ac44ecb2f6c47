"""Which of one pair's encounters can be added up without counting any time twice."""

from collections.abc import Sequence

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.plan import ConjunctionToAvoid
from pcdesk.engine.maneuver.prepared_conjunction import prepare_for_burns


def distinct_passes(conjunctions: Sequence[ConjunctionToAvoid]) -> list[ConjunctionToAvoid]:
    """Takes one pair's encounters, riskiest first, and keeps that order.

    The Pc of a slow encounter covers half an orbit on each side of its TCA. So an encounter whose
    TCA lies that near to a slow one that is kept has been counted already, and is dropped.
    """
    kept: list[tuple[ConjunctionToAvoid, float]] = []
    for each in conjunctions:
        tca = each.conjunction.tca
        if all(abs(tca - other.conjunction.tca) > half_s for other, half_s in kept):
            kept.append((each, _half_duration_s(each)))
    return [each for each, _ in kept]


def _half_duration_s(to_avoid: ConjunctionToAvoid) -> float:
    conjunction, area = to_avoid.conjunction, to_avoid.area_to_mass
    try:
        prepared = prepare_for_burns(conjunction, conjunction.tca, area, across=False)
    except UnusableValue:  # the map leaves it out, so it covers nothing
        return 0.0
    return prepared.half_duration_s(to_avoid.hbr_m)
