"""Flies an element set with SGP4, which makes it an ephemeris without a covariance."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.mean_elements import OWN_SPAN_S
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.time import format_time, to_datetime
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.errors import InputError

_STEP_S = 60.0
# Near the perigee of an eccentric orbit, SGP4's velocity is metres a second off the slope of
# its own positions. That spoils the interpolation in proportion to the step.
_ECCENTRIC, _ECCENTRIC_STEP_S = 0.005, 20.0
_LEAST_STEPS = 8
_LONGEST_S = 100 * DAY_S
_PROBES = 500
_SGP4_DAY_ZERO = datetime(1949, 12, 31)
_DECAYED, _NOT_A_NUMBER = 6, 7
_FAILURES = {
    1: "its mean eccentricity leaves the range of an orbit, as when an object decays",
    2: "its mean motion falls below zero",
    3: "its eccentricity leaves the range of an orbit",
    4: "its orbit collapses, as when an object decays",
    _DECAYED: "the object has decayed",
}


class NoEphemeris(InputError):
    """The sets of a file were read, but they do not make one ephemeris."""


class SeveralObjects(NoEphemeris):
    """The file is a catalogue."""


def sole_ephemeris(
    file: str, sets: Sequence[ElementSet], errors: tuple[InputError, ...]
) -> tuple[Ephemeris | None, tuple[InputError, ...]]:
    """The newest set of a file's one object, flown. Without one, the errors gain the reason."""
    if not sets:
        return None, errors
    if (count := len({each.designator for each in sets})) > 1:
        cause = (
            f"this is a catalogue of element sets of {count:,} objects. Choose one and give it a "
            "file of its own, or screen a satellite against them all: File > Screen, or "
            "`pcdesk screen PRIMARY CATALOGUE`"
        )
        return None, (*errors, SeveralObjects(file, sets[0].line, cause))
    newest = max(reversed(sets), key=lambda each: each.epoch)
    caveats = newest.caveats
    if len(sets) > 1 or errors:
        text = f"The file holds {len(sets) + len(errors):,} element sets; the newest is used"
        text += f", of those that can be read ({errors[0]})." if errors else "."
        caveats += (Caveat("newest-message-used", text),)
    try:
        return fly(newest._replace(caveats=caveats)), errors
    except UnusableValue as error:
        return None, (*errors, NoEphemeris(file, newest.line, str(error)))


def fly(elements: ElementSet, span: tuple[float, float] | None = None) -> Ephemeris:
    """The ephemeris over `span`, or over a week from the epoch, as far as SGP4 gives an orbit.

    Raises UnusableValue if it gives none in that time.
    """
    start, stop = span or (elements.epoch, elements.epoch + OWN_SPAN_S)
    stop = min(stop, start + _LONGEST_S)
    step_s = _ECCENTRIC_STEP_S if elements.eccentricity > _ECCENTRIC else _STEP_S
    steps = max(math.ceil((stop - start) / step_s - 1e-6), _LEAST_STEPS)
    times = np.linspace(start, max(stop, start + 1.0), steps + 1)
    times, states, failure = while_in_orbit(elements, times)
    if len(times) < 2:
        raise UnusableValue(f"{elements.name} has no orbit in the time needed. {failure[0]}")
    segment = Segment(
        times=times,
        states=np.ascontiguousarray(frames.states_to_inertial("TEME", times, states)),
        cov_times=np.empty(0),
        covs=np.empty((0, 6, 6)),
        usable_start=float(times[0]),
        usable_stop=float(times[-1]),
    )
    caveats = _roughness(elements.epoch, times), *failure, *elements.caveats
    return replace(unflown(elements), segments=(segment,), caveats=caveats)


def unflown(elements: ElementSet) -> Ephemeris:
    """A stand-in with no states, for a set that is about to be flown over its partner's span."""
    return Ephemeris(
        name=elements.name,
        designator=elements.designator,
        segments=(),
        created=elements.epoch,
        fly=partial(fly, elements),
    )


def teme_states(elements: ElementSet, times: Array) -> tuple[Array, Indices]:
    """(n, 6) in SI, and for each time SGP4's code of error, or 0."""
    states, codes = teme_states_of([sgp4_record(elements)], times)
    return states[0], codes[0]


def teme_states_of(records: Sequence[Any], times: Array) -> tuple[Array, Indices]:
    """As `teme_states`, for many objects at once: (objects, n, 6) and (objects, n)."""
    from sgp4.api import SatrecArray  # the window starts without it

    days = np.floor(times / DAY_S)
    codes, *parts = SatrecArray(records).sgp4(days, (times - days * DAY_S) / DAY_S)
    states = np.concatenate(parts, axis=2)
    states *= 1e3
    return states, np.where((codes == 0) & ~np.isfinite(states[..., 0]), _NOT_A_NUMBER, codes)


def sgp4_record(elements: ElementSet) -> Any:
    """The package's record, with its times counted in days on our scale, which has no leaps."""
    from sgp4.api import WGS72, Satrec

    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",
        0,  # the package refuses a catalogue number above 339,999
        (to_datetime(elements.epoch) - _SGP4_DAY_ZERO) / timedelta(days=1),
        elements.bstar,
        0.0,  # SGP4 ignores both derivatives of the mean motion
        0.0,
        elements.eccentricity,
        math.radians(elements.perigee_deg),
        math.radians(elements.inclination_deg),
        math.radians(elements.mean_anomaly_deg),
        elements.mean_motion_rev_day * math.tau / 1440,
        math.radians(elements.node_deg),
    )
    record.jdsatepoch, seconds = divmod(elements.epoch, DAY_S)
    record.jdsatepochF = seconds / DAY_S
    return record


def while_in_orbit(elements: ElementSet, times: Array) -> tuple[Array, Array, list[Caveat]]:
    """The times and states that no failure parts from the epoch.

    Some time after an object has decayed, SGP4 gives states again, which mean nothing. So the way
    from the epoch to the span is probed too.
    """
    epoch = elements.epoch
    probes = np.linspace(epoch, np.clip(epoch, times[0], times[-1]), _PROBES)
    tried = np.concatenate([times, probes])
    states, codes = teme_states(elements, tried)
    kept, caveats = np.ones(len(times), bool), []
    for side, word in ((1, "after"), (-1, "before")):
        ahead_s = np.where((codes != 0) & (side * (tried - epoch) >= 0), abs(tried - epoch), np.inf)
        if np.isfinite(ahead_s[first := ahead_s.argmin()]):
            kept &= side * (times - epoch) < ahead_s[first]
            why = _FAILURES.get(int(codes[first]), "it gives no numbers")
            text = f"SGP4 fails {word} {format_time(float(tried[first]), 0)} UTC: {why}."
            if codes[first] == _DECAYED and side == 1:
                caveats.append(Caveat("object-decayed", text, doubt=True))
            else:
                caveats.append(Caveat("propagation-failed", text, doubt=True))
    return times[kept], states[: len(times)][kept], caveats


def _roughness(epoch: float, times: Array) -> Caveat:
    first, last = (times[[0, -1]] - epoch) / DAY_S
    age = f"is {first:.1f} days old at the start and {last:.1f} days old at the end"
    if first < 0:
        age = f"is flown from {-first:.1f} days before that, to an age of {last:.1f} days"
    text = (
        "The orbit is an element set (TLE or OMM), which errs by kilometres, and more with age. "
        f"Its epoch is {format_time(epoch, 0)} UTC, and it {age}. It gives times and distances, "
        "but no Pc, even if the other object has a covariance."
    )
    return Caveat("element-set", text, doubt=True)
