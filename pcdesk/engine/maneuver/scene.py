"""A conjunction made ready for burns, and the kernel that moves it to its new closest approach."""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.covariance import repair
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel
from pcdesk.engine.maneuver.flight import earth_pole, rtn_triad, turn_s
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.response import (
    add_burn,
    error_root,
    mean_gain,
    reflown_table,
    response_table,
    splice,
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
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.rate import findings as found
from pcdesk.engine.rate.ladder import first_look
from pcdesk.engine.rate.pair import UNBOUND_ORBIT

# `objects` is (2, 15, 6). For each object: its covariance, ∂elements/∂state, and these rows.
COV, TO_ELEMENTS, STATE, ELEMENTS, KNOWN = 0, 6, 12, 13, 14
# The first value in row KNOWN is how many rows of the covariance are known: 0, 3 or 6.

# Sunlight changes a burn's effect by about 0.1%, which is not worth a guess at Cr·A/m.
FULL_FORCES = ForceModel(radiation_pressure=False)
_THICK_AIR_M, _AIRLESS_M = 650e3, 1000e3


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Scene:
    tca: float
    objects: Array  # in the axes of `rotation`
    table: Array  # of response.py
    rotation: Array  # (6, 6): takes an inertial state to axes where no orbit is near 180°
    repaired: bool  # a covariance was not positive semi-definite
    with_drag: bool  # the table depends on the satellite's Cd·A/m

    @property
    def period_s(self) -> float:
        """The period of the satellite that burns."""
        return 2.0 * math.pi / float(self.objects[0, ELEMENTS, 0])

    @property
    def greatest_dv_mps(self) -> float:
        """Up to here a burn's effect is linear enough: 15 m/s in low orbit and 6 m/s at GEO."""
        return 0.002 * math.cbrt(MU_M3_S2 * self.objects[0, ELEMENTS, 0])


def set_scene(
    conjunction: Conjunction, earliest: float, area_to_mass: AreaToMass, *, across: bool
) -> Scene:
    """For burns that start at `earliest` or later. Raises ValueError if an orbit is not bound.

    The full force model is flown only where it counts: for burns `across` the track, which move
    the satellite little, and for early ones in the air, which change its drag.
    """
    bodies = (conjunction.primary, conjunction.secondary)
    states = np.array([body.state for body in bodies], dtype=float)
    rotation = both_blocks(prograde_rotation(states[0], states[1]))
    objects, repaired = np.zeros((2, 15, 6)), False
    for rows, body in zip(objects, bodies, strict=True):
        rows[STATE], rows[KNOWN, 0] = rotation @ body.state, known_size(body)
        if body.cov is not None:
            cov, changed = repair(body.cov)
            rows[:TO_ELEMENTS], repaired = rotation @ cov @ rotation.T, repaired or changed
        if not linearise(rows[STATE], rows[ELEMENTS], rows[TO_ELEMENTS:STATE]):
            raise UnusableValue(UNBOUND_ORBIT)
    pole = rotation[:3, :3] @ earth_pole(conjunction.tca)
    lead_s = max(conjunction.tca - earliest, 0.0)
    table = response_table(objects[0, STATE], objects[0, TO_ELEMENTS:STATE], pole, lead_s)
    perigee_m = orbit_shape(states[0]).perigee_m if across or lead_s > DAY_S else math.inf
    along_after_s = DAY_S if perigee_m < _THICK_AIR_M else math.inf
    if across or lead_s > along_after_s:
        tca, to_elements = conjunction.tca, objects[0, TO_ELEMENTS:STATE]
        path = propagate(
            states[0],
            tca,
            tca + table[:, 0],
            FULL_FORCES,
            area_to_mass=area_to_mass,
            transition=True,
        )
        assert path.transitions is not None
        transitions = rotation @ path.transitions @ rotation.T
        full = reflown_table(table, path.states @ rotation.T, transitions, to_elements, pole)
        splice(table, full, across=across, along_after_s=along_after_s)
    return Scene(
        tca=conjunction.tca,
        objects=objects,
        table=table,
        rotation=rotation,
        repaired=repaired,
        with_drag=perigee_m < (_AIRLESS_M if across else _THICK_AIR_M),
    )


def first_findings(scene: Scene, hbr_m: float) -> tuple[int, Array]:
    """The straight-line tests of the unburned pass, and its objects as Gaussians in elements."""
    states, covs = scene.objects[:, STATE].copy(), scene.objects[:, :TO_ELEMENTS].copy()
    gaussians = np.empty((2, 8, 6))
    return first_look(states, covs, np.zeros((2, 6)), float(hbr_m), gaussians), gaussians


def half_length_s(scene: Scene, hbr_m: float) -> float:
    """How far the encounter reaches on each side of TCA: 0 if fast, half an orbit if slow."""
    slow = first_findings(scene, hbr_m)[0] & found.SLOW
    return 0.5 * scene.period_s if slow else 0.0


def known_size(body: Body) -> int:
    if body.cov is None or not body.cov.any():
        return 0
    return 6 if body.has_velocity_cov else 3


def burn_row(burn: Burn, epoch: float) -> Array:
    """(5,) as the kernels take a burn: its time from `epoch`, its duration, and Δv in RTN."""
    return np.array([burn.time - epoch, burn.duration_s, *burn.dv_rtn_mps], dtype=float)


def errors_of(model: BurnModel) -> tuple[float, float]:
    return float(model.magnitude_error), math.radians(model.pointing_error_deg)


@kernel
def _closest_approach(elements: Array, states: Array) -> float:
    """The time of the least distance downhill from 0, within half an orbit. NaN if not bound."""
    half_s = math.pi / max(elements[0, 0], elements[1, 0])
    t_s, low_s, high_s = 0.0, -half_s, half_s
    for _ in range(60):
        if not (to_state(elements[0], t_s, states[0]) and to_state(elements[1], t_s, states[1])):
            return math.nan
        first_s, second_s = turn_s(states[0]), turn_s(states[1])
        slope = curvature = 0.0
        for i in range(3):
            gap, speed = states[1, i] - states[0, i], states[1, i + 3] - states[0, i + 3]
            pull = states[0, i] / first_s**2 - states[1, i] / second_s**2
            slope, curvature = slope + gap * speed, curvature + speed * speed + gap * pull
        if slope == 0.0:
            break
        low_s, high_s = (low_s, t_s) if slope > 0.0 else (t_s, high_s)
        longest_s = 0.3 * min(first_s, second_s)
        size_s = min(abs(slope) / curvature, longest_s) if curvature > 0.0 else longest_s
        trial_s = t_s - math.copysign(size_s, slope)
        if size_s < 1e-3 or high_s - low_s < 1e-3:
            return min(max(trial_s, low_s), high_s)
        t_s = trial_s if low_s < trial_s < high_s else 0.5 * (low_s + high_s)
    return t_s


@kernel
def _turn_with_frame(before: Array, after: Array, carry: Array) -> None:
    """Fill `carry` (6, 6) with the rotation that takes one state's RTN axes to the other's."""
    r, t, n, _ = rtn_triad(before)
    new_r, new_t, new_n, _ = rtn_triad(after)
    for i in range(3):
        for k in range(3):
            turned = new_r[i] * r[k] + new_t[i] * t[k] + new_n[i] * n[k]
            carry[i, k] = carry[i + 3, k + 3] = turned
            carry[i + 3, k] = carry[i, k + 3] = 0.0


@kernel
def move(
    objects: Array,
    table: Array,
    burn: Array,
    errors: tuple[float, float],
    states: Array,
    covs: Array,
    carries: Array,
    elements: Array,
) -> float:
    """The time from the old closest approach to the one after `burn`; NaN if that is unbound.

    Fills the `states` (2, 6) and `covs` (2, 6, 6) there, `carries` (2, 6, 6) with what turns an
    old error into a new one, and `elements` (2, 6) at the old time.
    """
    gain, root, jacobian = np.empty((6, 3)), np.empty((3, 3)), np.empty((6, 6))
    for j in range(2):
        for i in range(6):
            elements[j, i] = objects[j, ELEMENTS, i]
    mean_gain(table, burn[0], burn[1], gain)
    add_burn(gain, burn, elements[0])
    t_s = _closest_approach(elements, states)
    for j in (1, 0):
        if math.isnan(t_s) or not to_state_and_jacobian(elements[j], t_s, states[j], jacobian):
            return math.nan
        if objects[j, KNOWN, 0] == 6.0:
            multiply(jacobian, objects[j, TO_ELEMENTS:STATE], carries[j])
        else:
            _turn_with_frame(objects[j, STATE], states[j], carries[j])
        sandwich(carries[j], objects[j, :TO_ELEMENTS], covs[j])
    # The execution error joins only what is known, so that nothing unknown looks small.
    error_root(burn, errors[0], errors[1], root)
    in_elements = np.empty((6, 3))
    multiply(gain, root, in_elements)
    multiply(jacobian, in_elements, gain)
    known = int(objects[0, KNOWN, 0])
    for i in range(known):
        for k in range(known):
            covs[0, i, k] += (
                gain[i, 0] * gain[k, 0] + gain[i, 1] * gain[k, 1] + gain[i, 2] * gain[k, 2]
            )
    return t_s
