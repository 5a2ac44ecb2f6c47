"""The settings of a sampling run. This module loads without numba."""

from dataclasses import dataclass, field

from pcdesk.engine.errors import require
from pcdesk.engine.orbit.forces.model import ForceModel

DYNAMICS = ("two-body", "full")
# The last two are those of Sztamfater-García and others (2023).
ESTIMATORS = ("default", "monte-carlo", "importance", "adaptive")


@dataclass(frozen=True, slots=True, kw_only=True)
class SamplingOptions:
    dynamics: str = "two-body"
    estimator: str = "default"
    rel_error: float = 0.02  # the relative standard error at which the run stops
    seed: int = 0
    # None allows ten million plain samples, or some tens of times what weighted ones normally need.
    max_samples: int | None = None
    forces: ForceModel = field(default_factory=ForceModel)  # used when the dynamics are full

    def __post_init__(self) -> None:
        for name, value, known in (
            ("dynamics", self.dynamics, DYNAMICS),
            ("estimator", self.estimator, ESTIMATORS),
        ):
            require(value in known, f"the {name} must be one of {', '.join(known)}, not {value!r}")
        error, seed, limit = self.rel_error, self.seed, self.max_samples
        rule = f"the relative error must be at least 0.0001 and under 1, not {error}"
        require(1e-4 <= error < 1.0, rule)
        rule = f"the seed must be a whole number from 0 up, not {seed}"
        require(isinstance(seed, int) and seed >= 0, rule)
        rule = f"the sample limit must be a whole number from 1 up, not {limit}"
        require(limit is None or (isinstance(limit, int) and limit >= 1), rule)
