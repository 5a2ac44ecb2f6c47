"""Chooses the lines of a path, and cuts an ephemeris into segments that meet at given times."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.ephemeris.interpolation.covariances import SAME_TIME_S, lacks_velocity
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator
from pcdesk.engine.ephemeris.interpolation.segments import usable_segments
from pcdesk.engine.ephemeris.interpolation.states import BLEND
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.shape import orbit_shape

INSTANT_S = 1e-3  # times in files are printed no finer
STEP_S = 60.0
_LEAST_LINES = 9  # of a segment, so that any reader can interpolate it
_LEAST_STEP_SHARE = 0.25  # a line that is nearer to a cut than this share of its step is dropped
_LINES_PER_ORBIT, _MOST_MINUTES = 100, 5.0


def even_times(first: float, last: float, step_s: float = STEP_S) -> Array:
    """Even steps of `step_s` or just under, on whole milliseconds between the two ends."""
    if last - first < 2.0 * _LEAST_LINES * INSTANT_S:
        return np.empty(0)
    times = np.linspace(first, last, max(math.ceil((last - first) / step_s) + 1, _LEAST_LINES))
    times[1:-1] = np.round(times[1:-1], 3)
    return times


def export_step_s(state: Array) -> float:
    """A step that gives an orbit 100 lines or more: about a minute in low orbit, five at most."""
    shape = orbit_shape(state)
    at_perigee_s = math.tau * math.sqrt((shape.perigee_m + EARTH_RADIUS_M) ** 3 / MU_M3_S2)
    minutes = min(max(at_perigee_s / _LINES_PER_ORBIT // STEP_S, 1.0), _MOST_MINUTES)
    return min(minutes * STEP_S, shape.period_s / _LINES_PER_ORBIT)


def cut(
    ephemeris: Ephemeris,
    marks: Sequence[float],
    *,
    span: tuple[float, float] = (-math.inf, math.inf),
    dense: bool = False,
) -> Ephemeris:
    """What is usable within `span`, in segments that meet at each of `marks`.

    The file's own lines are kept, and a line is interpolated at each cut. If `dense`, long steps
    are divided as `export_step_s` asks, and each line of a segment with covariances has one.
    """
    segments = []
    for segment, start, stop in usable_segments(ephemeris, []):
        first, last = max(start, span[0]), min(stop, span[1])
        edges = [first, *sorted({mark for mark in marks if first < mark < last}), last]
        for a, b in pairwise(edges):
            times = _own_times(segment.times, a, b)
            if len(times) and dense:
                times = _divided(times, export_step_s(segment.states[0]))
            if len(times):
                segments.append(_on_lines(ephemeris.name, segment, times, dense=dense))
    return replace(ephemeris, segments=tuple(segments), fly=None)


def _own_times(times: Array, first: float, last: float) -> Array:
    room_s = _LEAST_STEP_SHARE * np.diff(times)
    inner = times[1:-1]
    inner = inner[(inner > first + room_s[1:]) & (inner < last - room_s[:-1])]
    if len(inner) < _LEAST_LINES - 2:
        return even_times(first, last, math.inf)
    return np.concatenate([[first], inner, [last]])


def _divided(times: Array, step_s: float) -> Array:
    # A step that is a little too long is left whole, or it would double the size of the file.
    parts = np.maximum(np.ceil(np.diff(times) / step_s - 0.15), 1.0)
    numbers = np.concatenate([[0.0], np.cumsum(parts)])
    divided = np.round(np.interp(np.arange(numbers[-1] + 1.0), numbers, times), 3)
    divided[numbers.astype(int)] = times
    return divided


def _on_lines(name: str, segment: Segment, times: Array, *, dense: bool) -> Segment:
    first, last = float(times[0]), float(times[-1])
    whole = replace(segment, usable_start=-math.inf, usable_stop=math.inf)
    table = Interpolator(Ephemeris(name=name, designator="", segments=(whole,)), first)
    states = table.states_at(_arcs_at(table, times - first), times - first)
    own, lines = _matches(segment.times, times)
    states[own] = segment.states[lines]
    given = segment.cov_times
    inner = given[(given > first + INSTANT_S) & (given < last - INSTANT_S)]
    cov_times = times if dense else np.concatenate([[first], inner, [last]])
    if not table.has_cov.all():
        cov_times, covs = np.empty(0), np.empty((0, 6, 6))
    else:
        covs = table.gaussians_at(_arcs_at(table, cov_times - first), cov_times - first, BLEND)[1]
        bare = np.interp(cov_times, given, lacks_velocity(segment.covs).astype(float)) > 0.5
        covs[bare, 3:, :] = covs[bare, :, 3:] = 0.0
    return Segment(
        times=times,
        states=states,
        cov_times=cov_times,
        covs=covs,
        usable_start=first,
        usable_stop=last,
    )


def _arcs_at(table: Interpolator, times_s: Array) -> Indices:
    """Where two arcs meet, the last of `times_s` takes the earlier and all others the later."""
    arcs = np.searchsorted(table.bounds[:, 0], times_s, side="right") - 1
    arcs[-1] = np.searchsorted(table.bounds[:, 0], times_s[-1], side="left") - 1
    return np.maximum(arcs, 0)


def _matches(given: Array, times: Array) -> tuple[Indices, Indices]:
    """The indices of those `times` that are among `given`, and their indices there."""
    nearest = np.minimum(np.searchsorted(given, times - 0.01 * SAME_TIME_S), len(given) - 1)
    own = np.flatnonzero(np.abs(given[nearest] - times) < 0.01 * SAME_TIME_S)
    return own, nearest[own]
