"""The conjunctions that a burn by an event's primary would change."""

from collections.abc import Iterator, Sequence

import numpy as np

from pcdesk.desk.assessment import Assessment
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.examine import Messages, objects_of, oriented
from pcdesk.desk.fleet import other_open_events
from pcdesk.desk.grouping import SAME_MINIMUM_S, Event, Series, series_of
from pcdesk.desk.objects import area_to_mass
from pcdesk.desk.words import time_text
from pcdesk.engine.ephemeris.result import riskiest_first
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.plan import ConjunctionToAvoid
from pcdesk.engine.orbit.forces.model import AreaToMass
from pcdesk.formats.message import Message
from pcdesk.store import messages
from pcdesk.store.database import Database

# Of the encounters between two ephemerides, the riskiest that a burn is planned against.
MOST_ENCOUNTERS = 12


def threats_for(
    database: Database, dossier: Dossier, others: Sequence[Assessment]
) -> tuple[list[ConjunctionToAvoid], list[ConjunctionToAvoid]]:
    """Those of this event, the one that sets its level first, and those of the other events."""
    event, satellite = dossier.assessment, dossier.assessment.designators[0]
    own = list(_threats_of(database, event, satellite))
    if not own:
        raise UnusableValue("This event has no states, so the effect of a burn cannot be computed.")
    rest = (_threats_of(database, one, satellite) for one in other_open_events(event, others))
    return own, [threat for threats in rest for threat in threats]


def other_series(
    dossier: Dossier, own: Sequence[ConjunctionToAvoid]
) -> Iterator[ConjunctionToAvoid]:
    """The same encounter by the other current sources. They are shown, and not added up."""
    last = {update.series: update for update in dossier.updates}
    taken = [threat.conjunction for threat in own]
    for series in dossier.assessment.findings.series:
        update = last.get(series.label)
        if series.current and update and update.conjunction and series.risk.radius:
            state = update.conjunction.secondary.state - update.conjunction.primary.state
            if not any(np.array_equal(state, c.secondary.state - c.primary.state) for c in taken):
                name = f"{dossier.assessment.title} by “{series.label}”"
                yield ConjunctionToAvoid(
                    name, update.conjunction, series.risk.radius.metres, own[0].area_to_mass
                )


def _threats_of(
    database: Database, event: Assessment, satellite: str
) -> Iterator[ConjunctionToAvoid]:
    radius, source, found = event.risk.radius, event.case.source, event.findings.ephemeris
    if radius is None:
        return
    if isinstance(source, Event):
        every = {series.label: series for series in series_of(source)}
        governing = every[event.series.label]
        # Other minima of a slow pair are other chances to collide; other sources are not.
        minima = (one for one in every.values() if one.parallel and one.current)
        chosen = [governing, *(one for one in minima if _other_minimum(one, governing))]
        read = Messages(messages.originals(database, [one.entries[-1].id for one in chosen]))
        for number, series in enumerate(chosen):
            message = read[series.entries[-1].id]
            conjunction = oriented(message, satellite)
            name = f"{event.title}, minimum {number + 1}" if number else event.title
            if conjunction is not None:
                yield ConjunctionToAvoid(
                    name, conjunction, radius.metres, _area(message, satellite)
                )
    elif found is not None:
        ahead = riskiest_first(one for one in found.encounters if one.tca >= event.as_of)
        ahead.sort(key=lambda one: one.tca != event.tca)
        approaches = {one.tca: one.conjunction for one in ahead}  # two peaks may share one
        for both in list(approaches.values())[:MOST_ENCOUNTERS]:
            name = f"{event.title} at {time_text(both.tca, seconds=False)}"
            both = both if event.designators[0] == satellite else both.swapped()
            yield ConjunctionToAvoid(name, both, radius.metres)


def _area(message: Message, satellite: str) -> AreaToMass:
    return area_to_mass(objects_of(message, satellite)[0])


def _other_minimum(series: Series, governing: Series) -> bool:
    one, other = series.entries[-1], governing.entries[-1]
    alike = (series.sources, one.originator) == (governing.sources, other.originator)
    return alike and abs(one.tca - other.tca) >= SAME_MINIMUM_S
