"""What `pcdesk eph` does."""

from dataclasses import replace

from pcdesk.desk.assess.from_ephemerides import pair_result
from pcdesk.desk.pc.encounter_caveats import settled_alone
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.settings import check_radius
from pcdesk.engine.ephemeris import eph_pc
from pcdesk.engine.ephemeris.mean_elements import ready_to_compare
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.message import Radius


def ephemeris_pc(primary: Ephemeris, secondary: Ephemeris, hbr_m: float) -> EphPc:
    """Every encounter between two ephemerides and their total risk, as `pcdesk eph` gives it.

    The default thresholds settle which caveats are doubts. An element set is flown over the
    other's span, and gives no Pc.
    """
    check_radius(hbr_m)
    primary, secondary = ready_to_compare(primary, secondary)
    result, thresholds = eph_pc.ephemeris_pc(primary, secondary, float(hbr_m)), Thresholds()
    encounters = (
        replace(each, single_caveats=settled_alone(each, thresholds)) for each in result.encounters
    )
    radius = Radius(metres=hbr_m, source="user")
    caveats = pair_result(primary, secondary, result, radius).caveats_at(thresholds)
    return replace(result, caveats=caveats, encounters=tuple(encounters))
