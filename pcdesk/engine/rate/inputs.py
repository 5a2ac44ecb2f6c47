"""The arrays that the rate's kernels take, made from a conjunction, or why they cannot be."""

from dataclasses import dataclass, replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.covariance import repair
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.elements import prograde_rotation
from pcdesk.engine.orbit.twobody import period_s
from pcdesk.engine.rate.overlap import Gaussians, element_gaussians

UNBOUND_ORBIT = "An object's state is not on a bound orbit around the Earth."
WAS_REPAIRED = Caveat(
    "covariance-repaired", "A covariance is not positive definite and was repaired."
)
# These causes, and those from `missing_terms`, start a sentence that `therefore` finishes.
NOT_IN_ORBIT = Caveat("orbit-unbound", "An object's state is not on a bound orbit above the ground")
NOT_A_NUMBER = Caveat("not-a-number", "A covariance holds a value that is not a number")


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class OrbitsAtTca:
    gaussians: Gaussians
    rotation: Array  # (3, 3): takes an inertial vector to the axes of `gaussians`
    period_s: float  # the shorter of the two
    repaired: bool  # a covariance was not positive semi-definite


def orbits_at_tca(conjunction: Conjunction) -> OrbitsAtTca:
    """Both objects as Gaussians in elements. A missing covariance is taken as zero."""
    states, covs, drags, repaired = repaired_arrays(conjunction)
    gaussians, bound = element_gaussians(states, covs, drags)
    if not bound:
        raise UnusableValue(UNBOUND_ORBIT)
    return OrbitsAtTca(
        gaussians=gaussians,
        rotation=prograde_rotation(states[0], states[1]),
        period_s=min(period_s(states[0]), period_s(states[1])),
        repaired=repaired,
    )


def repaired_arrays(
    conjunction: Conjunction, *, shared_drag: bool = False
) -> tuple[Array, Array, Array, bool]:
    """States (2, 6), repaired covariances (2, 6, 6), drag errors (2, 6), and whether repaired."""
    states, covs, drags = np.empty((2, 6)), np.zeros((2, 6, 6)), np.zeros((2, 6))
    repaired = False
    for j, body in enumerate((conjunction.primary, conjunction.secondary)):
        states[j] = body.state
        if body.cov is not None:
            covs[j], changed = repair(body.cov)
            repaired = repaired or changed
        if shared_drag and body.drag_error is not None:
            drags[j] = body.drag_error
    return states, covs, drags, repaired


def missing_terms(conjunction: Conjunction) -> Caveat | None:
    """The covariance terms that the collision rate needs and the conjunction lacks, if any."""
    bodies = (("primary", conjunction.primary), ("secondary", conjunction.secondary))
    if names := [name for name, body in bodies if body.cov is None or not body.cov[:3, :3].any()]:
        return Caveat("covariance-missing", _lacks(names, "usable covariance"))
    if names := [name for name, body in bodies if not body.has_velocity_cov]:
        return Caveat("velocity-covariance-missing", _lacks(names, "velocity covariance"))
    return None


def _lacks(names: list[str], what: str) -> str:
    return f"Neither object has a {what}" if len(names) == 2 else f"The {names[0]} has no {what}"


def therefore(cause: Caveat, consequence: str, *, doubt: bool) -> Caveat:
    return replace(cause, text=f"{cause.text}, so {consequence}.", doubt=doubt)
