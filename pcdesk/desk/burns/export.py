"""A burn as an OPM, and the path after it as an OEM or an OCM."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.burns.exported_path import ExportedPath, exported_path
from pcdesk.desk.burns.plan import NOT_SCREENED, BurnStudy
from pcdesk.desk.burns.satellite import SatelliteFacts, satellite_facts
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.desk.policy.texts import burn_text
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.formats.message import Maneuver, OrbitMessage
from pcdesk.formats.ocm.write import OcmDetails, ocm_caveats, write_ocm
from pcdesk.formats.oem.trial import TRIAL_PATH
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.writing.frame_choice import (
    DEFAULT_FRAME,
    ephemeris_orientation,
    orientation_caveats,
)
from pcdesk.formats.writing.headers import caveat_comments
from pcdesk.formats.writing.opm import write_opm
from pcdesk.formats.writing.plain_text import ascii_name
from pcdesk.formats.writing.sds_name import special_name
from pcdesk.store.database import Database

_ASSUMED_MASS_KG = 100.0
_IMPULSE_S = 220.0  # the specific impulse of a small hydrazine thruster
_STANDARD_GRAVITY_MPS2 = 9.80665
_MASS_ASSUMED = Caveat(
    "mass-assumed",
    f"The satellite's mass is not known, so the OPM states {_ASSUMED_MASS_KG:g} kg. The Δv does "
    "not depend on it. Enter the mass in the satellite's settings, or give --mass.",
)
_IMPULSE_ASSUMED = f"The loss of mass assumes a specific impulse of {_IMPULSE_S:g} s."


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
    burn_id: str = ""  # of an adopted burn; a trial has none

    def file(self, kind: str) -> BurnFile:
        return {"opm": self._opm, "oem": self._oem, "ocm": self._ocm}[kind]()

    def sds_name(self) -> str:
        """19 SDS's name for the OEM. Raises UnusableValue without a catalogue number."""
        satellite = self._satellite
        number = self.catalogue_number or self.planner.assessment.satellite
        return special_name(number, satellite.name, self._source.start, self.burn_id or "TRIAL")

    @property
    def _burn(self) -> Burn:
        assert self.study.outcome is not None
        return self.study.plan.model.flown(self.study.outcome.burn)

    @cached_property
    def _source(self) -> ExportedPath:
        return exported_path(self.database, self.planner, self._burn, self.study.plan.model)

    @cached_property
    def _satellite(self) -> SatelliteFacts:
        planner, source = self.planner, self._source.own.ephemeris
        return satellite_facts(self.database, planner.assessment, planner.settings, source)

    @cached_property
    def _path(self) -> Ephemeris:
        satellite = self._satellite
        return replace(
            self._source.after_burn(),
            name=satellite.name,
            designator=satellite.designator,
            originator=self.planner.settings.contact.originator,
            earth_fixed=satellite.earth_fixed,
            mass_kg=satellite.mass_kg,
        )

    @property
    def _trial_path(self) -> Ephemeris:
        """Even an adopted burn may not be flown, so its path must never pass for the real one."""
        return replace(self._path, caveats=(TRIAL_PATH,))

    def _opm(self) -> BurnFile:
        burn, satellite = self._burn, self._satellite
        mass_kg = satellite.mass_kg or _ASSUMED_MASS_KG
        maneuver = Maneuver(
            ignition=burn.start,
            duration_s=burn.duration_s,
            frame="RTN",
            dv_mps=np.array(burn.dv_rtn_mps),
            delta_mass_kg=mass_kg
            * math.expm1(-burn.dv_mps / (_IMPULSE_S * _STANDARD_GRAVITY_MPS2)),
        )
        body, of_source = self._source.at_ignition()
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
        caveats = of_source if satellite.mass_kg else (*of_source, _MASS_ASSUMED)
        text = write_opm(orbit, [*self._comments(caveats), _IMPULSE_ASSUMED], self.frame)
        turned = orientation_caveats(
            orbit.earth_fixed, self.frame, np.array([burn.start]), body.state
        )
        return BurnFile(text, (NOT_SCREENED, *caveats, *turned))

    def _oem(self) -> BurnFile:
        path = self._path
        text = write_oem(self._trial_path, self._comments(path.caveats), self.frame)
        turned = ephemeris_orientation(path, self.frame)
        return BurnFile(text, (NOT_SCREENED, *path.caveats, *turned))

    def _ocm(self) -> BurnFile:
        path, satellite = self._path, self._satellite
        details = OcmDetails(
            tracss=self.tracss,
            contact=self.planner.settings.contact,
            catalogue_number=self.catalogue_number,
            international_designator=satellite.international_designator,
            radius_m=satellite.radius_m,
            burn=self._burn,
            burn_id=self.burn_id,
        )
        text = write_ocm(self._trial_path, self._comments(path.caveats), self.frame, details)
        caveats = (*ephemeris_orientation(path, self.frame), *ocm_caveats(path, details))
        return BurnFile(text, (NOT_SCREENED, *path.caveats, *caveats))

    def _comments(self, of_file: tuple[Caveat, ...]) -> list[str]:
        """A file travels without its event, so it carries the event's doubts and the burn's."""
        assessment, tca = self.planner.assessment, self.planner.affected.own[0].conjunction.tca
        known = (*event_caveats(assessment), *self.study.outcome_caveats)
        caveats = distinct([NOT_SCREENED], (caveat for caveat in known if caveat.doubt), of_file)
        which = f"Adopted burn {self.burn_id}" if self.burn_id else "Trial burn"
        texts = [f"{which}: {burn_text(self._burn, tca)}", *caveat_comments(caveats)]
        for designator, name in (assessment.results.primary, assessment.results.secondary):
            texts = [text.replace(name, ascii_name(name, designator)) for text in texts]
        return texts
