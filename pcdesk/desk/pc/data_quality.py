"""Is the data fit to act on? Checks of each message's orbit determination.

The limits are those that NASA CARA publishes with its OD quality assessment, except where a
comment calls one ours.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator

from pcdesk.desk.pc.check import Check
from pcdesk.desk.policy.texts import length_text, number_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.evidence.jump import jump_sigmas
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M
from pcdesk.engine.orbit.shape import OrbitShape, orbit_shape
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.message import Message, SpaceObject

# By class of energy dissipation rate, 0 to 10: its upper edge (W/kg), the range of the
# fit span and the greatest age of the last observation (days).
_EDR_EDGES = (1e-7, 6e-4, 1e-3, 1.5e-3, 2e-3, 3e-3, 6e-3, 9e-3, 0.015, 0.05)
_LEAST_SPAN_D = (14, 3.5, 1.5, 1.5, 1.5, 1.5, 1.25, 1.25, 1.25, 1.25, 1.25)
_GREATEST_SPAN_D = (30, 18, 17, 15, 14, 12, 11, 10, 8, 8, 7)
_GREATEST_AGE_D = (10, 10, 5, 5, 5, 5, 5, 5, 3, 3, 3)
_GREATEST_RMS = {"PAYLOAD": 1.5, "ROCKET BODY": 2.0}
_GREATEST_RMS_OTHER = 5.0
_LEAST_ACCEPTED_PERCENT = 80.0
_GREATEST_ORBIT_SHARE = 0.125
# Ours: tracking does not predict a position this well ...
_LEAST_SIGMA_M = 1.0
# ... and χ² with three degrees of freedom passes this once in a thousand updates.
JUMP_SIGMAS = math.sqrt(16.27)


def failed_checks(message: Message, previous: Message | None) -> tuple[Caveat, ...]:
    """A caveat for each object that fails a check."""
    caveats = []
    for which, space_object in enumerate((message.primary, message.secondary)):
        failed = [
            f"{check.words} is {check.value} (should be {check.limit})"
            for check in checks(message, which, previous)
            if check.passed is False
        ]
        if failed:
            text = f"Data on {space_object.name}: {'; '.join(failed)}."
            caveats.append(Caveat("data-check-failed", text))
    return tuple(caveats)


def checks(message: Message, which: int, previous: Message | None) -> list[Check]:
    """Checks the first (0) or second (1) object. `previous` is the message that this updates."""
    space_object, body = _object(message, which)
    if body is None:
        return []
    shape = orbit_shape(body.state)
    return [
        *_fit_checks(message, space_object, shape),
        _covariance_check(space_object, body, shape),
        _jump_check(message, which, previous),
    ]


def _object(message: Message, which: int) -> tuple[SpaceObject, Body | None]:
    both = message.conjunction
    body = None if both is None else (both.primary, both.secondary)[which]
    return (message.primary, message.secondary)[which], body


def _age_days(message: Message, space_object: SpaceObject) -> float | None:
    # Providers give a window and not the time itself; its end is the least age.
    try:
        return (
            message.created - parse_time(space_object.section.values.get("TIME_LASTOB_END", ""))
        ) / DAY_S
    except UnusableValue:
        return None


def _within(name: str, value: float | None, low: float, high: float, unit: str = "") -> Check:
    if low > -math.inf:
        limit = f"{low:g} to {high:.3g}" if high < math.inf else f"at least {low:g}"
    else:
        limit = f"at most {high:g}"
    if value is None:
        return Check(name, "not given", limit + unit, None)
    return Check(name, number_text(value) + unit, limit + unit, low <= value <= high)


def _fit_checks(message: Message, space_object: SpaceObject, shape: OrbitShape) -> Iterator[Check]:
    rate = space_object.number("SEDR")
    span_d = space_object.number("ACTUAL_OD_SPAN")
    if rate is None:  # the widest limits of any class
        spans, age_d = (min(_LEAST_SPAN_D), float(max(_GREATEST_SPAN_D))), max(_GREATEST_AGE_D)
    else:
        drag_class = bisect_left(_EDR_EDGES, abs(rate))
        spans, age_d = _span_range(drag_class, shape), _GREATEST_AGE_D[drag_class]
    yield _within(
        "Age of last observation", _age_days(message, space_object), -math.inf, age_d, " d"
    )
    yield _within("Fit span", span_d, *spans, " d")
    accepted = space_object.number("RESIDUALS_ACCEPTED")
    yield _within("Residual acceptance", accepted, _LEAST_ACCEPTED_PERCENT, math.inf, "%")
    greatest = _GREATEST_RMS.get(space_object.object_type or "", _GREATEST_RMS_OTHER)
    yield _within("Weighted RMS", space_object.number("WEIGHTED_RMS"), -math.inf, greatest)


def _span_range(drag_class: int, shape: OrbitShape) -> tuple[float, float]:
    if drag_class == 0 or (drag_class == 1 and shape.eccentricity > 0.25):
        return _LEAST_SPAN_D[0], min(14.009 + 0.0098 * shape.period_s / 60, _GREATEST_SPAN_D[0])
    return _LEAST_SPAN_D[drag_class], _GREATEST_SPAN_D[drag_class]


def _covariance_check(space_object: SpaceObject, body: Body, shape: OrbitShape) -> Check:
    name = "Position uncertainty"
    if body.cov is None:
        return Check(
            name, "a default" if space_object.placeholder_cov else "absent", "computed", False
        )
    sigma_m = math.sqrt(max(body.cov[0, 0] + body.cov[1, 1] + body.cov[2, 2], 0.0))
    size_m = EARTH_RADIUS_M + (shape.perigee_m + shape.apogee_m) / 2
    greatest_m = _GREATEST_ORBIT_SHARE * math.tau * size_m
    limit = f"{length_text(_LEAST_SIGMA_M)} to {length_text(greatest_m)}"
    if space_object.section.values.get("COVARIANCE_METHOD", "").upper() == "DEFAULT":
        return Check(name, "a default", "computed", False)
    return Check(name, length_text(sigma_m), limit, _LEAST_SIGMA_M <= sigma_m <= greatest_m)


def _jump_check(message: Message, which: int, previous: Message | None) -> Check:
    space_object, body = _object(message, which)
    sigmas = None
    if previous is not None and body is not None:
        _, before = _object(previous, int(previous.primary.designator != space_object.designator))
        if before is not None:
            sigmas = jump_sigmas(before, previous.tca, body, message.tca)
    check = _within("Jump since last message", sigmas, -math.inf, round(JUMP_SIGMAS, 1), "σ")
    return check if sigmas is not None else Check(check.name, "no comparison", check.limit, None)
