"""The satellite before a burn and its path after it, on the full force model: for export."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.covariance import repair
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import require
from pcdesk.engine.maneuver.flight import (
    flight_over,
    flow_of,
    forces_text,
    kicked,
    pushes_of,
    segment_of,
)
from pcdesk.engine.maneuver.lines import even_times, export_step_s
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.prepared_conjunction import known_rows
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass, ForceModel

_FORCES = ForceModel()


def body_before(
    conjunction: Conjunction,
    burn: Burn,
    *,
    forces: ForceModel = _FORCES,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
) -> Body:
    """The primary at ignition, `burn.start`. It has a covariance if the message's is 6×6."""
    ignition_s = burn.start - conjunction.tca
    flight, _ = flight_over(conjunction.tca, np.array([ignition_s]), forces, area_to_mass)
    flow = flight.coast(flow_of(conjunction.primary), 0.0, np.array([ignition_s]))[0]
    full = known_rows(conjunction.primary) == 6
    return Body(state=flow[0], cov=flow[1:].T @ flow[1:] if full else None)


def burned_path(
    conjunction: Conjunction,
    burn: Burn,
    model: BurnModel,
    *,
    name: str,
    designator: str,
    start: float,
    stop: float,
    forces: ForceModel = _FORCES,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
) -> Ephemeris:
    """The primary from `start` to `stop`, in segments that meet where the burn starts and ends."""
    require(stop - start >= 1.0, "A path must stop at least a second after it starts.")
    burn, tca, primary = model.flown(burn), conjunction.tca, conjunction.primary
    marks = np.array([start, burn.start, burn.stop, stop])
    flight, defaults = flight_over(tca, marks - tca, forces, area_to_mass)
    step_s = export_step_s(primary.state)
    lines = [even_times(a, b, step_s) for a, b in pairwise(np.clip(marks, start, stop).tolist())]
    pushes = pushes_of(burn, model, 10)
    before = flight.coast(flow_of(primary), 0.0, marks[1:2] - tca)[0]
    if burn.duration_s:
        times_s = np.concatenate([[burn.start], lines[1], [burn.stop]]) - tca
        during = flight.thrust(before, times_s, pushes / burn.duration_s)
    else:
        during = np.array([before, kicked(before, pushes)])
    arcs = (
        flight.coast(before, burn.start - tca, lines[0] - tca),
        during[1:-1],
        flight.coast(during[-1], burn.stop - tca, lines[2] - tca),
    )
    full = known_rows(primary) == 6
    segments = [segment_of(t, flows, full) for t, flows in zip(lines, arcs, strict=True) if len(t)]
    inside = start <= burn.start and burn.stop <= stop
    caveats = (_dynamics(forces), *defaults, *_caveats(primary, inside=inside))
    return Ephemeris(name=name, designator=designator, segments=tuple(segments), caveats=caveats)


def _dynamics(forces: ForceModel) -> Caveat:
    return Caveat(
        "path-from-message",
        f"This path is the message's state at TCA, flown with {forces_text(forces)}. Days from TCA "
        "it may be kilometres off, or more in low orbit: your own orbit determination is better.",
    )


def _caveats(primary: Body, *, inside: bool) -> Iterator[Caveat]:
    if primary.cov is None or known_rows(primary) < 6:
        text = "The path has no covariance, because the message gives no full 6×6 one."
        yield Caveat("path-without-covariance", text)
    else:
        yield Caveat(
            "path-omits-force-error",
            "Its covariance is the message's at TCA carried along, with the burn's execution "
            "error. It does not include the error of the forces.",
        )
        if repair(primary.cov)[1]:
            text = "The message's covariance was not positive definite and was repaired."
            yield Caveat("covariance-repaired", text)
    if not inside:
        yield Caveat("path-misses-burn", "The path's times do not cover the whole burn.")
