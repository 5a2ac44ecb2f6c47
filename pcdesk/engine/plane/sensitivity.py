"""How 2D Pc would change with the hard-body radius and with the size of the covariance."""

import numpy as np

from pcdesk.engine.curves import Sensitivity
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.plane.maximum import maximum_over_scale

_POINTS = 121


def sensitivity(plane: ImpactPlane, hbr_m: float) -> Sensitivity:
    """The curves for the plane of a `plane_pc` result that has a Pc."""
    x, y = plane.miss_m.tolist()
    (cxx, cxy), (_, cyy) = plane.cov.tolist()

    def pc(scale: float, radius_m: float) -> float:
        k = scale * scale
        return disc_probability(x, y, k * cxx, k * cxy, k * cyy, float(radius_m))

    radii_m = hbr_m * 10.0 ** np.linspace(-1.0, 1.0, _POINTS)
    _, peak = maximum_over_scale(x, y, (cxx, cxy, cyy), float(hbr_m))
    if not 1e-6 < peak < 1e6:
        peak = 1.0
    spread = np.geomspace(min(0.1, peak / 4.0), max(10.0, peak * 4.0), _POINTS)
    scales = np.union1d(spread, [1.0, peak])
    return Sensitivity(
        radii_m=radii_m,
        pc_by_radius=np.array([pc(1.0, radius_m) for radius_m in radii_m]),
        scales=scales,
        pc_by_scale=np.array([pc(scale, hbr_m) for scale in scales]),
    )
