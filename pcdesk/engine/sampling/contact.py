"""The exact search for contact along a pair of paths.

A path is one of the full model (orbit/forces/path.py), or for two-body motion a single row of six
elements and their epoch. The relative motion is cut at steps short enough to hold one extreme of
distance each; every least distance, entry and exit is then found by iteration on the paths.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.orbit.forces.path import evaluate


class Search(NamedTuple):
    start_s: float
    stop_s: float
    step_s: float
    radius_m: float


class Contacts(NamedTuple):
    dwell_s: Array  # (n,) the time that each pair of paths spends in contact
    shift_m: Array  # (n,) how far the paths were shifted to meet their pin
    closest_m: Array  # (n, 3) the relative position at the least distance


class _Pair(NamedTuple):
    primary: Array
    secondary: Array
    shift_m: tuple[float, float, float]  # this is added to the secondary's position
    states: Array  # (2, 6): `_at` leaves the primary's state and the relative position here


class _Point(NamedTuple):
    t_s: float
    rr: float  # these are the dot products of the relative position r and velocity v
    rv: float
    vv: float


@kernel
def _state(path: Array, t_s: float, out: Array) -> bool:
    if path.shape[1] == 7:
        return to_state(path[0], t_s - path[0, 6], out)
    return evaluate(path, t_s, out)


@kernel
def _at(pair: _Pair, t_s: float) -> _Point:
    """The point is NaN where a path has ended, which no comparison takes for contact."""
    own, other = pair.states[0], pair.states[1]
    if not (_state(pair.primary, t_s, own) and _state(pair.secondary, t_s, other)):
        return _Point(t_s, np.nan, np.nan, np.nan)
    rr = rv = vv = 0.0
    for i in range(3):
        other[i] += pair.shift_m[i] - own[i]
        r, v = other[i], other[3 + i] - own[3 + i]
        rr, rv, vv = rr + r * r, rv + r * v, vv + v * v
    return _Point(t_s, rr, rv, vv)


@kernel
def _extreme(pair: _Pair, early: _Point, late: _Point, radius_m: float) -> _Point:
    """Where r·v changes sign, by the secant method kept inside its bracket."""
    low, high, before, now = early.t_s, late.t_s, early, late
    for turn in range(60):
        t = now.t_s - now.rv * (now.t_s - before.t_s) / (now.rv - before.rv)
        if turn > 1 and (t - now.t_s) ** 2 * now.vv < 1e-10 * (radius_m**2 + now.rr):
            break
        before, now = now, _at(pair, t if low < t < high else 0.5 * (low + high))
        low, high = (low, now.t_s) if (now.rv > 0.0) == (late.rv > 0.0) else (now.t_s, high)
    return now


@kernel
def _dwell_s(pair: _Pair, early: _Point, late: _Point, radius_m: float) -> float:
    """The time in contact between two points with no extreme of distance between them."""
    near, far = (early, late) if early.rr < late.rr else (late, early)
    limit = radius_m * radius_m
    if not near.rr < limit:
        return 0.0
    if far.rr < limit:
        return late.t_s - early.t_s
    inside, outside, now, t = near.t_s, far.t_s, near, near.t_s
    side = 1.0 if outside > inside else -1.0
    for _ in range(60):
        # The next guess is where straight motion from the latest point crosses the sphere.
        reach = math.sqrt(max(now.rv * now.rv + now.vv * (limit - now.rr), 0.0))
        t = now.t_s + (side * reach - now.rv) / now.vv
        if not 0.0 <= side * (t - inside) <= side * (outside - inside):
            t = 0.5 * (inside + outside)
        if abs(t - now.t_s) < 1e-4 * abs(t - near.t_s) + 1e-9:
            break
        now = _at(pair, t)
        inside, outside = (t, outside) if now.rr < limit else (inside, t)
    return abs(t - near.t_s)


@kernel
def search_pair(
    primary: Array, secondary: Array, search: Search, pin: Array, out: Contacts, row: int
) -> None:
    """Fill one row of `out`, which starts as zeros.

    Unless it is NaN, `pin` is a time and a relative position that the paths were solved to meet:
    they are shifted to meet it exactly.
    """
    start_s, stop_s, step_s, radius_m = search
    pair, middle_s = _Pair(primary, secondary, (0.0, 0.0, 0.0), np.zeros((2, 6))), start_s
    if not math.isnan(pin[0]):
        middle_s = pin[0]
        ended = math.isnan(_at(pair, middle_s).rr)
        x, y, z = pin[1] - pair.states[1, 0], pin[2] - pair.states[1, 1], pin[3] - pair.states[1, 2]
        pair = _Pair(primary, secondary, (x, y, z), pair.states)
        out.shift_m[row] = math.inf if ended else math.hypot(math.hypot(x, y), z)
    early = _at(pair, start_s)
    least, least_s = math.inf, start_s
    for from_s, to_s in ((start_s, middle_s), (middle_s, stop_s)):
        steps = math.ceil((to_s - from_s) / step_s)
        for k in range(steps):
            turning = late = _at(pair, to_s - (to_s - from_s) * (steps - 1 - k) / steps)
            if early.rv * late.rv < 0.0 and (early.rv < 0 or min(early.rr, late.rr) < radius_m**2):
                turning = _extreme(pair, early, late, radius_m)
            for first, last in ((early, turning), (turning, late)):
                if first.rr < radius_m**2 or last.rr < radius_m**2:
                    out.dwell_s[row] += _dwell_s(pair, first, last, radius_m)
            for point in (early, turning, late):
                if point.rr < least:
                    least, least_s = point.rr, point.t_s
            early = late
    _at(pair, least_s)
    for i in range(3):
        out.closest_m[row, i] = pair.states[1, i]


@kernel
def search_two_body(paths: Array, search: Search, pins: Array, out: Contacts) -> None:
    for i in range(len(paths)):
        search_pair(paths[i, 0], paths[i, 1], search, pins[i], out, i)
