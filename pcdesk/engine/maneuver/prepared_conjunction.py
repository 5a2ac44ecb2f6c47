"""A conjunction made ready for burns, and the kernel that moves it to its new closest approach."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import require
from pcdesk.engine.kernel import kernel
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.maneuver.response_table import (
    ResponseTable,
    add_burn,
    error_root,
    mean_gain,
    response_along,
    splice,
    zonal_response,
)
from pcdesk.engine.matrices import multiply, sandwich
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2
from pcdesk.engine.orbit.elements import (
    linearise,
    prograde_rotation,
    to_state,
    to_state_and_jacobian,
)
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel
from pcdesk.engine.orbit.forces.propagator import propagate
from pcdesk.engine.orbit.frames import both_blocks, rotation_to_inertial, rtn_axes
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.orbit.twobody import closest_approach
from pcdesk.engine.orbit.zonal_flight import rtn_triad
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.inputs import UNBOUND_ORBIT, repaired_arrays
from pcdesk.engine.rate.multistep import prepare_and_test
from pcdesk.engine.rate.overlap import Gaussians

# Sunlight changes a burn's effect by about 0.1%, which is not worth a guess at Cr·A/m.
FULL_FORCES = ForceModel(radiation_pressure=False)
_THICK_AIR_M, _AIRLESS_M = 650e3, 1000e3  # heights of the perigee


class Orbits(NamedTuple):
    """Both objects at TCA. The first is the satellite that burns."""

    states: Array  # (2, 6)
    covs: Array  # (2, 6, 6) repaired, and zero where unknown
    elements: Array  # (2, 6) equinoctial, with the mean motion first
    to_elements: Array  # (2, 6, 6) ∂elements/∂state
    known_rows: tuple[int, int]  # of each covariance


class BurnedOrbits(NamedTuple):
    """Both objects at their closest approach after a burn."""

    shift_s: float  # from the old TCA; NaN if an orbit is no longer bound
    states: Array
    covs: Array
    error_maps: Array  # (2, 6, 6): each turns an error at the old TCA into one at the new
    elements: Array  # at the old TCA


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PreparedConjunction:
    tca: float
    orbits: Orbits  # in the axes of `rotation`
    table: ResponseTable
    rotation: Array  # (6, 6): takes an inertial state to axes where no orbit is near 180°
    repaired: bool  # a covariance was not positive semi-definite
    with_drag: bool  # the table depends on the satellite's Cd·A/m

    @property
    def period_s(self) -> float:
        """The period of the satellite that burns."""
        return 2.0 * math.pi / float(self.orbits.elements[0, 0])

    @property
    def greatest_dv_mps(self) -> float:
        """Up to here a burn's effect is linear enough: 15 m/s in low orbit and 6 m/s at GEO."""
        return 0.002 * math.cbrt(MU_M3_S2 * self.orbits.elements[0, 0])

    def straight_line_tests(self, hbr_m: float) -> tuple[int, Gaussians]:
        """The straight-line tests of the unburned pass, and its objects as Gaussians."""
        states, covs = self.orbits.states, self.orbits.covs
        return prepare_and_test(states, covs, np.zeros((2, 6)), float(hbr_m))

    def half_duration_s(self, hbr_m: float) -> float:
        """How far the encounter reaches on each side of TCA: 0 if fast, half an orbit if slow."""
        return 0.5 * self.period_s if self.straight_line_tests(hbr_m)[0] & validity.SLOW else 0.0


def prepare_for_burns(
    conjunction: Conjunction, earliest: float, area_to_mass: AreaToMass, *, across: bool
) -> PreparedConjunction:
    """Ready for burns from `earliest` on. Raises UnusableValue if an orbit cannot be followed.

    The full force model is flown only where it counts: for burns `across` the track, which move
    the satellite little, and for early ones in the air, which change its drag.
    """
    tca, (states, covs, _, repaired) = conjunction.tca, repaired_arrays(conjunction)
    rotation = both_blocks(prograde_rotation(states[0], states[1]))
    orbits = Orbits(
        states=states @ rotation.T,
        covs=rotation @ covs @ rotation.T,
        elements=np.empty((2, 6)),
        to_elements=np.zeros((2, 6, 6)),
        known_rows=(known_rows(conjunction.primary), known_rows(conjunction.secondary)),
    )
    for j in range(2):
        bound = linearise(orbits.states[j], orbits.elements[j], orbits.to_elements[j])
        require(bound, UNBOUND_ORBIT)
    pole = rotation[:3, :3] @ rotation_to_inertial("MOD", tca)[:, 2]
    lead_s, to_elements = max(tca - earliest, 0.0), orbits.to_elements[0]
    table = zonal_response(orbits.states[0], to_elements, pole, lead_s)
    perigee_m = orbit_shape(states[0]).perigee_m if across or lead_s > DAY_S else math.inf
    along_after_s = DAY_S if perigee_m < _THICK_AIR_M else math.inf
    if across or lead_s > along_after_s:
        times = tca + table.times_s
        path = propagate(
            states[0], tca, times, FULL_FORCES, area_to_mass=area_to_mass, transition=True
        )
        assert path.transitions is not None
        transitions = rotation @ path.transitions @ rotation.T
        full = response_along(
            table.times_s, path.states @ rotation.T, transitions, to_elements, pole
        )
        splice(table, full, across, along_after_s)
    return PreparedConjunction(
        tca=tca,
        orbits=orbits,
        table=table,
        rotation=rotation,
        repaired=repaired,
        with_drag=perigee_m < (_AIRLESS_M if across else _THICK_AIR_M),
    )


def known_rows(body: Body) -> int:
    """How many rows of the covariance are known: 0, 3 or 6."""
    if body.cov is None or not body.cov.any():
        return 0
    return 6 if body.has_velocity_cov else 3


def corrected_by_flight(
    prepared: PreparedConjunction, burn: Burn, area_to_mass: AreaToMass
) -> Orbits:
    """The orbits, shifted so that the response to this impulse ends where its own flight does.

    A burn across the track needs it: its first-order effect is so small that the second counts.
    """

    def flown(state: Array, start: float, stop: float) -> Array:
        times = np.array([stop])
        return propagate(state, start, times, FULL_FORCES, area_to_mass=area_to_mass).states[0]

    orbits, tca, dv = prepared.orbits, prepared.tca, np.array(burn.dv_rtn_mps)
    coasting = flown(prepared.rotation.T @ orbits.states[0], tca, burn.time)
    kicked = coasting + np.r_[np.zeros(3), rtn_axes(coasting).T @ dv]
    change = flown(kicked, burn.time, tca) - flown(coasting, burn.time, tca)
    shifted, burned, linear = orbits.elements.copy(), orbits.elements[0].copy(), np.empty(6)
    add_burn(mean_gain(prepared.table, burn.time - tca, 0.0), burn.time - tca, 0.0, dv, burned)
    if to_state(burned, 0.0, linear):
        missing = orbits.states[0] + prepared.rotation @ change - linear
        shifted[0] += orbits.to_elements[0] @ missing
    return orbits._replace(elements=shifted)


@kernel
def _turn_with_frame(before: Array, after: Array, rotation: Array) -> None:
    """Fill `rotation` (6, 6) with the rotation that takes one state's RTN axes to the other's."""
    r, t, n, _ = rtn_triad(before)
    new_r, new_t, new_n, _ = rtn_triad(after)
    for i in range(3):
        for k in range(3):
            turned = new_r[i] * r[k] + new_t[i] * t[k] + new_n[i] * n[k]
            rotation[i, k] = rotation[i + 3, k + 3] = turned
            rotation[i + 3, k] = rotation[i, k + 3] = 0.0


@kernel
def burned_orbits(
    orbits: Orbits,
    table: ResponseTable,
    t_s: float,
    duration_s: float,
    dv_rtn_mps: Array,
    execution_error: tuple[float, float],
) -> BurnedOrbits:
    """Apply a burn centred `t_s` from TCA, and move both objects to their new closest approach."""
    states, covs, error_maps = np.empty((2, 6)), np.empty((2, 6, 6)), np.empty((2, 6, 6))
    elements, gain = orbits.elements.copy(), mean_gain(table, t_s, duration_s)
    add_burn(gain, t_s, duration_s, dv_rtn_mps, elements[0])
    shift_s, jacobian = closest_approach(elements), np.empty((6, 6))
    for j in (1, 0):  # the satellite comes last, because its Jacobian is needed below
        if math.isnan(shift_s) or not to_state_and_jacobian(
            elements[j], shift_s, states[j], jacobian
        ):
            return BurnedOrbits(math.nan, states, covs, error_maps, elements)
        if orbits.known_rows[j] == 6:
            multiply(jacobian, orbits.to_elements[j], error_maps[j])
        else:
            _turn_with_frame(orbits.states[j], states[j], error_maps[j])
        sandwich(error_maps[j], orbits.covs[j], covs[j])
    # The execution error joins only what is known, so that nothing unknown looks small.
    in_dv, in_elements, root = np.empty((3, 3)), np.empty((6, 3)), np.empty((6, 3))
    error_root(dv_rtn_mps, execution_error, in_dv)
    multiply(gain, in_dv, in_elements)
    multiply(jacobian, in_elements, root)
    for i in range(orbits.known_rows[0]):
        for k in range(orbits.known_rows[0]):
            covs[0, i, k] += (
                root[i, 0] * root[k, 0] + root[i, 1] * root[k, 1] + root[i, 2] * root[k, 2]
            )
    return BurnedOrbits(shift_s, states, covs, error_maps, elements)
