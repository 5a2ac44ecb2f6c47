"""Cuts the rate curve into encounters, and judges the interpolation: Hall (2025), IV.E and IV.H."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.ephemeris.collision_rate import CollisionRate
from pcdesk.engine.ephemeris.columns import join, take
from pcdesk.engine.ephemeris.integrate import Samples
from pcdesk.engine.ephemeris.interpolation.j2_motion import pace_rad_s
from pcdesk.engine.ephemeris.shared_span import Moments

# A valley under this share of a peak always ends it; one above it leaves the peak blended.
_DEEP_VALLEY = 1e-2
_CUT_OFF = 1e-3  # a peak is cut off if the rate at an end of the span is over this share of it
_QUADRATURE_NOISE = 1e-3
# Nothing enters twice within this angle of orbit: such peaks are two sides of one pass.
_ONE_PASS_RAD = 0.06
# The paper's significance levels, for a slope of one, two and more steps of the grid.
_SIGNIFICANCE = (0.001, 0.01, 0.05)
_ACCURACY_NODES, _LEAST_NODES, _MOST_NODES = 300, 4, 32


class Peak(NamedTuple):
    """Samples `first` to `last`, with the highest at `top`."""

    first: int
    top: int
    last: int
    nc: float
    cut_off: bool
    blended: bool


def find_peaks(rate: CollisionRate, samples: Samples) -> list[Peak]:
    """Peaks in order of time. Their parts add up to Nc."""
    starts, stops = rate.span.stretches(rate.span.has_cov)
    edges = {*starts.times.tolist(), *stops.times.tolist()}
    rates, times, peaks = samples.rates, samples.at.times, []
    for begin, end in pairwise(samples.runs.tolist()):
        for first, last in pairwise(_valleys(rate, samples, begin, end - 1)):
            top = first + int(np.argmax(rates[first : last + 1]))
            ends = [(rates[k] / (rates[top] or 1.0), times[k] in edges) for k in (first, last)]
            cut_off = any(share > _CUT_OFF and at_edge for share, at_edge in ends)
            blended = any(share > _DEEP_VALLEY and not at_edge for share, at_edge in ends)
            if (nc := float(samples.masses[first:last].sum())) > 0.0:
                peaks.append(Peak(first, top, last, nc, cut_off, blended))
    return peaks


def _valleys(rate: CollisionRate, samples: Samples, first: int, last: int) -> list[int]:
    """The ends of a run, and the minima between its significant peaks."""
    rates, times = samples.rates, samples.at.times
    inner = rates[first + 1 : last]
    dips = (inner < rates[first : last - 1]) & (inner <= rates[first + 2 : last + 1])
    dips &= np.maximum.accumulate(rates[last : first + 1 : -1])[::-1] > inner  # it rises again
    bounds = [first, *(first + 1 + np.flatnonzero(dips)).tolist(), last]
    if len(bounds) == 2:
        return bounds
    tops = [a + int(np.argmax(rates[a : b + 1])) for a, b in pairwise(bounds)]
    spread = _spreads(rate, samples, np.unique(bounds + tops))
    (state,) = rate.span.states(0, take(samples.at, slice(first, first + 1)))
    one_pass_s = _ONE_PASS_RAD / pace_rad_s(state)
    kept = [(first, tops[0])]
    for valley, top in zip(bounds[1:-1], tops[1:], strict=True):
        while kept:
            earlier_valley, earlier = kept[-1]
            lower = min(earlier, top, key=lambda k: rates[k])
            two_passes = times[top] - times[earlier] > one_pass_s
            if two_passes and _stands_out(rates, spread, lower, valley):
                break
            kept.pop()
            top = max(earlier, top, key=lambda k: rates[k])
            valley = earlier_valley
        kept.append((valley, top))
    return [valley for valley, _ in kept] + [last]


def _spreads(rate: CollisionRate, samples: Samples, which: Indices) -> dict[int, float]:
    """Eq. 32: the uncertainty of the rate at these samples, as a share of it."""
    rates = np.maximum(samples.rates[which], np.finfo(float).tiny)
    alternates = rate.alternate_rates(take(samples.at, which), samples.reach)
    shares = (np.minimum(alternates, 1e6 * rates) / rates).std(axis=0, ddof=1)
    return dict(zip(which.tolist(), np.hypot(shares, _QUADRATURE_NOISE).tolist(), strict=True))


def _stands_out(rates: Array, spread: dict[int, float], top: int, valley: int) -> bool:
    """Welch's t-test of a peak against a valley, each from four estimates."""
    if rates[top] == 0.0:
        return False
    depth = rates[valley] / rates[top]
    if depth < _DEEP_VALLEY:
        return True
    from scipy.special import stdtr

    high, low = spread[top] ** 2, (depth * spread[valley]) ** 2
    freedom = 3.0 * (high + low) ** 2 / (high**2 + low**2)
    chance = 2.0 * stdtr(freedom, -(1.0 - depth) / np.sqrt((high + low) / 4.0))
    return bool(chance < _SIGNIFICANCE[min(abs(top - valley), 3) - 1])


def even_nodes(samples: Samples, peak: Peak, count: int) -> Moments:
    """The middles of `count` equal shares of a peak's integral."""
    own = slice(peak.first, peak.last + 1)
    shares = np.append(0.0, np.cumsum(samples.masses[peak.first : peak.last])) / peak.nc
    even = (np.arange(count) + 0.5) / count
    windows = samples.at.windows[own][np.searchsorted(shares, even) - 1]
    return Moments(windows, np.interp(even, shares, samples.at.times[own]))


def interpolation_errors(rate: CollisionRate, samples: Samples, peaks: list[Peak]) -> Array:
    """(peaks, 2): how far below and above its part each peak's alternate rates reach, as shares.

    The paper takes the alternates at every time. Here they are taken at even steps of the
    peak's own integral, which gives the same ratio from far fewer.
    """
    if not peaks:
        return np.empty((0, 2))
    total, nodes = sum(peak.nc for peak in peaks), []
    for peak in peaks:
        count = int(np.clip(_ACCURACY_NODES * peak.nc / total, _LEAST_NODES, _MOST_NODES))
        nodes.append(even_nodes(samples, peak, count))
    at = join(*nodes)
    rates = np.vstack([rate.rates(at, samples.reach)[0], rate.alternate_rates(at, samples.reach)])
    # A node where the blend gives nothing holds no part of the integral.
    counted = rates[0] > 1e-6 * rates.max(axis=0)
    ratios = np.divide(rates, rates[0], out=np.ones_like(rates), where=counted)
    ranges = np.column_stack([1.0 - ratios.min(axis=0), ratios.max(axis=0) - 1.0])
    counts = np.array([len(each.times) for each in nodes])
    return np.add.reduceat(ranges, np.cumsum(counts) - counts) / counts[:, None]
