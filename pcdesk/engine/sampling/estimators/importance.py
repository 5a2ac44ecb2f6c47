"""Importance sampling on the node metric, plain and adaptive: Sztamfater-García and others (2023).

The proposal differs from the true distribution in the two directions of z that move the metric.
Its centre follows the metric's zero as the other ten vary. That is a shear, so volumes are kept.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.progress import Progress
from pcdesk.engine.sampling.dynamics import Dynamics
from pcdesk.engine.sampling.estimators.node_metric import node_metric
from pcdesk.engine.sampling.estimators.totals import MOST_POINTS, Totals
from pcdesk.engine.sampling.kepler import OrbitPairs
from pcdesk.engine.sampling.result import Unanswerable
from pcdesk.engine.sampling.rough_rate import Pass, RoughRate

_TRIAL_SAMPLES = 2000
_ADAPTIVE_ROUNDS = 5
# The proposal mixes the fitted Gaussian, the same three times as wide, and the true distribution.
_CHANCES = (0.87, 0.1, 0.03)
_WIDTHS = (1.1, 3.3)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class _Proposal:
    model: OrbitPairs  # one row: the approximate model at the pass
    directions: Array  # (12, 2), orthonormal
    start: Array  # (2,) along them, near the metric's zero
    to_step: Array  # (2, 2): the inverse of the metric's Jacobian along them
    mean: Array  # (2,) from the metric's zero
    root: Array  # (2, 2) of the covariance

    def draw(self, count: int, random: Generator) -> tuple[Array, Array, Array]:
        """z, its offsets (n, 2) from the metric's zero, and ln of its weight: Eq. 11."""
        z = random.standard_normal((count, 12))
        normal = z @ self.directions
        base = z - normal @ self.directions.T
        zero = np.tile(self.start, (count, 1))
        for _ in range(3):
            metric, _ = node_metric(self.model.elements(base + zero @ self.directions.T))
            zero -= np.nan_to_num(metric) @ self.to_step.T
        part = random.choice(3, size=count, p=_CHANCES)[:, None]
        fitted = zero + self.mean + np.where(part == 0, *_WIDTHS) * (normal @ self.root.T)
        a = np.where(part == 2, normal, fitted)
        squared = np.sum(np.linalg.solve(self.root, (a - zero - self.mean).T) ** 2, axis=0)
        log_prior, log_area = -0.5 * np.sum(a * a, axis=1), np.linalg.slogdet(self.root)[1]
        parts = [-0.5 * squared / w**2 - 2.0 * math.log(w) - log_area for w in _WIDTHS]
        log_density = np.logaddexp.reduce(np.log(_CHANCES)[:, None] + [*parts, log_prior])
        return base + a @ self.directions.T, a - zero, log_prior - log_density

    def refitted(self, radius_m: float, random: Generator) -> "_Proposal":
        """The fit to a trial's weighted hits in the approximate model, or to its nearest misses."""
        z, offsets, log_weights = self.draw(_TRIAL_SAMPLES, random)
        states = node_metric(self.model.elements(z))[1]
        r, v = np.hsplit(states[:, 1] - states[:, 0], 2)
        misses = np.linalg.norm(np.cross(r, v), axis=1) / np.linalg.norm(v, axis=1)
        near = misses <= max(radius_m, np.sort(misses)[_TRIAL_SAMPLES // 20])
        weights = np.exp(log_weights[near] - log_weights[near].max(initial=-np.inf))
        if not weights.sum() ** 2 > 10.0 * np.sum(weights**2):
            return self
        mean = np.average(offsets[near], axis=0, weights=weights)
        white = np.linalg.solve(self.root, (offsets[near] - mean).T)
        root = self.root @ np.linalg.cholesky(np.cov(white, aweights=weights))
        return replace(self, mean=mean, root=root)


def draw(
    dynamics: Dynamics, rate: RoughRate, proposal: _Proposal, count: int, random: Generator
) -> Totals:
    """Eq. 10, with each hit decided by the least distance under the real dynamics."""
    z, _, log_weights = proposal.draw(count, random)
    metric, states = node_metric(proposal.model.elements(z))
    limits = dynamics.uncertainty.radius_m / np.linalg.norm(states[:, 0, :3], axis=1)
    predicted = np.linalg.norm(metric, axis=1) <= limits  # section 3.4
    contacts = dynamics.contacts(z, rate.window)
    weights = np.exp(log_weights - rate.log_risk)
    hits = (contacts.dwell_s > 0.0) & (weights > 0.0)
    return Totals(
        samples=count,
        weights=weights[hits],
        points_m=contacts.closest_m[hits][:MOST_POINTS],
        predicted=int(predicted.sum()),
        confirmed=int(np.sum(predicted & (contacts.dwell_s > 0.0))),
    )


def fit(
    dynamics: Dynamics, main: Pass, adaptive: bool, random: Generator, progress: Progress
) -> _Proposal:
    """Steps 2 to 4 of Algorithm 1. Raises Unanswerable where the metric does not apply."""
    uncertainty, advice = dynamics.uncertainty, "Use the default estimator."
    if main.share < 0.995:
        text = "The risk is spread over several passes, and the node metric follows only one."
        raise Unanswerable(Caveat("node-metric-several-passes", f"{text} {advice}", doubt=True))
    model = dynamics.local_model(main.anchor, (main.peak_s, main.peak_s))(np.array([main.peak_s]))
    nudged = main.anchor + 1e-2 * np.vstack([np.eye(12), -np.eye(12)])
    metric, states = node_metric(model.elements(nudged))
    normals = np.cross(states[0, :, :3], states[0, :, 3:])
    cosine = normals[0] @ normals[1] / np.prod(np.linalg.norm(normals, axis=1))
    tilt_sigma = 2.0 * np.linalg.norm(model.roots[0, :, 3:5])
    sine = math.sqrt(max(1.0 - cosine**2, 0.0))
    if main.stop_s - main.start_s > 4.0 * uncertainty.step_s or not sine > 20.0 * tilt_sigma + 1e-6:
        cause = "The two orbit planes nearly coincide or the pass is slow"
        text = f"{cause}, so the node metric does not apply. {advice}"
        raise Unanswerable(Caveat("node-metric-invalid", text, doubt=True))
    directions, factor = np.linalg.qr((metric[:12] - metric[12:]) / 2e-2)
    # The hits fill about R/r in Γ, and in Δ more than that the nearer the pass is to head-on.
    reach = uncertainty.radius_m / np.linalg.norm(states[0, 0, :3])
    scaled = factor.T / (reach * np.array([[1.0], [math.sqrt(2.0 / (1.0 + cosine))]]))
    cov, start = np.linalg.inv(np.eye(2) + scaled.T @ scaled), main.anchor @ directions
    to_step = np.linalg.inv(factor.T)
    zero = start - to_step @ metric.mean(axis=0)
    proposal = _Proposal(
        model=model,
        directions=directions,
        start=start,
        to_step=to_step,
        mean=-cov @ zero,
        root=np.linalg.cholesky(cov),
    )
    for _ in range(_ADAPTIVE_ROUNDS if adaptive else 1):
        progress.check()
        proposal = proposal.refitted(uncertainty.radius_m, random)
    return proposal
