"""A burn as an OPM, and the path after it as an OEM."""

import numpy as np

from pcdesk.desk.dossier import Dossier
from pcdesk.desk.plans import NOT_SCREENED, burn_text
from pcdesk.engine.maneuver.export import body_before, burned_path
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.formats.message import Maneuver, OrbitMessage
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.opm import write_opm


def burn_opm(dossier: Dossier, burn: Burn) -> str:
    conjunction, satellite = dossier.conjunction, dossier.assessment.findings.primary
    assert conjunction is not None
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
        body=body_before(
            conjunction, burn, forces=dossier.outlook.settings.forces, area_to_mass=dossier.areas[0]
        ),
        maneuvers=(maneuver,),
    )
    origin = "The state is the conjunction's, carried back to ignition. Use your own orbit to fly."
    return write_opm(orbit, comments=[origin, NOT_SCREENED])


def burn_oem(dossier: Dossier, burn: Burn, model: BurnModel) -> str:
    """From an hour before the burn to a day after TCA."""
    conjunction, satellite = dossier.conjunction, dossier.assessment.findings.primary
    assert conjunction is not None
    start, stop = burn.start - HOUR_S, max(conjunction.tca, burn.stop) + DAY_S
    path = burned_path(
        conjunction,
        burn,
        model,
        name=satellite.name,
        designator=satellite.designator,
        start=start,
        stop=stop,
        forces=dossier.outlook.settings.forces,
        area_to_mass=dossier.areas[0],
    )
    what = f"Trial burn: {burn_text(burn, conjunction.tca)}".replace("Δv", "delta-v")
    return write_oem(path, comments=[what, NOT_SCREENED, *path.warnings])
