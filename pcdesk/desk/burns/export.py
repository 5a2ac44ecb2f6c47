"""A burn as an OPM, and the path after it as an OEM or an OCM."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.burns.plan import NOT_SCREENED, BurnStudy, burn_text
from pcdesk.desk.burns.satellite import SatelliteFacts, satellite_facts
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.maneuver.export import body_before, burned_path
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.formats.message import Maneuver, OrbitMessage
from pcdesk.formats.ocm.write import OcmDetails, ocm_caveats, write_ocm
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.writing.frame_choice import (
    DEFAULT_FRAME,
    ephemeris_orientation,
    orientation_caveats,
)
from pcdesk.formats.writing.headers import caveat_comments
from pcdesk.formats.writing.opm import write_opm
from pcdesk.formats.writing.plain_text import ascii_name
from pcdesk.store.database import Database

_ASSUMED_MASS_KG = 100.0
_IMPULSE_S = 220.0  # the specific impulse of a small hydrazine thruster
_STANDARD_GRAVITY_MPS2 = 9.80665
_MASS_ASSUMED = Caveat(
    "mass-assumed",
    f"The satellite's mass is not known, so the OPM states {_ASSUMED_MASS_KG:g} kg. The Δv does "
    "not depend on it. Enter the mass in the satellite's settings, or give --mass.",
)
_OPM_COMMENTS = (
    "The state is the conjunction's, carried back to ignition. Use your own orbit to fly.",
    f"The loss of mass assumes a specific impulse of {_IMPULSE_S:g} s.",
)


class BurnFile(NamedTuple):
    text: str
    caveats: tuple[Caveat, ...]  # of the file itself, for the operator who exports it


@dataclass(frozen=True)
class BurnExport:
    """The files of the burn that a study shows."""

    database: Database
    planner: BurnPlanner
    study: BurnStudy
    frame: str = DEFAULT_FRAME
    tracss: bool = False
    catalogue_number: str = ""

    def file(self, kind: str) -> BurnFile:
        return {"opm": self._opm, "oem": self._oem, "ocm": self._ocm}[kind]()

    @property
    def _burn(self) -> Burn:
        assert self.study.outcome is not None
        return self.study.plan.model.flown(self.study.outcome.burn)

    @cached_property
    def _satellite(self) -> SatelliteFacts:
        return satellite_facts(self.database, self.planner.assessment, self.planner.settings)

    @cached_property
    def _path(self) -> Ephemeris:
        """It runs from an hour before the burn to a day after TCA."""
        burn, satellite, avoided = self._burn, self._satellite, self.planner.affected.own[0]
        path = burned_path(
            avoided.conjunction,
            burn,
            self.study.plan.model,
            name=satellite.name,
            designator=satellite.designator,
            start=burn.start - HOUR_S,
            stop=max(avoided.conjunction.tca, burn.stop) + DAY_S,
            forces=self.planner.settings.forces,
            area_to_mass=avoided.area_to_mass,
        )
        return replace(path, earth_fixed=satellite.earth_fixed, mass_kg=satellite.mass_kg)

    def _opm(self) -> BurnFile:
        burn, satellite, avoided = self._burn, self._satellite, self.planner.affected.own[0]
        forces, mass_kg = self.planner.settings.forces, satellite.mass_kg or _ASSUMED_MASS_KG
        maneuver = Maneuver(
            ignition=burn.start,
            duration_s=burn.duration_s,
            frame="RTN",
            dv_mps=np.array(burn.dv_rtn_mps),
            delta_mass_kg=mass_kg
            * math.expm1(-burn.dv_mps / (_IMPULSE_S * _STANDARD_GRAVITY_MPS2)),
        )
        body = body_before(
            avoided.conjunction, burn, forces=forces, area_to_mass=avoided.area_to_mass
        )
        orbit = OrbitMessage(
            name=satellite.name,
            designator=satellite.designator,
            epoch=burn.start,
            body=body,
            mass_kg=mass_kg,
            maneuvers=(maneuver,) if burn.dv_mps else (),
            originator=self.planner.settings.contact.originator,
            earth_fixed=satellite.earth_fixed,
        )
        assumed = () if satellite.mass_kg else (_MASS_ASSUMED,)
        text = write_opm(orbit, [*_OPM_COMMENTS, *self._comments(assumed)], self.frame)
        turned = orientation_caveats(
            orbit.earth_fixed, self.frame, np.array([burn.start]), body.state
        )
        return BurnFile(text, (NOT_SCREENED, *assumed, *turned))

    def _oem(self) -> BurnFile:
        path = replace(self._path, originator=self.planner.settings.contact.originator)
        text = write_oem(path, self._comments(path.caveats), self.frame)
        return BurnFile(text, (NOT_SCREENED, *ephemeris_orientation(path, self.frame)))

    def _ocm(self) -> BurnFile:
        path, satellite = self._path, self._satellite
        details = OcmDetails(
            tracss=self.tracss,
            contact=self.planner.settings.contact,
            catalogue_number=self.catalogue_number,
            international_designator=satellite.international_designator,
            radius_m=satellite.radius_m,
            burn=self._burn,
        )
        text = write_ocm(path, self._comments(path.caveats), self.frame, details)
        caveats = (*ephemeris_orientation(path, self.frame), *ocm_caveats(path, details))
        return BurnFile(text, (NOT_SCREENED, *caveats))

    def _comments(self, of_file: tuple[Caveat, ...]) -> list[str]:
        """A file travels without its event, so it carries the event's doubts and the burn's."""
        assessment, tca = self.planner.assessment, self.planner.affected.own[0].conjunction.tca
        known = (*event_caveats(assessment), *self.study.outcome_caveats)
        caveats = distinct([NOT_SCREENED], (caveat for caveat in known if caveat.doubt), of_file)
        texts = [f"Trial burn: {burn_text(self._burn, tca)}", *caveat_comments(caveats)]
        for designator, name in (assessment.results.primary, assessment.results.secondary):
            texts = [text.replace(name, ascii_name(name, designator)) for text in texts]
        return texts
