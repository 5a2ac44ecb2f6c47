"""A burn as an OPM, and the path after it as an OEM."""

import numpy as np

from pcdesk.desk.burns.plan import NOT_SCREENED, BurnStudy, burn_text
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.engine.maneuver.export import body_before, burned_path
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.formats.message import Maneuver, OrbitMessage
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.opm import write_opm


def burn_opm(planner: BurnPlanner, study: BurnStudy) -> str:
    assert study.outcome is not None
    burn = study.outcome.burn
    satellite, avoided = planner.assessment.results.primary, planner.affected.own[0]
    forces, area = planner.settings.forces, avoided.area_to_mass
    maneuver = Maneuver(
        ignition=burn.start,
        duration_s=burn.duration_s,
        frame="RTN",
        dv_mps=np.array(burn.dv_rtn_mps),
    )
    orbit = OrbitMessage(
        name=satellite.name,
        designator=satellite.designator,
        epoch=burn.start,
        body=body_before(avoided.conjunction, burn, forces=forces, area_to_mass=area),
        maneuvers=(maneuver,),
    )
    origin = "The state is the conjunction's, carried back to ignition. Use your own orbit to fly."
    return write_opm(orbit, comments=[origin, NOT_SCREENED.text])


def burn_oem(planner: BurnPlanner, study: BurnStudy) -> str:
    """The path runs from an hour before the burn to a day after TCA."""
    assert study.outcome is not None
    burn, model = study.outcome.burn, study.plan.model
    satellite, avoided = planner.assessment.results.primary, planner.affected.own[0]
    tca = avoided.conjunction.tca
    path = burned_path(
        avoided.conjunction,
        burn,
        model,
        name=satellite.name,
        designator=satellite.designator,
        start=burn.start - HOUR_S,
        stop=max(tca, burn.stop) + DAY_S,
        forces=planner.settings.forces,
        area_to_mass=avoided.area_to_mass,
    )
    what = f"Trial burn: {burn_text(burn, tca)}".replace("Δv", "delta-v")
    return write_oem(path, comments=[what, NOT_SCREENED.text, *path.warnings])


EXPORTS = {"opm": burn_opm, "oem": burn_oem}
