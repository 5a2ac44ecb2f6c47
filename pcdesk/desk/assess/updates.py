"""When an event's next messages can be expected."""

import math
from itertools import pairwise
from statistics import median

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.engine.orbit.constants import HOUR_S

_USUAL_INTERVAL_S = 8 * HOUR_S  # 19 SDS screens three times a day
_LEAST_INTERVAL_S = HOUR_S


def update_interval_s(assessment: Assessment) -> float | None:
    """The usual time between the messages of the series. An ephemeris pair has none."""
    if (series := assessment.series) is None:
        return None
    times = [*(each.created for each in series.earlier), series.created]
    gaps = [later - earlier for earlier, later in pairwise(times)]
    return max(median(gaps), _LEAST_INTERVAL_S) if gaps else _USUAL_INTERVAL_S


def next_update(assessment: Assessment) -> float | None:
    """The first time ahead at which a message is due, if the series keeps its beat."""
    interval_s = update_interval_s(assessment)
    if interval_s is None or assessment.series is None:
        return None
    last = assessment.series.created
    return last + interval_s * (max(math.floor((assessment.as_of - last) / interval_s), 0) + 1)


def updates_before(assessment: Assessment, time: float) -> int | None:
    first, interval_s = next_update(assessment), update_interval_s(assessment)
    if first is None or interval_s is None:
        return None
    return max(math.floor((time - first) / interval_s) + 1, 0)
