"""The full force model's propagator against Orekit's."""

import functools
from typing import Any

import numpy as np

from benchmarks.section import Table
from benchmarks.validation.earth_orientation import orekit_frames
from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2
from pcdesk.engine.orbit.forces import environment, gravity
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.forces.propagator import propagate
from pcdesk.engine.orbit.time import parse_time

EPOCH = parse_time("2023-06-10T00:00:00")
ORBITS = {
    "400 km, 52°": np.array([6778e3, 0.0, 0.0, 0.0, 4721.0, 6043.0]),
    "800 km, 98°": np.array([5076e3, 5076e3, 0.0, 733.0, -733.0, 7379.0]),
    "transfer to GEO": np.array([6678e3, 0.0, 0.0, 0.0, 8963.0, 4766.0]),
    "Molniya": np.array([0.0, -3100e3, -6200e3, 10_020.0, 0.0, 0.0]),
    "GEO": np.array([42_164e3, 0.0, 0.0, 0.0, 3074.7, 3.0]),
}


def conservative(degree: int, third_bodies: bool) -> ForceModel:
    return ForceModel(
        degree=degree,
        order=degree,
        sun=third_bodies,
        moon=third_bodies,
        drag=False,
        radiation_pressure=False,
    )


@functools.cache
def _orekit_forces(model: ForceModel) -> list[Any]:
    """Our coefficients, Sun and Moon; Orekit's own Earth orientation, from the same IERS file."""
    earth = orekit_frames()["ITRF"]
    from jpype import JArray, JDouble, JProxy
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.orekit.forces.gravity import HolmesFeatherstoneAttractionModel, ThirdBodyAttraction
    from org.orekit.forces.gravity.potential import GravityFieldFactory, TideSystem
    from org.orekit.time import AbsoluteDate
    from org.orekit.utils import ExtendedPositionProvider

    def body(index: int) -> object:
        def position(date: Any, _frame: object) -> object:
            t = np.array([date.durationFrom(AbsoluteDate.J2000_EPOCH)])
            return Vector3D(*environment.sun_and_moon(t)[index][0].tolist())

        return JProxy(ExtendedPositionProvider, dict={"getPosition": position})

    c, s = (
        JArray(JDouble, 2)(
            [row[: n + 1].tolist() for n, row in enumerate(table[: model.degree + 1])]
        )
        for table in np.moveaxis(gravity.coefficients(), 2, 0)
    )
    field = GravityFieldFactory.getNormalizedProvider(
        gravity.FIELD_RADIUS_M, MU_M3_S2, TideSystem.TIDE_FREE, c, s
    )
    forces = [HolmesFeatherstoneAttractionModel(earth, field)]
    if model.sun:
        forces.append(ThirdBodyAttraction(body(0), "Sun", environment.SUN_MU_M3_S2))
    if model.moon:
        forces.append(ThirdBodyAttraction(body(1), "Moon", environment.MOON_MU_M3_S2))
    return forces


def orekit_day(state: Array, model: ForceModel, tolerance_m: float, kind: str) -> Array:
    """The position a day after EPOCH by Dormand-Prince 8(5,3), in CARTESIAN or EQUINOCTIAL."""
    forces = _orekit_forces(model)
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
    from org.orekit.frames import FramesFactory
    from org.orekit.orbits import CartesianOrbit, OrbitType
    from org.orekit.propagation import SpacecraftState
    from org.orekit.propagation.numerical import NumericalPropagator
    from org.orekit.time import AbsoluteDate
    from org.orekit.utils import PVCoordinates

    date, orbit_type = AbsoluteDate.J2000_EPOCH.shiftedBy(EPOCH), OrbitType.valueOf(kind)
    start = PVCoordinates(Vector3D(*state[:3].tolist()), Vector3D(*state[3:].tolist()))
    orbit = CartesianOrbit(start, FramesFactory.getEME2000(), date, MU_M3_S2)
    absolute, relative = NumericalPropagator.tolerances(tolerance_m, orbit, orbit_type)
    propagator = NumericalPropagator(DormandPrince853Integrator(1e-3, 1e4, absolute, relative))
    propagator.setOrbitType(orbit_type)
    propagator.setInitialState(SpacecraftState(orbit))
    for force in forces:
        propagator.addForceModel(force)
    return np.array(propagator.propagate(date.shiftedBy(DAY_S)).getPosition().toArray())


def our_day(state: Array, model: ForceModel) -> Array:
    return propagate(state, EPOCH, EPOCH + DAY_S, model).states[:3]


def tables() -> list[Table]:
    degrees, rows = (8, 36, 70), []
    for name, state in ORBITS.items():
        models = [conservative(degree, third_bodies=True) for degree in degrees]
        gaps = [our_day(state, m) - orekit_day(state, m, 1e-7, "EQUINOCTIAL") for m in models]
        rows.append([name, *(f"{np.linalg.norm(gap):.4f}" for gap in gaps)])
    return [
        Table(
            title="The propagator against Orekit",
            method="Distance in metres from Orekit's position after one day, with the Sun and the "
            "Moon. Orekit gets the same coefficients, Sun and Moon, and uses its own Earth "
            "orientation. Target: 1 m.",
            header=["orbit", *(f"gravity {degree}×{degree}" for degree in degrees)],
            rows=rows,
        )
    ]
