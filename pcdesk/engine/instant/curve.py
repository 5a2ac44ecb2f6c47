"""Instantaneous Pc against time (Masson and others, section 5.1)."""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.covariance import UnusableCovariance
from pcdesk.engine.curves import InstantCurve
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.instant.grid import peak_index, refine
from pcdesk.engine.instant.mixture import mixture_probability
from pcdesk.engine.instant.search import PeakSearch, search_for_peaks
from pcdesk.engine.instant.unscented import element_roots
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.inputs import WAS_REPAIRED, OrbitsAtTca, orbits_at_tca
from pcdesk.engine.rate.overlap import Gaussians

_EVEN_POINTS = 81
_VISIBLE = 1e-6  # the default span ends where the curve falls to this share of its peak
_FAST_MPS = 100.0  # above this, a pass half an orbit away is another encounter
_MOST_ORBITS = 100
# These are rough errors in ln p: the most for one Gaussian, and the most for a mixture's component.
_WHOLE_ERROR, _COMPONENT_ERROR = 0.01, 0.02
_WIDEST_COMPONENT = 0.5


class _Mixture(NamedTuple):
    gaussians: Gaussians
    roots: Array
    widths: Array
    hbr_m: float
    progress: Progress

    def at(self, t_s: float) -> tuple[float, float, float, float]:
        self.progress.check()
        return mixture_probability(self.gaussians, self.roots, self.widths, t_s, self.hbr_m)

    def curve(self, times: Array) -> Array:
        return np.array([self.at(t)[0] for t in times.tolist()])


def instant_curve(
    conjunction: Conjunction,
    hbr_m: float,
    *,
    span_s: float | None = None,
    steps: int | None = None,
    progress: Progress | None = None,
) -> InstantCurve:
    """Instantaneous Pc over TCA ± `span_s`, or by default wherever it is over 1e-6 of its peak.

    `steps` asks for that many even points; by default they are placed to resolve the curve.
    """
    _check(hbr_m, span_s, steps)
    progress = progress or Progress()
    if conjunction.primary.cov is None and conjunction.secondary.cov is None:
        text = "Neither object has a usable covariance, so there is no instantaneous Pc."
        return _absent(Caveat("covariance-missing", text, doubt=True))
    try:
        objects = orbits_at_tca(conjunction)
    except UnusableValue as error:
        text = f"There is no instantaneous Pc. {error}"
        if isinstance(error, UnusableCovariance):
            return _absent(Caveat("not-a-number", text, doubt=True))
        return _absent(Caveat("orbit-unbound", text, doubt=True))
    period_s = objects.period_s
    if span_s is not None and span_s > _MOST_ORBITS * period_s:
        raise UnusableValue(f"span_s must be at most {_MOST_ORBITS} orbits of {period_s:.0f} s")
    progress.report("Finding the peak of instantaneous Pc")
    speed_mps = math.dist(conjunction.primary.state[3:], conjunction.secondary.state[3:])
    search_span_s = span_s or period_s / (4.0 if speed_mps > _FAST_MPS else 2.0)
    search = search_for_peaks(objects, float(hbr_m), search_span_s, progress)
    roots = element_roots(conjunction, objects)
    unsplit = _Mixture(objects.gaussians, roots, np.ones(2), float(hbr_m), progress)
    mixture = unsplit._replace(widths=_component_widths(unsplit, search))
    caveats = _caveats(conjunction, objects)
    if not search.overlapped:
        text = (
            "The two uncertainties were not found to meet at any time, so the instantaneous Pc "
            "is either nil or unreliable."
        )
        caveats.append(Caveat("overlap-not-found", text))
    progress.report("Computing instantaneous Pc")
    return _draw(mixture, search, span_s, steps, caveats)


def _draw(
    mixture: _Mixture,
    search: PeakSearch,
    span_s: float | None,
    steps: int | None,
    caveats: list[Caveat],
) -> InstantCurve:
    times, values = refine(mixture.curve, _first_grid(search, span_s))
    best = peak_index(values) if values.max() > 0.0 else None
    peak = float(values.max())
    peak_t_s = float(search.t_s[np.argmax(search.height)] if best is None else times[best])
    if span_s is None and best is not None and max(values[0], values[-1]) > 0.01 * peak:
        text = "The objects stay close beyond the time shown, and may overlap there as well."
        caveats.append(Caveat("risk-beyond-span", text))
    if steps is not None:
        times = np.linspace(times[0], times[-1], steps)
        values = mixture.curve(times)
        if values.max() < 0.5 * peak:
            text = "The time steps are too long to show the peak, which lies between them."
            caveats.append(Caveat("steps-too-long", text))
    if math.isnan(peak + values.sum()):
        text = (
            "The uncertainty is so large that it includes orbits that leave the Earth, "
            "so there is no instantaneous Pc."
        )
        return _absent(Caveat("uncertainty-too-large", text, doubt=True))
    split = mixture.widths.min() < 1.0
    return InstantCurve(
        t_s=times,
        p=values,
        peak=max(peak, float(values.max())),
        peak_t_s=peak_t_s,
        method=f"mixture of {mixture.at(peak_t_s)[1]:.0f}" if split else "unscented",
        caveats=tuple(caveats),
    )


def _first_grid(search: PeakSearch, span_s: float | None) -> Array:
    """Even points over the span, and the search's own wherever the curve can be seen."""
    visible = search.height > _VISIBLE
    close = search.t_s[np.convolve(visible, np.ones(3), mode="same") > 0.0]
    first, last = (close[0], close[-1]) if span_s is None else (-span_s, span_s)
    even = np.linspace(first, last, _EVEN_POINTS)
    # Points that differ only by rounding would pass for a sharp corner.
    apart = np.abs(close[:, None] - even).min(axis=1) > 1e-3 * np.gradient(close)
    return np.union1d(even, close[apart])


def _component_widths(mixture: _Mixture, search: PeakSearch) -> Array:
    """For each object, the components' σ as a share of its own: 1 if one Gaussian will do.

    A bend of b σ at a Mahalanobis distance m changes ln p by up to b (1 + m) (1 + m²).
    """
    widths = np.ones(2)
    high = np.flatnonzero(search.height > 1e-3)
    for i in high[:: 1 + len(high) // 40]:
        bends = np.maximum(mixture.at(float(search.t_s[i]))[2:], 1e-300)
        distance = search.distance[i]
        error = bends * (1.0 + distance)
        needed = np.minimum(np.sqrt(_COMPONENT_ERROR / error), _WIDEST_COMPONENT)
        needed = np.minimum(needed, 2.0 / (1.0 + distance))
        # A low part of the curve may be less exact than its peak.
        allowed = _WHOLE_ERROR / math.sqrt(search.height[i])
        widths = np.where(error * (1.0 + distance**2) > allowed, np.minimum(widths, needed), widths)
    return widths


def _caveats(conjunction: Conjunction, objects: OrbitsAtTca) -> list[Caveat]:
    caveats = []
    for name, body in (("primary", conjunction.primary), ("secondary", conjunction.secondary)):
        if body.cov is None:
            text = (
                f"The {name} has no usable covariance and is taken as exactly known, "
                "so the instantaneous Pc may be far too low."
            )
            caveats.append(Caveat("covariance-missing", text, doubt=True))
        elif not body.has_velocity_cov:
            text = (
                f"The {name} has no velocity covariance, so the instantaneous Pc holds only "
                "close to TCA."
            )
            caveats.append(Caveat("velocity-covariance-missing", text))
    if objects.repaired:
        caveats.append(WAS_REPAIRED)
    return caveats


def _check(hbr_m: float, span_s: float | None, steps: int | None) -> None:
    if not 0.0 < hbr_m < math.inf:
        raise UnusableValue(f"the hard-body radius must be positive and finite, but is {hbr_m}")
    if span_s is not None and not 0.0 < span_s < math.inf:
        raise UnusableValue(f"span_s must be positive and finite, but is {span_s}")
    if steps is not None and steps < 2:
        raise UnusableValue(f"steps must be at least 2, but is {steps}")


def _absent(reason: Caveat) -> InstantCurve:
    return InstantCurve(
        t_s=np.empty(0), p=np.empty(0), peak=None, peak_t_s=None, method="none", caveats=(reason,)
    )
