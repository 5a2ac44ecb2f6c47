"""Two objects near their closest approach: what every method starts from."""

from dataclasses import dataclass

from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.frames import rtn_axes


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Body:
    """One object at one time, in EME2000 and SI."""

    state: Array  # (6,) position and velocity
    # (6, 6) as given, not repaired. None when absent, all zero or a provider's placeholder.
    # Rows and columns 3 to 5 are zero when there is no velocity covariance.
    cov: Array | None
    # (6,) density forecast uncertainty times the sensitivity vector, where the message has them.
    drag_error: Array | None = None

    @property
    def has_velocity_cov(self) -> bool:
        return self.cov is not None and bool(self.cov[3, 3] or self.cov[4, 4] or self.cov[5, 5])


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Conjunction:
    tca: float  # the time of both states, on the scale of orbit/time.py
    primary: Body
    secondary: Body

    def swapped(self) -> "Conjunction":
        return Conjunction(tca=self.tca, primary=self.secondary, secondary=self.primary)

    def miss_rtn_m(self) -> tuple[float, float, float]:
        """The secondary's position in the primary's radial, transverse and normal axes."""
        first, second = self.primary.state, self.secondary.state
        radial, transverse, normal = (rtn_axes(first) @ (second[:3] - first[:3])).tolist()
        return radial, transverse, normal
