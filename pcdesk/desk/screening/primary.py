"""The satellite that is screened, and the time and the volume that follow from its orbit."""

import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.policy.texts import duration_text, time_text
from pcdesk.desk.screening.results import ScreeningRequest
from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import require
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.orbit.time import now
from pcdesk.engine.screening.search import Search
from pcdesk.engine.screening.tracks import Span, Track, ephemeris_track, shared
from pcdesk.engine.screening.volume import Volume, usual_volume
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.elements.flight import teme_states, while_in_orbit

Orbit = Ephemeris | ElementSet
STALE_S = 14 * DAY_S  # an older element set says little of the present
_PREPARING = threading.Lock()
_INTERNATIONAL = re.compile(r"\d{4}-\d{3}-?[A-Z]{1,3}")


def _flown_states(elements: ElementSet, frame: str, times: Array) -> Array:
    states = teme_states(elements, times)[0]
    return states if frame == "TEME" else frames.states_to_inertial("TEME", times, states)


def name_of(orbit: Orbit) -> ObjectName:
    return ObjectName(orbit.designator, orbit.name)


def times_over(span: Span, step_s: float) -> Array:
    """Even steps from end to end, each shorter than `step_s`."""
    return np.linspace(*span, int((span[1] - span[0]) / step_s) + 2)


def time_in_orbit(elements: ElementSet, span: Span) -> tuple[list[Span], list[Caveat]]:
    """The part of the span before SGP4 fails, to the minute, and why it does."""
    kept, _, failures = while_in_orbit(elements, times_over(span, 60.0))
    return [(float(kept[0]), float(kept[-1]))] if len(kept) > 1 else [], failures


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Primary:
    orbit: Orbit
    spans: list[Span]
    volume: Volume
    request: ScreeningRequest
    caveats: tuple[Caveat, ...]
    _searches: dict[str, list[Search]] = field(default_factory=dict)

    @property
    def name(self) -> ObjectName:
        return name_of(self.orbit)

    @property
    def span(self) -> Span:
        return self.spans[0][0], self.spans[-1][1]

    def is_itself(self, other: Orbit) -> bool:
        return _undashed(other.designator) == _undashed(self.orbit.designator)

    def is_namesake(self, other: Orbit) -> bool:
        """A name tells only where the designators are of two kinds, which cannot be compared."""
        comparable = _kind(other.designator) == _kind(self.orbit.designator)
        return not comparable and other.name.casefold() == self.orbit.name.casefold()

    def taken_for_itself(self, other: Orbit) -> Caveat:
        text = (
            f"{other.name} ({other.designator}) was not screened, because by its name it is the "
            "satellite itself. If it is not, give the satellite's file its catalogue number."
        )
        return Caveat("same-name", text)

    def searches(self, frame: str) -> list[Search]:
        """The satellite is taken to the frame of the others, which is cheaper than the reverse."""
        with _PREPARING:
            if frame not in self._searches:
                track = _track(self.orbit, self.spans, frame)
                self._searches[frame] = [Search(track, span, self.volume) for span in self.spans]
            return list(self._searches[frame])


def _undashed(designator: str) -> str:
    """An international designator is also written as 1998-067-A."""
    return designator.replace("-", "") if _INTERNATIONAL.fullmatch(designator) else designator


def _kind(designator: str) -> tuple[bool, bool]:
    return designator.isdecimal(), bool(_INTERNATIONAL.fullmatch(designator))


def primary_of(orbit: Orbit, request: ScreeningRequest) -> Primary:
    """Raises UnusableValue if the satellite has no orbit in the time that is asked for."""
    clock, caveats = now(), list(orbit.caveats)
    if isinstance(orbit, ElementSet):
        usable = [(orbit.epoch, orbit.epoch + STALE_S)]
    else:
        _, usable, doubts = ephemeris_track(orbit)
        caveats += doubts
    require(bool(usable), f"The ephemeris of {orbit.name} has no usable states.")
    start = request.start
    if start is None:
        start = clock if usable[0][0] < clock < usable[-1][1] else usable[0][0]
        if start < clock:
            text = f"The orbit of {orbit.name} is of the past, so the screening starts with it."
            caveats.append(Caveat("screened-in-the-past", text))
    asked = start, start + request.days * DAY_S
    if isinstance(orbit, ElementSet):
        usable, failures = time_in_orbit(orbit, asked)
        caveats += failures
    spans = shared([asked], usable)
    why = f"{orbit.name} has no orbit in the {request.days:g} days from {time_text(start)} UTC."
    require(bool(spans), " ".join([why, *(c.text for c in caveats if c.doubt)]))
    state = _track(orbit, spans, "EME2000").states_at(np.array(spans[0][:1]))[0]
    return Primary(
        orbit=orbit,
        spans=spans,
        volume=request.volume or usual_volume(orbit_shape(state), isinstance(orbit, Ephemeris)),
        request=request,
        caveats=(*caveats, *_time_missing(orbit, asked, spans)),
    )


def _track(orbit: Orbit, spans: list[Span], frame: str) -> Track:
    if isinstance(orbit, ElementSet):
        return Track(partial(_flown_states, orbit, frame), spans)
    return ephemeris_track(orbit, frame)


def missing_s(wanted: list[Span], covered: list[Span]) -> float:
    """How much of the wanted time is not covered. Under a minute counts as none."""
    whole, part = (sum(b - a for a, b in each) for each in (wanted, shared(wanted, covered)))
    return whole - part if whole - part > 60.0 else 0.0


def _time_missing(orbit: Orbit, asked: Span, spans: list[Span]) -> Iterator[Caveat]:
    if missing := missing_s([asked], spans):
        text = f"{orbit.name} has no orbit for {duration_text(missing)} of the time asked for."
        yield Caveat("screened-in-part", f"{text} That was not screened.")
