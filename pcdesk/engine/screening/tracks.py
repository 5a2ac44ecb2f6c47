"""Where an object is at any time, whether from an ephemeris or from mean elements."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator
from pcdesk.engine.ephemeris.mean_elements import without_covariance
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit import frames

Span = tuple[float, float]
_JOINED_S = 1.0  # segments so close in time have no gap between them


class Track(NamedTuple):
    states_at: Callable[[Array], Array]  # (n, 6)
    spans: list[Span]  # the times at which it has states, in order
    doubts: tuple[Caveat, ...] = ()  # why those states may be far off


def joined(spans: Iterable[Span]) -> list[Span]:
    whole: list[Span] = []
    for start, stop in sorted(spans):
        if whole and start <= whole[-1][1] + _JOINED_S:
            first, last = whole.pop()
            start, stop = first, max(last, stop)
        whole.append((start, stop))
    return whole


def shared(one: Iterable[Span], other: list[Span]) -> list[Span]:
    overlaps = ((max(a, c), min(b, d)) for a, b in one for c, d in other)
    return [(start, stop) for start, stop in overlaps if start < stop]


def ephemeris_track(ephemeris: Ephemeris, frame: str = "EME2000") -> Track:
    origin = float(ephemeris.segments[0].times[0])
    path = Interpolator(without_covariance(ephemeris), origin)
    spans = joined((start + origin, stop + origin) for start, stop in path.bounds.tolist())
    doubts = tuple(caveat for caveat in path.caveats if caveat.doubt)
    return Track(partial(_interpolated, path, origin, frame), spans, doubts)


def _interpolated(path: Interpolator, origin: float, frame: str, times: Array) -> Array:
    since = times - origin
    arcs = np.maximum(np.searchsorted(path.bounds[:, 0], since, side="right") - 1, 0)
    return frames.states_from_inertial(frame, times, path.states_at(arcs, since))
