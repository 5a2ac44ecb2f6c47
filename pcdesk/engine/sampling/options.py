"""The settings of a sampling run. Nothing is compiled here."""

from dataclasses import dataclass, field

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel

__all__ = ["DYNAMICS", "ESTIMATORS", "AreaToMass", "ForceModel", "SamplingOptions"]

DYNAMICS = ("two-body", "full")
# The last two are those of Sztamfater-García and others (2023).
ESTIMATORS = ("default", "monte-carlo", "importance", "adaptive")


@dataclass(frozen=True, slots=True, kw_only=True)
class SamplingOptions:
    dynamics: str = "two-body"
    estimator: str = "default"
    rel_error: float = 0.02  # the relative standard error at which the run stops
    seed: int = 0
    # None: ten million plain samples, or some tens of times what weighted ones normally need.
    max_samples: int | None = None
    forces: ForceModel = field(default_factory=ForceModel)  # used when the dynamics are full

    def __post_init__(self) -> None:
        for name, value, known in (
            ("dynamics", self.dynamics, DYNAMICS),
            ("estimator", self.estimator, ESTIMATORS),
        ):
            if value not in known:
                raise UnusableValue(f"the {name} must be one of {', '.join(known)}, not {value!r}")
        if not 1e-4 <= self.rel_error < 1.0:
            raise UnusableValue(
                f"the relative error must be at least 0.0001 and under 1, not {self.rel_error}"
            )
        if not (isinstance(self.seed, int) and self.seed >= 0):
            raise UnusableValue(f"the seed must be a whole number from 0 up, not {self.seed}")
        limit = self.max_samples
        if limit is not None and not (isinstance(limit, int) and limit >= 1):
            raise UnusableValue(f"the sample limit must be a whole number from 1 up, not {limit}")
