"""The collision rate of two ephemerides at any time, for the sphere or for a shape.

Hall (2025), Eq. 23: the two Gaussians at that time are treated as a single conjunction.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.attitude import to_body
from pcdesk.engine.ephemeris.body_shape import Shape
from pcdesk.engine.ephemeris.columns import take
from pcdesk.engine.ephemeris.interpolation.states import BLEND, EARLIER, LATER
from pcdesk.engine.ephemeris.shared_span import Moments, SharedSpan
from pcdesk.engine.instant.ball import instantaneous_pc
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import sandwich
from pcdesk.engine.orbit.elements import prograde_rotation
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.flux import flux_field
from pcdesk.engine.rate.hull import collision_hull, hull_rate
from pcdesk.engine.rate.overlap import CONVERGED, SIGMA_FLOOR, element_gaussians, peak_overlap
from pcdesk.engine.rate.sphere import field_rate, nearest_point

FARTHEST_SIGMAS = 37.0  # beyond this a Gaussian is below the smallest float
_SPHERE_TOLERANCE = 2e-3
_BATCH, _HULL_BATCH = 1024, 128


class Relative(NamedTuple):
    means: Array  # (n, 6) the effective state of the secondary from the primary, in EME2000
    covs: Array  # (n, 6, 6)
    settled: Mask  # False where the peak overlap was not found, and `_widened` stands in
    primary: Array  # (n, 6) the primary's mean state


class CollisionRate:
    def __init__(self, span: SharedSpan, hbr_m: float, shape: Shape | None, progress: Progress):
        self.span, self.shape, self.progress = span, shape, progress
        self.caveats: list[Caveat] = []  # the search and the integration add theirs
        self.radius_m = float(hbr_m) if shape is None else shape.radius_m
        self.floor_m = SIGMA_FLOOR * self.radius_m
        if shape is not None:
            self._hull = collision_hull(np.array(shape.vertices_m, float), shape.secondary_radius_m)

    def batches(self, at: Moments) -> list[Moments]:
        """One or more pieces, each small enough to bound the memory and to answer a cancel."""
        size = _BATCH if self.shape is None else _HULL_BATCH
        return [take(at, slice(k, k + size)) for k in range(0, max(len(at.times), 1), size)]

    def relative(self, at: Moments) -> Relative:
        return self._overlap(self._gaussians(0, at, BLEND), self._gaussians(1, at, BLEND))

    def rates(self, at: Moments, reach: float) -> tuple[Array, Mask]:
        """Entries per second (0 beyond `reach` σ), and whether each overlap settled."""
        rates, settled = [], []
        for batch in self.batches(at):
            relative = self.relative(batch)
            rates.append(self.rates_from(batch, relative, reach))
            settled.append(relative.settled)
        return np.concatenate(rates), np.concatenate(settled)

    def alternate_rates(self, at: Moments, reach: float) -> Array:
        """(4, n): the rates from each object's two unblended interpolants (Sec. IV.E)."""
        parts = []
        for batch in self.batches(at):
            ours = [self._gaussians(0, batch, interpolant) for interpolant in (EARLIER, LATER)]
            theirs = [self._gaussians(1, batch, interpolant) for interpolant in (EARLIER, LATER)]
            overlaps = [self._overlap(first, second) for first in ours for second in theirs]
            parts.append([self.rates_from(batch, relative, reach) for relative in overlaps])
        return np.concatenate(parts, axis=1)

    def instantaneous_pc(self, relative: Relative, radius_m: float) -> Array:
        means, covs = relative.means[:, :3], relative.covs[:, :3, :3]
        sigmas_m = np.sqrt(np.abs(np.einsum("nii->n", covs)))
        near = np.linalg.norm(means, axis=1) - radius_m < FARTHEST_SIGMAS * sigmas_m
        inside = np.where(np.isnan(sigmas_m), np.nan, 0.0)
        if near.any():
            floor = (SIGMA_FLOOR * radius_m) ** 2 * np.eye(3)
            inside[near] = instantaneous_pc(means[near], covs[near] + floor, radius_m)
        return inside

    def inside_at_start(self) -> float:
        """The chance that the objects overlap as the span, or a stretch after a gap, begins."""
        starts, _ = self.span.stretches(self.span.has_cov)
        inside = self.instantaneous_pc(self.relative(starts), self.radius_m)
        return min(float(np.nansum(inside)), 1.0)

    def _gaussians(self, which: int, at: Moments, interpolant: int) -> tuple[Array, Array]:
        self.progress.check()
        arcs = self.span.arcs[at.windows, which]
        return self.span.objects[which].gaussians_at(arcs, at.times, interpolant)

    def _overlap(self, ours: tuple[Array, Array], theirs: tuple[Array, Array]) -> Relative:
        states, covs = (np.stack(both, axis=1) for both in zip(ours, theirs, strict=True))
        return Relative(*_overlaps(states, covs, self.floor_m), ours[0])

    def rates_from(self, at: Moments, relative: Relative, reach: float) -> Array:
        means, covs = relative.means, relative.covs
        if self.shape is None or not len(means):
            return _sphere_rates(means, covs, self.radius_m, reach)
        turn = to_body(self.shape.attitude, self.span.origin + at.times, relative.primary)
        body_means, body_covs = (
            (turn @ means[:, :, None])[..., 0],
            turn @ covs @ turn.swapaxes(1, 2),
        )
        rates = _hull_rates(body_means, body_covs, self._hull, self.floor_m, reach)
        unknown = np.isnan(turn[:, 0, 0])
        rates[unknown] = _sphere_rates(means[unknown], covs[unknown], self.radius_m, reach)
        if rates[unknown].any():
            text = (
                "The attitude file does not cover every encounter. Outside it, the sphere "
                "around the shape was used, which overstates the risk."
            )
            self.caveats.append(Caveat("attitude-not-covering", text))
        return rates


@kernel
def _overlaps(states: Array, covs: Array, floor_m: float) -> tuple[Array, Array, Mask]:
    count = len(states)
    means, joint, settled = np.zeros((count, 6)), np.empty((count, 6, 6)), np.empty(count, np.bool_)
    drags, back = np.zeros((2, 6)), np.zeros((6, 6))
    for k in range(count):
        gaussians, bound = element_gaussians(states[k], covs[k], drags)
        status, _, _, mean, cov = peak_overlap(gaussians, 0.0, floor_m)
        settled[k] = bound and status == CONVERGED
        if not settled[k]:
            _widened(states[k], covs[k], means[k], joint[k])
            continue
        rotation = prograde_rotation(states[k, 0], states[k, 1])
        for i in range(3):
            for j in range(3):
                back[i, j] = back[i + 3, j + 3] = rotation[j, i]
                means[k, i] += rotation[j, i] * mean[j]
                means[k, i + 3] += rotation[j, i] * mean[j + 3]
        sandwich(back, cov, joint[k])
    return means, joint, settled


@kernel
def _widened(states: Array, covs: Array, mean: Array, cov: Array) -> None:
    """The plain relative Gaussian, widened by how far the orbit bends away from it."""
    apart = radius = 0.0
    for i in range(6):
        mean[i] = states[1, i] - states[0, i]
        for j in range(6):
            cov[i, j] = covs[0, i, j] + covs[1, i, j]
    for i in range(3):
        apart += mean[i] ** 2
        radius += states[0, i] ** 2
    sag_m = 0.5 * min(apart, 36.0 * (cov[0, 0] + cov[1, 1] + cov[2, 2])) / math.sqrt(radius)
    for i in range(3):
        cov[i, i] += (sag_m / 6.0) ** 2


@kernel
def _sphere_rates(means: Array, covs: Array, radius_m: float, reach: float) -> Array:
    rates = np.zeros(len(means))
    for k in range(len(means)):
        field = flux_field(means[k], covs[k], SIGMA_FLOOR * radius_m)
        if nearest_point(field, radius_m).squared < reach * reach:
            rates[k] = field_rate(field, radius_m, _SPHERE_TOLERANCE, 0.0)[0]
    return rates


@kernel
def _hull_rates(means: Array, covs: Array, facets: Array, floor_m: float, reach: float) -> Array:
    rates = np.empty(len(means))
    for k in range(len(means)):
        rates[k] = hull_rate(means[k], covs[k], facets, floor_m, reach)
    return rates
