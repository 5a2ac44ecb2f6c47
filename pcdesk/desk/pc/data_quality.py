"""Is the data fit to act on? Checks of each message's orbit determination.

The limits are those that NASA CARA publishes with its OD quality assessment, except where a
comment calls one ours.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from pcdesk.desk.pc.check import Check, Weight, within
from pcdesk.desk.pc.force_model_checks import force_model_checks
from pcdesk.desk.policy.texts import length_text, pc_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.evidence.jump import jump_sigmas
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M
from pcdesk.engine.orbit.shape import OrbitShape, orbit_shape
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.message import Message, MessageNumbers, Object, SpaceObject

# By class of energy dissipation rate, 0 to 10: its upper edge (W/kg), the range of the
# fit span and the greatest age of the last observation (days).
_EDR_EDGES = (1e-7, 6e-4, 1e-3, 1.5e-3, 2e-3, 3e-3, 6e-3, 9e-3, 0.015, 0.05)
_LEAST_SPAN_D = (14, 3.5, 1.5, 1.5, 1.5, 1.5, 1.25, 1.25, 1.25, 1.25, 1.25)
_GREATEST_SPAN_D = (30, 18, 17, 15, 14, 12, 11, 10, 8, 8, 7)
_GREATEST_AGE_D = (10, 10, 5, 5, 5, 5, 5, 5, 3, 3, 3)
_AGE_COUNTS_FROM_S = 3 * DAY_S  # before TCA; earlier, new tracking may still come
_GREATEST_RMS = {"PAYLOAD": 1.5, "ROCKET BODY": 2.0}
_GREATEST_RMS_OTHER = 5.0
_LEAST_ACCEPTED_PERCENT = 80.0
_GREATEST_ORBIT_SHARE = 0.125
# Ours: tracking does not predict a position this well ...
_LEAST_SIGMA_M = 1.0
# ... and χ² with three degrees of freedom passes this once in a thousand updates.
_JUMP_SIGMAS = 4.0


def data_caveats(message: Message, pc_scaled: float | None) -> Iterator[Caveat]:
    """The failed checks of one message by itself."""
    for which, space_object in enumerate((message.primary, message.secondary)):
        yield from _caveats(space_object.name, _own_checks(message, which), pc_scaled)


def jump_caveats(
    message: MessageNumbers, previous: MessageNumbers, pc_scaled: float | None
) -> Iterator[Caveat]:
    for which, space_object in enumerate((message.primary, message.secondary)):
        yield from _caveats(space_object.name, [_jump_check(message, which, previous)], pc_scaled)


def has_jumped(message: MessageNumbers, previous: MessageNumbers) -> bool:
    return any((_jump_sigmas(message, which, previous) or 0.0) > _JUMP_SIGMAS for which in (0, 1))


def checks(message: Message, which: int, previous: Message | None) -> list[Check]:
    """Checks the first (0) or second (1) object. `previous` is the message that this updates."""
    own = _own_checks(message, which)
    return [*own, _jump_check(message, which, previous)] if own else []


def _caveats(name: str, made: Iterable[Check], pc_scaled: float | None) -> Iterator[Caveat]:
    failed = [check for check in made if check.passed is False and check.weight]
    for weight in dict.fromkeys(check.weight for check in failed):
        text = f"Data on {name}: {'; '.join(c.words for c in failed if c.weight is weight)}."
        if weight is Weight.REVIEW:
            yield Caveat("data-for-review", text)
        elif weight is Weight.GRAVE:
            yield Caveat("data-unfit", f"{text} The Pc cannot be trusted.", doubt=True)
        elif pc_scaled is None:
            yield Caveat("data-check-failed", text, doubt=True)
        else:
            text += f" With σ misjudged fourfold, Pc would be at most {pc_text(pc_scaled)}."
            yield Caveat("data-check-failed", text, pc_bound=pc_scaled)


def _own_checks(message: Message, which: int) -> list[Check]:
    space_object, body = _object(message, which)
    if body is None:
        return []
    shape = orbit_shape(body.state)
    return [
        *_fit_checks(message, space_object, shape),
        _covariance_check(space_object, body, shape),
        *force_model_checks(space_object, shape),
    ]


def _object(message: MessageNumbers[Object], which: int) -> tuple[Object, Body | None]:
    both = message.conjunction
    body = None if both is None else (both.primary, both.secondary)[which]
    return (message.primary, message.secondary)[which], body


def last_observation(space_object: SpaceObject) -> float | None:
    # Providers give a window and not the time itself; its end gives the least age.
    values = space_object.section.values
    text = values.get("TIME_LASTOB_END") or values.get("TIME_LASTOB_START")
    try:
        return parse_time(text) if text else None
    except UnusableValue:
        return None


def _fit_checks(message: Message, space_object: SpaceObject, shape: OrbitShape) -> Iterator[Check]:
    rate, span_d = space_object.number("SEDR"), space_object.number("ACTUAL_OD_SPAN")
    if rate is None:  # the widest limits of any class
        spans, age_d = (min(_LEAST_SPAN_D), float(max(_GREATEST_SPAN_D))), max(_GREATEST_AGE_D)
    else:
        drag_class = bisect_left(_EDR_EDGES, abs(rate))
        spans, age_d = _span_range(drag_class, shape), _GREATEST_AGE_D[drag_class]
    observed = last_observation(space_object)
    near = message.tca - message.created <= _AGE_COUNTS_FROM_S
    to_tca_d = None if observed is None else (message.tca - observed) / DAY_S
    so_far_d = None if observed is None else (message.created - observed) / DAY_S
    age, unit = (to_tca_d, " d at TCA") if near else (so_far_d, " d so far")
    yield within("Age of last observation", age, (-math.inf, age_d), unit, Weight.GRAVE)
    yield within("Fit span", span_d, spans, " d", Weight.GRAVE)
    yield within(
        "Prediction beyond the fit",
        to_tca_d if span_d else None,
        (-math.inf, span_d or math.inf),
        " d",
        Weight.GRAVE if near else Weight.SIZE,
    )
    accepted = space_object.number("RESIDUALS_ACCEPTED")
    yield within("Residual acceptance", accepted, (_LEAST_ACCEPTED_PERCENT, math.inf), "%")
    greatest = _GREATEST_RMS.get(space_object.object_type or "", _GREATEST_RMS_OTHER)
    yield within("Weighted RMS", space_object.number("WEIGHTED_RMS"), (-math.inf, greatest))


def _span_range(drag_class: int, shape: OrbitShape) -> tuple[float, float]:
    if drag_class == 0 or (drag_class == 1 and shape.eccentricity > 0.25):
        return _LEAST_SPAN_D[0], min(14.009 + 0.0098 * shape.period_s / 60, _GREATEST_SPAN_D[0])
    return _LEAST_SPAN_D[drag_class], _GREATEST_SPAN_D[drag_class]


def _covariance_check(space_object: SpaceObject, body: Body, shape: OrbitShape) -> Check:
    name, method = "Position uncertainty", space_object.section.values.get("COVARIANCE_METHOD", "")
    default = space_object.placeholder_cov or method.upper() == "DEFAULT"
    if default or body.cov is None:  # the reader or the method has raised that doubt already
        return Check(name, "a default" if default else "absent", "computed", False, None)
    sigma_m = math.sqrt(max(body.cov[0, 0] + body.cov[1, 1] + body.cov[2, 2], 0.0))
    size_m = EARTH_RADIUS_M + (shape.perigee_m + shape.apogee_m) / 2
    greatest_m = _GREATEST_ORBIT_SHARE * math.tau * size_m
    limit = f"{length_text(_LEAST_SIGMA_M)} to {length_text(greatest_m)}"
    plausible = _LEAST_SIGMA_M <= sigma_m <= greatest_m
    return Check(name, length_text(sigma_m), limit, plausible, Weight.GRAVE)


def _jump_sigmas(message: MessageNumbers, which: int, previous: MessageNumbers) -> float | None:
    space_object, body = _object(message, which)
    _, before = _object(previous, int(previous.primary.designator != space_object.designator))
    return (
        None
        if body is None or before is None
        else jump_sigmas(before, previous.tca, body, message.tca)
    )


def _jump_check(message: MessageNumbers, which: int, previous: MessageNumbers | None) -> Check:
    sigmas = None if previous is None else _jump_sigmas(message, which, previous)
    check = within("Jump since last message", sigmas, (-math.inf, _JUMP_SIGMAS), "σ", Weight.SIZE)
    return check if sigmas is not None else Check(check.name, "no comparison", check.limit, None)
