"""What one burn does to one conjunction."""

import math
from collections.abc import Sequence

import numpy as np

from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.correction import corrected_by_flight
from pcdesk.engine.maneuver.plan import Burn, BurnModel, ConjunctionToAvoid, Vector
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.maneuver.scene import (
    FULL_FORCES,
    STATE,
    Scene,
    burn_row,
    errors_of,
    half_length_s,
    known_size,
    move,
    set_scene,
)
from pcdesk.engine.maneuver.slow import moved_risk
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.pc_result import PcResult
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.choice import collision_probability

_LOW_PERIGEE_M = 350e3
_LONG_LEAD_S = 7.0 * DAY_S


def apply_burn(
    conjunction: Conjunction, burn: Burn, model: BurnModel, area_to_mass: AreaToMass = UNKNOWN_AREA
) -> Conjunction:
    """The conjunction after the burn, at its new closest approach, with the execution error.

    A burn without a duration takes that of `model`. Only the part before TCA counts. A covariance
    or velocity covariance that is missing stays so. Raises ValueError, with a sentence for the
    operator, if an orbit cannot be followed.
    """
    burn = model.flown(burn)
    if not _acts(burn, conjunction):
        return conjunction
    scene = set_scene(conjunction, burn.start, area_to_mass, across=burn.across)
    return _after(conjunction, scene, burn, model, area_to_mass)[0]


def burn_effect(
    threat: ConjunctionToAvoid, burn: Burn, model: BurnModel, progress: Progress | None = None
) -> BurnEffect:
    """The risk before and after the burn, each by the cheapest method that is valid.

    If an orbit cannot be followed, `pc_after` is None and the distances after the burn are NaN.
    """
    conjunction, burn = threat.conjunction, model.flown(burn)
    before = collision_probability(conjunction, threat.hbr_m)
    if not burn.dv_mps:
        return _effect(threat, before, before, conjunction)
    try:
        scene = set_scene(conjunction, burn.start, threat.area_to_mass, across=burn.across)
        if _acts(burn, conjunction):
            return _acting_effect(threat, before, scene, burn, model, progress or Progress())
    except UnusableValue as error:
        text = f"The burn's effect could not be computed. {error}"
        after = PcResult(pc=None, caveats=(Caveat("burn-not-computed", text, doubt=True),))
        return _effect(threat, before, after, conjunction, (math.nan, math.nan, math.nan))
    doubts = _doubts(scene, burn, half_length_s(scene, threat.hbr_m))
    late = Caveat("burn-after-tca", "The burn comes after TCA, so this conjunction is as it was.")
    return _effect(threat, before, before, conjunction, caveats=[*doubts, late])


def _acts(burn: Burn, conjunction: Conjunction) -> bool:
    return burn.dv_mps > 0.0 and burn.start < conjunction.tca


def _after(
    conjunction: Conjunction, scene: Scene, burn: Burn, model: BurnModel, area_to_mass: AreaToMass
) -> tuple[Conjunction, Vector]:
    """The burned conjunction, and the displacement in RTN at the old TCA."""
    states, elements = np.empty((2, 6)), np.empty((2, 6))
    covs, carries = np.empty((2, 6, 6)), np.empty((2, 6, 6))
    row, turn = burn_row(burn, scene.tca), scene.rotation
    objects = scene.objects
    if _mostly_across(burn) and not burn.duration_s:
        objects = corrected_by_flight(scene, burn, area_to_mass)
    shift_s = move(objects, scene.table, row, errors_of(model), states, covs, carries, elements)
    if math.isnan(shift_s):
        raise UnusableValue("The burn is too large to be treated as a small change of orbit.")
    states, covs, carries = states @ turn, turn.T @ covs @ turn, turn.T @ carries @ turn
    primary, secondary = (
        Body(
            state=states[j],
            cov=None if body.cov is None else covs[j],
            drag_error=None if body.drag_error is None else carries[j] @ body.drag_error,
        )
        for j, body in enumerate((conjunction.primary, conjunction.secondary))
    )
    unburned, burned = scene.objects[0, STATE], np.empty(6)
    to_state(elements[0], 0.0, burned)
    radial, along, normal = (rtn_axes(unburned) @ (burned - unburned)[:3]).tolist()
    after = Conjunction(tca=scene.tca + shift_s, primary=primary, secondary=secondary)
    return after, (radial, along, normal)


def _acting_effect(
    threat: ConjunctionToAvoid,
    before: PcResult,
    scene: Scene,
    burn: Burn,
    model: BurnModel,
    progress: Progress,
) -> BurnEffect:
    conjunction, displacement = _after(threat.conjunction, scene, burn, model, threat.area_to_mass)
    after = collision_probability(conjunction, threat.hbr_m)
    half_s = half_length_s(scene, threat.hbr_m)
    caveats = _doubts(scene, burn, half_s) + burn_caveats(threat, scene, burn.start)
    if _is_sensitive(burn, model, scene.tca):
        text = (
            "So early a burn across the track is very sensitive to its direction, and the pointing "
            "error is set near zero. A slight tilt, or other drag than assumed, can change the "
            "displacement by several per cent."
        )
        caveats.append(Caveat("burn-sensitive-to-pointing", text))
    if before.repaired:
        text = "A position covariance is not positive definite, so the Pc is doubtful."
        caveats.append(Caveat("covariance-repaired", text, doubt=True))
    if half_s:
        lingering = before.doubtful or after.doubtful
        caveats.append(
            moved_risk(threat, conjunction, burn, after.pc, lingering=lingering, progress=progress)
        )
    return _effect(threat, before, after, conjunction, displacement, caveats)


def _mostly_across(burn: Burn) -> bool:
    return abs(burn.dv_rtn_mps[1]) < 0.1 * burn.dv_mps


def _is_sensitive(burn: Burn, model: BurnModel, tca: float) -> bool:
    """The uncertainty of the drag acts like a pointing error of a few hundredths of a degree."""
    return (
        _mostly_across(burn) and tca - burn.time > 0.25 * DAY_S and model.pointing_error_deg < 0.1
    )


def _effect(
    threat: ConjunctionToAvoid,
    before: PcResult,
    after: PcResult,
    conjunction: Conjunction,
    displacement_rtn_m: Vector = (0.0, 0.0, 0.0),
    caveats: Sequence[Caveat] = (),
) -> BurnEffect:
    doubts = [caveat for caveat in caveats if caveat.doubt]
    return BurnEffect(
        name=threat.name,
        pc_before=before.pc,
        pc_after=after.pc,
        method_after=after.method,
        miss_distance_m=math.nan if after.miss_distance_m is None else after.miss_distance_m,
        displacement_rtn_m=displacement_rtn_m,
        doubtful=after.pc is None or after.doubtful or bool(doubts),
        conjunction=conjunction,
        caveats=distinct(doubts, after.caveats, caveats),
    )


def _doubts(scene: Scene, burn: Burn, half_s: float) -> list[Caveat]:
    """Why the Pc after this burn cannot be relied on."""
    doubts = []
    if burn.start < scene.tca < burn.stop:
        share = (scene.tca - burn.start) / burn.duration_s
        text = f"The burn is still running at TCA: only the {share:.0%} flown by then is counted."
        doubts.append(Caveat("burn-running-at-tca", text, doubt=True))
    elif burn.start < scene.tca + half_s and burn.stop > scene.tca - half_s:
        text = (
            "The burn falls within this slow encounter, which the Pc takes as flown on one orbit "
            "throughout. Burn at least half an orbit before TCA, or screen the new path."
        )
        doubts.append(Caveat("burn-within-encounter", text, doubt=True))
    if burn.dv_mps > scene.greatest_dv_mps and burn.start < scene.tca:
        text = (
            f"A burn above {scene.greatest_dv_mps:.0f} m/s is no longer a small change of this "
            "orbit, so its effect is only approximate."
        )
        doubts.append(Caveat("burn-too-large", text, doubt=True))
    return doubts


def burn_caveats(threat: ConjunctionToAvoid, scene: Scene, start: float) -> list[Caveat]:
    """What the answer leaves out, for any burn that begins at `start`."""
    primary, caveats = threat.conjunction.primary, []
    if not known_size(primary):
        text = "The satellite has no covariance, so the burn's execution error is not in the Pc."
        caveats.append(Caveat("execution-error-omitted", text))
    if scene.repaired:
        text = "A covariance was not positive definite and was repaired before the burn."
        caveats.append(Caveat("covariance-repaired", text))
    lead_s, perigee_m = scene.tca - start, orbit_shape(primary.state).perigee_m
    if scene.with_drag:
        caveats += threat.area_to_mass.filled(FULL_FORCES, "satellite")[2]
    if lead_s > 0.5 * DAY_S and perigee_m < _LOW_PERIGEE_M:
        text = (
            "In so low an orbit a burn also changes the drag, which is poorly known: "
            "the satellite may move some per cent more or less than shown."
        )
        caveats.append(Caveat("burn-changes-drag", text))
    if lead_s > _LONG_LEAD_S:
        text = "Over a week before TCA, the burn's place on the orbit is poorly known."
        caveats.append(Caveat("burn-long-lead", text))
    return caveats
