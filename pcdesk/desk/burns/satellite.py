"""What an exported file says of the satellite that burns."""

from dataclasses import dataclass

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.from_ephemerides import ephemeris_in
from pcdesk.desk.events.stored_messages import StoredMessages, objects_of
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.frames import EARTH_FIXED
from pcdesk.formats.cdm.write import own_frame
from pcdesk.store import ephemerides, messages
from pcdesk.store.database import Database


@dataclass(frozen=True, slots=True, kw_only=True)
class SatelliteFacts:
    name: str
    designator: str
    international_designator: str
    mass_kg: float | None  # the setting, or else what its ephemeris or the event's file says
    radius_m: float | None  # the setting, or else the one that its ephemeris states
    earth_fixed: bool  # its state came in Earth-fixed axes


def satellite_facts(
    database: Database, assessment: Assessment, settings: Settings, source: Ephemeris | None
) -> SatelliteFacts:
    """`source` is the stored ephemeris that the exported path starts from, if there is one."""
    event, international, radius_m = assessment.event, "", None
    if event.ephemerides is not None:
        ephemeris = ephemeris_in(ephemerides.source(database, event.ephemerides.primary))
        mass_kg, earth_fixed = ephemeris.mass_kg, ephemeris.earth_fixed
        radius_m = ephemeris.sure_radius_m
    else:
        assert assessment.series is not None
        last = event.series()[assessment.series.id].entries[-1].id
        message = StoredMessages(messages.originals(database, [last]))[last]
        space_object = objects_of(message, assessment.satellite)[0]
        mass_kg, earth_fixed = space_object.amount("MASS"), own_frame(space_object) in EARTH_FIXED
        international = space_object.section.values.get("INTERNATIONAL_DESIGNATOR", "")
    if source is not None:
        mass_kg, earth_fixed = source.mass_kg or mass_kg, source.earth_fixed
        radius_m = source.sure_radius_m or radius_m
    own = settings.of(assessment.satellite)
    return SatelliteFacts(
        name=assessment.results.primary.name,
        designator=assessment.results.primary.designator,
        international_designator=international,
        mass_kg=own.mass_kg or (mass_kg if mass_kg and mass_kg > 0 else None),
        radius_m=own.radius_m or radius_m,
        earth_fixed=earth_fixed,
    )
