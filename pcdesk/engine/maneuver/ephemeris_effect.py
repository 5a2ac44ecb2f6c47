"""What one burn does to the risk between two ephemerides, over all the time that they share."""

import math
from collections.abc import Iterator

from pcdesk.engine.arrays import Triple
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.ephemeris.body_shape import Shape
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.interpolation.interpolator import body_at
from pcdesk.engine.ephemeris.result import EphPc, riskiest_first
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.burn import AFTER_TCA, not_computed, reach_caveats
from pcdesk.engine.maneuver.burned_ephemeris import burned_ephemeris
from pcdesk.engine.maneuver.flight import ReEntry
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.re_entry import RE_ENTERS, re_enters
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.pc_result import Method

_FORCES = ForceModel()
# Doubts about the file's own lines, which the lines added at the burn may hide.
_OF_OUR_LINES = ("covariance-extrapolated", "covariance-repaired", "covariance-unusable")


def ephemeris_effect(
    name: str,
    ours: Ephemeris,
    other: Ephemeris,
    before: EphPc,
    hbr_m: float,
    burn: Burn,
    model: BurnModel,
    *,
    shape: Shape | None = None,
    forces: ForceModel = _FORCES,
) -> BurnEffect:
    """Eph-Pc before and after the burn. The geometry is that of the riskiest encounter after it.

    `before` is the result for `ours` against `other`. If the effect cannot be computed, `pc_after`
    is None, a doubt says why, and the distances after the burn are NaN.
    """
    burn, unburned = model.flown(burn), _riskiest(before, ours, other)
    try:
        if re_enters(unburned.primary.state, unburned.tca, burn):
            return _without_pc(name, before, unburned, RE_ENTERS)
        burned = burned_ephemeris(ours, burn, model, forces=forces)
        after = before if burned is ours else ephemeris_pc(burned, other, hbr_m, shape=shape)
        if not after.encounters:
            raise UnusableValue(after.reason or "The ephemerides share no time.")
        encounter = riskiest_first(after.encounters)[0]
        displacement = _displacement(ours, encounter.conjunction)
    except ReEntry:
        return _without_pc(name, before, unburned, RE_ENTERS)
    except UnusableValue as error:
        return _without_pc(name, before, unburned, not_computed(error))
    kept = [each for each in before.caveats if each.code in _OF_OUR_LINES]
    caveats = distinct(after.caveats, kept, _burn_caveats(unburned, burn))
    if after.pc_max is None and not any(each.doubt for each in caveats):
        caveats = (not_computed(UnusableValue(after.reason)), *caveats)
    return BurnEffect(
        name=name,
        pc_before=before.pc_max,
        pc_after=after.pc_max,
        method_after=None if after.pc_max is None else Method.EPH_PC,
        miss_distance_m=encounter.miss_distance_m,
        displacement_rtn_m=displacement,
        doubtful=after.pc_max is None or after.doubtful or any(each.doubt for each in kept),
        conjunction=encounter.conjunction,
        caveats=caveats,
    )


def _riskiest(result: EphPc, ours: Ephemeris, other: Ephemeris) -> Conjunction:
    """Files that share no time have no encounter, so their first states stand in for one."""
    if result.encounters:
        return riskiest_first(result.encounters)[0].conjunction
    primary, secondary = (
        Body(state=each.segments[0].states[0], cov=None) for each in (ours, other)
    )
    return Conjunction(tca=float(ours.segments[0].times[0]), primary=primary, secondary=secondary)


def _displacement(ours: Ephemeris, after: Conjunction) -> Triple:
    unburned = body_at(ours, after.tca).state
    radial, along, normal = (rtn_axes(unburned) @ (after.primary.state - unburned)[:3]).tolist()
    return radial, along, normal


def _burn_caveats(unburned: Conjunction, burn: Burn) -> Iterator[Caveat]:
    if burn.dv_mps and burn.start >= unburned.tca:
        yield AFTER_TCA
    elif burn.dv_mps:
        yield from reach_caveats(unburned, burn.start)


def _without_pc(name: str, before: EphPc, unburned: Conjunction, why: Caveat) -> BurnEffect:
    return BurnEffect(
        name=name,
        pc_before=before.pc_max,
        pc_after=None,
        method_after=None,
        miss_distance_m=math.nan,
        displacement_rtn_m=(math.nan, math.nan, math.nan),
        doubtful=True,
        conjunction=unburned,
        caveats=(why,),
    )
