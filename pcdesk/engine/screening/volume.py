"""The space around a satellite in which a pass counts as a close approach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.shape import NEAR_EARTH_PERIOD_S, OrbitShape

DEFAULT_DISTANCE_M = 5e3
_LARGEST_M = 500e3
# 19 SDS's volumes for its catalogue, by the height of the perigee.
_BY_PERIGEE = (
    (500e3, (400.0, 44e3, 51e3)),
    (750e3, (400.0, 25e3, 25e3)),
    (1200e3, (400.0, 12e3, 12e3)),
    (2000e3, (400.0, 2e3, 2e3)),
)


@dataclass(frozen=True, slots=True)
class Volume:
    """A box in the satellite's radial, along-track and cross-track axes, or a sphere."""

    half_widths_m: Triple
    is_sphere: bool = False

    def __post_init__(self) -> None:
        is_sound = all(0 < each <= _LARGEST_M for each in self.half_widths_m)
        require(is_sound, f"A screening distance lies above 0 and within {_LARGEST_M:,.0f} m.")

    @classmethod
    def sphere(cls, radius_m: float) -> "Volume":
        return cls((radius_m, radius_m, radius_m), is_sphere=True)

    @property
    def reach_m(self) -> float:
        return self.half_widths_m[0] if self.is_sphere else math.hypot(*self.half_widths_m)

    def __str__(self) -> str:
        radial, along, across = (f"{each / 1e3:g}" for each in self.half_widths_m)
        if self.is_sphere:
            return f"{radial} km"
        return f"±{radial} km radially, ±{along} km along the track and ±{across} km across it"

    def box_is_crossed(self, points_rtn_m: Array) -> bool:
        """Whether the line through these points (n, 3) enters the box."""
        points = points_rtn_m / self.half_widths_m
        steps = np.diff(points, axis=0)
        steps[steps == 0] = 1e-300
        with np.errstate(over="ignore"):
            walls = np.array([(-1 - points[:-1]) / steps, (1 - points[:-1]) / steps])
        enters, leaves = walls.min(axis=0).max(axis=1), walls.max(axis=0).min(axis=1)
        return bool((np.maximum(enters, 0.0) <= np.minimum(leaves, 1.0)).any())


def usual_volume(orbit: OrbitShape, of_ephemeris: bool) -> Volume:
    """What 19 SDS screens an operator's ephemeris with, or an object of its own catalogue."""
    if of_ephemeris:
        return Volume((2e3, 25e3, 25e3) if orbit.period_s < NEAR_EARTH_PERIOD_S else (20e3,) * 3)
    if orbit.period_s >= NEAR_EARTH_PERIOD_S:
        return Volume((10e3, 10e3, 10e3))
    return Volume(
        next((box for top_m, box in _BY_PERIGEE if orbit.perigee_m <= top_m), (10e3,) * 3)
    )


def volume_of(distance_m: float | None, box: Sequence[float] | str | None) -> Volume | None:
    """A sphere, or a box by its half-widths. None for the box "usual", which needs the orbit."""
    require(distance_m is None or box is None, "Give a distance or a box, and not both.")
    if box is None:
        return Volume.sphere(DEFAULT_DISTANCE_M if distance_m is None else distance_m)
    if isinstance(box, str) or len(box) != 3:
        require(str(box) == "usual", 'A box is three half-widths in metres, or "usual".')
        return None
    return Volume((float(box[0]), float(box[1]), float(box[2])))
