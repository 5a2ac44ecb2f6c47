"""How an ephemeris that was flown from mean elements meets another."""

from dataclasses import replace

from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.constants import DAY_S

OWN_SPAN_S = 7 * DAY_S  # how long elements are flown when no table sets the span


def ready_to_compare(first: Ephemeris, second: Ephemeris) -> tuple[Ephemeris, Ephemeris]:
    """Elements are flown over the other's span, or both from the later epoch.

    The other's covariance is dropped. Beside an orbit that errs by kilometres, even the worst-case
    Pc that it would give means nothing.
    """
    if first.fly and second.fly:
        start = max(each.created for each in (first, second) if each.created is not None)
        return first.fly((start, start + OWN_SPAN_S)), second.fly((start, start + OWN_SPAN_S))
    if first.fly:
        return first.fly(_span(second)), without_covariance(second)
    if second.fly:
        return without_covariance(first), second.fly(_span(first))
    return first, second


def _span(ephemeris: Ephemeris) -> tuple[float, float]:
    start = min(max(each.usable_start, each.times[0]) for each in ephemeris.segments)
    stop = max(min(each.usable_stop, each.times[-1]) for each in ephemeris.segments)
    return float(start), float(stop)


def without_covariance(ephemeris: Ephemeris) -> Ephemeris:
    segments = (
        replace(each, cov_times=each.cov_times[:0], covs=each.covs[:0])
        for each in ephemeris.segments
    )
    return replace(ephemeris, segments=tuple(segments))
