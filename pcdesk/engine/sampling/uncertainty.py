"""A problem's uncertainty as independent Gaussians in equinoctial elements."""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.covariance import add_typical_velocity, repair, square_root
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import prograde_rotation
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.rate.overlap import SIGMA_FLOOR
from pcdesk.engine.sampling.kepler import OrbitPairs, elements_and_jacobians
from pcdesk.engine.sampling.problem import ROLES, SamplingProblem
from pcdesk.engine.sampling.result import Unanswerable


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Uncertainty:
    """Sampling works in EME2000 turned by `axes`, and in seconds from the primary's epoch."""

    axes: Array  # (3, 3)
    orbits: OrbitPairs  # one row
    radius_m: float
    # The time to turn a quarter of a radian at the least height that both objects reach.
    step_s: float


def uncertainty_of(problem: SamplingProblem, caveats: list[Caveat]) -> Uncertainty:
    """What had to be assumed is added to `caveats`."""
    states = np.array([body.state for body in problem.bodies], dtype=float)
    bodies = zip(problem.bodies, ROLES, strict=True)
    covs = np.array([_covariance(body, role, problem.at_tca, caveats) for body, role in bodies])
    axes = prograde_rotation(states[0], states[1])
    turn = both_blocks(axes)
    (means,), (jacobians,) = elements_and_jacobians((states @ turn.T)[None])
    for role, mean in zip(ROLES, means, strict=True):
        if not np.isfinite(mean).all():
            text = f"The {role} is not on a bound orbit around the Earth."
            raise Unanswerable(Caveat("orbit-unbound", text, doubt=True))
    roots = _roots(jacobians @ turn, covs, SIGMA_FLOOR * problem.hbr_m, caveats)
    perigees_m = np.cbrt(MU_M3_S2 / means[:, 0] ** 2) * (1.0 - np.hypot(means[:, 1], means[:, 2]))
    epochs_s = np.array([problem.epochs], dtype=float) - problem.epochs[0]
    return Uncertainty(
        axes=axes,
        orbits=OrbitPairs(epochs_s=epochs_s, means=means[None], roots=roots[None]),
        radius_m=problem.hbr_m,
        step_s=max(0.25 * math.sqrt(perigees_m.max() ** 3 / MU_M3_S2), 150.0),
    )


def _covariance(body: Body, role: str, at_tca: bool, caveats: list[Caveat]) -> Array:
    if body.cov is None or not np.isfinite(body.cov).all():
        text = f"The {role} has no covariance, so there is nothing to sample."
        raise Unanswerable(Caveat("covariance-missing", text, doubt=True))
    if body.has_velocity_cov or not body.cov.any():
        return body.cov
    lack = f"The {role} has no velocity covariance"
    if not at_tca:
        text = f"{lack}, so its uncertainty cannot be carried to the encounter."
        raise Unanswerable(Caveat("velocity-covariance-missing", text, doubt=True))
    assumed = "was taken as an error of timing, and its velocity as otherwise exact"
    caveats.append(
        Caveat("velocity-covariance-missing", f"{lack}: its along-track error {assumed}.")
    )
    completed = np.array(body.cov, dtype=float)
    add_typical_velocity(np.array(body.state, dtype=float), completed)
    return completed


def _roots(jacobians: Array, covs: Array, floor_m: float, caveats: list[Caveat]) -> Array:
    """(2, 6, 6) square roots of the elements' covariances."""
    roots = np.empty((2, 6, 6))
    for j, role in enumerate(ROLES):
        roots[j] = jacobians[j] @ square_root(covs[j])
        if repair(covs[j])[1]:
            text = f"The {role}'s covariance is not positive definite and was repaired."
            in_position = repair(covs[j, :3, :3])[1]
            caveats.append(Caveat("covariance-repaired", text, doubt=in_position))
    spread = np.hstack(list(np.linalg.solve(jacobians, roots)[:, :3]))
    if np.linalg.svd(spread, compute_uv=False)[-1] < floor_m:
        text = (
            f"The relative position has no uncertainty in one direction: {floor_m:.1g} m was added."
        )
        caveats.append(Caveat("covariance-singular", text))
        both = np.hstack([roots[0], floor_m * jacobians[0, :, :3]])
        roots[0] = np.linalg.qr(both.T).R.T
    return roots
