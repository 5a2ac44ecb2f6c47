"""What one burn does to one conjunction."""

import math
from collections.abc import Sequence

import numpy as np

from pcdesk.engine.arrays import Triple
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.moved_risk import moved_risk
from pcdesk.engine.maneuver.plan import Burn, BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.prepared_conjunction import (
    FULL_FORCES,
    PreparedConjunction,
    burned_orbits,
    corrected_by_flight,
    known_rows,
    prepare_for_burns,
)
from pcdesk.engine.maneuver.re_entry import RE_ENTERS, re_enters
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.pc_result import PcResult
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.probability import collision_probability

AFTER_TCA = Caveat("burn-after-tca", "The burn comes after TCA, so this conjunction is as it was.")
_LOW_PERIGEE_M = 350e3
_LONG_LEAD_S = 7.0 * DAY_S


def apply_burn(
    conjunction: Conjunction, burn: Burn, model: BurnModel, area_to_mass: AreaToMass = UNKNOWN_AREA
) -> Conjunction:
    """The conjunction after the burn, at its new closest approach, with the execution error.

    A burn without a duration takes that of `model`. Only the part before TCA counts. A covariance
    or velocity covariance that is missing stays so. Raises UnusableValue if an orbit cannot be
    followed.
    """
    burn = model.flown(burn)
    if not _acts(burn, conjunction):
        return conjunction
    prepared = prepare_for_burns(conjunction, burn.start, area_to_mass, across=burn.across)
    return _burned_conjunction(conjunction, prepared, burn, model, area_to_mass)[0]


def burn_effect(
    to_avoid: ConjunctionToAvoid, burn: Burn, model: BurnModel, progress: Progress | None = None
) -> BurnEffect:
    """The risk before and after the burn, each by the cheapest method that is valid.

    If an orbit cannot be followed or the satellite re-enters, `pc_after` is None and the distances
    after the burn are NaN.
    """
    conjunction, burn = to_avoid.conjunction, model.flown(burn)
    before = collision_probability(conjunction, to_avoid.hbr_m)
    if not burn.dv_mps:
        return _effect(to_avoid, before, before, conjunction)
    try:
        if re_enters(conjunction.primary.state, conjunction.tca, burn):
            return _without_pc(to_avoid, before, RE_ENTERS)
        prepared = prepare_for_burns(
            conjunction, burn.start, to_avoid.area_to_mass, across=burn.across
        )
        if _acts(burn, conjunction):
            return _acting_effect(to_avoid, before, prepared, burn, model, progress or Progress())
    except UnusableValue as error:
        return _without_pc(to_avoid, before, not_computed(error))
    doubts = _doubts(prepared, burn, prepared.half_duration_s(to_avoid.hbr_m))
    return _effect(to_avoid, before, before, conjunction, caveats=[*doubts, AFTER_TCA])


def not_computed(error: UnusableValue) -> Caveat:
    text = f"The burn's effect could not be computed. {error}"
    return Caveat("burn-not-computed", text, doubt=True)


def _without_pc(to_avoid: ConjunctionToAvoid, before: PcResult, why: Caveat) -> BurnEffect:
    after = PcResult(pc=None, caveats=(why,))
    return _effect(to_avoid, before, after, to_avoid.conjunction, (math.nan, math.nan, math.nan))


def _acts(burn: Burn, conjunction: Conjunction) -> bool:
    return burn.dv_mps > 0.0 and burn.start < conjunction.tca


def _burned_conjunction(
    conjunction: Conjunction,
    prepared: PreparedConjunction,
    burn: Burn,
    model: BurnModel,
    area_to_mass: AreaToMass,
) -> tuple[Conjunction, Triple]:
    """Also returns the satellite's displacement in RTN at the old TCA."""
    orbits, turn = prepared.orbits, prepared.rotation
    if _mostly_across(burn) and not burn.duration_s:
        orbits = corrected_by_flight(prepared, burn, area_to_mass)
    t_s, duration_s = burn.time - prepared.tca, float(burn.duration_s)
    dv = np.array(burn.dv_rtn_mps, dtype=float)
    burned = burned_orbits(orbits, prepared.table, t_s, duration_s, dv, model.execution_error)
    if math.isnan(burned.shift_s):
        raise UnusableValue("The burn is too large to be treated as a small change of orbit.")
    states, covs = burned.states @ turn, turn.T @ burned.covs @ turn
    error_maps = turn.T @ burned.error_maps @ turn
    primary, secondary = (
        Body(
            state=states[j],
            cov=None if body.cov is None else covs[j],
            drag_error=None if body.drag_error is None else error_maps[j] @ body.drag_error,
        )
        for j, body in enumerate((conjunction.primary, conjunction.secondary))
    )
    unburned, displaced = orbits.states[0], np.empty(6)
    to_state(burned.elements[0], 0.0, displaced)
    radial, along, normal = (rtn_axes(unburned) @ (displaced - unburned)[:3]).tolist()
    after = Conjunction(tca=prepared.tca + burned.shift_s, primary=primary, secondary=secondary)
    return after, (radial, along, normal)


def _acting_effect(
    to_avoid: ConjunctionToAvoid,
    before: PcResult,
    prepared: PreparedConjunction,
    burn: Burn,
    model: BurnModel,
    progress: Progress,
) -> BurnEffect:
    conjunction, displacement = _burned_conjunction(
        to_avoid.conjunction, prepared, burn, model, to_avoid.area_to_mass
    )
    after = collision_probability(conjunction, to_avoid.hbr_m)
    half_s = prepared.half_duration_s(to_avoid.hbr_m)
    caveats = _doubts(prepared, burn, half_s) + burn_caveats(to_avoid, prepared, burn.start)
    # The uncertainty of the drag acts like a pointing error of a few hundredths of a degree.
    early = prepared.tca - burn.time > 0.25 * DAY_S
    if early and _mostly_across(burn) and model.pointing_error_deg < 0.1:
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
            moved_risk(
                to_avoid, conjunction, burn, after.pc, lingering=lingering, progress=progress
            )
        )
    return _effect(to_avoid, before, after, conjunction, displacement, caveats)


def _mostly_across(burn: Burn) -> bool:
    return abs(burn.dv_rtn_mps[1]) < 0.1 * burn.dv_mps


def _effect(
    to_avoid: ConjunctionToAvoid,
    before: PcResult,
    after: PcResult,
    conjunction: Conjunction,
    displacement_rtn_m: Triple = (0.0, 0.0, 0.0),
    caveats: Sequence[Caveat] = (),
) -> BurnEffect:
    doubts = [caveat for caveat in caveats if caveat.doubt]
    return BurnEffect(
        name=to_avoid.name,
        pc_before=before.pc,
        pc_after=after.pc,
        method_after=after.method,
        miss_distance_m=math.nan if after.miss_distance_m is None else after.miss_distance_m,
        displacement_rtn_m=displacement_rtn_m,
        doubtful=after.pc is None or after.doubtful or bool(doubts),
        conjunction=conjunction,
        caveats=distinct(doubts, after.caveats, caveats),
    )


def _doubts(prepared: PreparedConjunction, burn: Burn, half_s: float) -> list[Caveat]:
    """Why the Pc after this burn cannot be relied on."""
    doubts = []
    if burn.start < prepared.tca < burn.stop:
        share = (prepared.tca - burn.start) / burn.duration_s
        text = f"The burn is still running at TCA: only the {share:.0%} flown by then is counted."
        doubts.append(Caveat("burn-running-at-tca", text, doubt=True))
    elif burn.start < prepared.tca + half_s and burn.stop > prepared.tca - half_s:
        text = (
            "The burn falls within this slow encounter, which the Pc takes as flown on one orbit "
            "throughout. Burn at least half an orbit before TCA, or screen the new path."
        )
        doubts.append(Caveat("burn-within-encounter", text, doubt=True))
    if burn.dv_mps > prepared.greatest_dv_mps and burn.start < prepared.tca:
        text = (
            f"A burn above {prepared.greatest_dv_mps:.0f} m/s is no longer a small change of this "
            "orbit, so its effect is only approximate."
        )
        doubts.append(Caveat("burn-too-large", text, doubt=True))
    return doubts


def burn_caveats(
    to_avoid: ConjunctionToAvoid, prepared: PreparedConjunction, start: float
) -> list[Caveat]:
    """What the answer leaves out, for any burn that begins at `start`."""
    caveats = reach_caveats(to_avoid.conjunction, start)
    if prepared.repaired:
        text = "A covariance was not positive definite and was repaired before the burn."
        caveats.append(Caveat("covariance-repaired", text))
    if prepared.with_drag:
        caveats += to_avoid.area_to_mass.filled(FULL_FORCES, "satellite")[2]
    return caveats


def reach_caveats(conjunction: Conjunction, start: float) -> list[Caveat]:
    """What no method knows of the effect at this conjunction of a burn that begins at `start`."""
    primary, caveats = conjunction.primary, []
    if not known_rows(primary):
        text = "The satellite has no covariance, so the burn's execution error is not in the Pc."
        caveats.append(Caveat("execution-error-omitted", text))
    lead_s, perigee_m = conjunction.tca - start, orbit_shape(primary.state).perigee_m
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
