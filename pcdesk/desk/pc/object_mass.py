"""An object's mass: as given, as set, as its file states it, or else estimated from its message."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcdesk.desk.policy.settings import GREATEST_MASS_KG
from pcdesk.desk.policy.texts import number_text
from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.consequence import mass
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.formats.message import Message, SpaceObject

# Hall and Baars fitted small satellites, so their calibration is not used for a larger RCS.
_SMALL_RCS_M2 = 1.0
_RADIATION_ABOVE_M = 450e3
_PLACEHOLDER_VARIANCE = 100.0
_CALIBRATION_UNCONFIRMED = Caveat(
    "mass-calibration-unconfirmed",
    "The mass model was fitted on small box-shaped satellites, with hundreds of radar returns "
    "each. It is not confirmed that it holds for one message's AREA_PC.",
)


class RadarFacts(NamedTuple):
    """What one message gives to estimate a mass from."""

    rcs_m2: float
    ratio_m2_kg: float
    sigma_m2_kg: float = 0.0
    by_radiation: bool = False  # the ratio is Cr·A/m, and otherwise Cd·A/m


class MassFacts(NamedTuple):
    stated_kg: float | None = None
    radar: RadarFacts | None = None


class Mass(NamedTuple):
    values_kg: Array  # equally likely and in order; a single one unless it is estimated
    source: str
    caveats: tuple[Caveat, ...] = ()

    def quantile_kg(self, share: float) -> float:
        return float(self.values_kg[int(share * len(self.values_kg))])


def mass_facts(newest_first: Sequence[Message], accounts: Sequence[SpaceObject]) -> MassFacts:
    """`accounts` are the object's part of each message. The newest that has a fact gives it."""
    stated_kg, radar = None, None
    for message, space_object in zip(newest_first, accounts, strict=True):
        stated_kg = stated_kg or space_object.amount("MASS")
        radar = radar or _radar_facts(message, space_object)
    return MassFacts(stated_kg, radar)


def _radar_facts(message: Message, space_object: SpaceObject) -> RadarFacts | None:
    if (rcs_m2 := space_object.amount("AREA_PC")) is None:
        return None
    radiation, both = space_object.amount("CR_AREA_OVER_MASS"), message.conjunction
    if radiation and both and rcs_m2 <= _SMALL_RCS_M2:
        body = both.primary if space_object is message.primary else both.secondary
        if orbit_shape(body.state).perigee_m > _RADIATION_ABOVE_M:
            return RadarFacts(rcs_m2, radiation, by_radiation=True)
    if (drag := space_object.amount("CD_AREA_OVER_MASS")) is None:
        return None
    variance = space_object.amount("CDRG_DRG") or 0.0
    return RadarFacts(
        rcs_m2, drag, 0.0 if variance == _PLACEHOLDER_VARIANCE else math.sqrt(variance)
    )


def known_mass(given_kg: float | None, set_kg: float | None, facts: MassFacts) -> Mass | None:
    for kg, source in ((given_kg, "given"), (set_kg, "setting"), (facts.stated_kg, "file")):
        if kg is not None and 0 < kg <= GREATEST_MASS_KG:
            return Mass(np.array([kg], dtype=float), source)
    return None


def estimated_mass(radar: RadarFacts | None) -> Mass | None:
    """None too if the inputs are so odd that no object in orbit could be that heavy."""
    if radar is None:
        return None
    is_small = radar.rcs_m2 <= _SMALL_RCS_M2
    diameters_m = mass.likely_diameters_m(
        radar.rcs_m2, mass.POINTS if is_small else mass.TAIL_POINTS
    )
    inputs = diameters_m, radar.ratio_m2_kg, radar.sigma_m2_kg
    if not is_small:
        values_kg, source = mass.lechtenberg_masses_kg(*inputs), "Lechtenberg, by drag"
    elif radar.by_radiation:
        values_kg = mass.calibrated_masses_kg(*inputs, mass.BY_RADIATION)
        source = "Hall and Baars, by radiation pressure"
    else:
        values_kg = mass.calibrated_masses_kg(*inputs, mass.BY_DRAG)
        source = "Hall and Baars, by drag"
    estimate = Mass(np.sort(values_kg), source)
    if not estimate.quantile_kg(0.5) <= GREATEST_MASS_KG:
        return None
    estimated = Caveat(
        "mass-estimated",
        f"The other object's mass is estimated ({source}). Its AREA_PC, "
        f"{number_text(radar.rcs_m2)} m², is taken as a median radar cross-section at 2000 MHz. "
        "CSpOC's is a radar cross-section, but another provider's may be a physical area.",
    )
    if is_small:
        return estimate._replace(caveats=(estimated, _CALIBRATION_UNCONFIRMED))
    uncalibrated = Caveat(
        "mass-uncalibrated",
        "The range of the mass leaves out the error of the model itself. To err on the heavy "
        f"side, CARA takes its 99.9% quantile, {rough_text(estimate.quantile_kg(0.999))} kg.",
    )
    return estimate._replace(caveats=(estimated, uncalibrated))


def rough_text(value: float) -> str:
    """An estimate deserves two digits."""
    return number_text(float(f"{value:.2g}"), 2)
