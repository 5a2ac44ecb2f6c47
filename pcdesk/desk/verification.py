"""A second opinion by sampling: for an event, a message, or two orbits from before they meet."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pcdesk.desk.assessment import subject_of
from pcdesk.desk.cases import VERIFICATION, Verification
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.objects import area_to_mass
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.interpolate import body_at
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass
from pcdesk.engine.orbit.time import format_time, now
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import SamplingProblem, from_conjunction, from_epochs
from pcdesk.engine.sampling.result import Estimate
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import walk
from pcdesk.formats.message import Message, OrbitMessage
from pcdesk.formats.read import read_source
from pcdesk.store import codec, records
from pcdesk.store.database import Database
from pcdesk.store.record_formats import SAMPLING


@dataclass(frozen=True, slots=True, kw_only=True)
class Start:
    """One object's orbit at some time before the encounter."""

    body: Body
    epoch: float
    area: AreaToMass = UNKNOWN_AREA
    stop: float | None = None  # where its ephemeris ends
    earth_fixed: bool = False
    warnings: tuple[str, ...] = ()


def verify(
    database: Database,
    dossier: Dossier,
    options: SamplingOptions,
    progress: Progress | None = None,
    runner: Runner = run_serially,
    on_update: Callable[[Estimate], None] | None = None,
) -> Verification:
    """Sample the event, and store the result with it."""
    assessment = dossier.assessment
    if dossier.conjunction is None or assessment.risk.radius is None:
        raise UnusableValue("This event has no states, so it cannot be sampled.")
    hbr_m = assessment.risk.radius.metres
    areas = dossier.areas
    problem = from_conjunction(dossier.conjunction, hbr_m, area_to_mass=areas)
    estimate = estimate_pc(problem, options, progress=progress, runner=runner, on_update=on_update)
    if dossier.last is None:
        scope = "Only the encounter that the list counts down to was sampled, and as a sphere."
        estimate = replace(
            estimate, caveats=(*estimate.caveats, Caveat("one-encounter-sampled", scope))
        )
    subject = subject_of(assessment.case, assessment.series)
    done = Verification(at=now(), subject=subject, hbr_m=hbr_m, estimate=estimate)
    anchor = assessment.case.anchor
    records.put_notes(
        database, VERIFICATION, [(anchor.pair, anchor.first_tca, codec.encode(done, SAMPLING))]
    )
    return done


def message_problem(message: Message, hbr_m: float) -> SamplingProblem:
    if message.conjunction is None:
        raise UnusableValue("The message has no states, so it cannot be sampled.")
    areas = area_to_mass(message.primary), area_to_mass(message.secondary)
    return from_conjunction(message.conjunction, hbr_m, area_to_mass=areas)


def orbits_problem(
    first: Start, second: Start, hbr_m: float, window: tuple[float, float] | None = None
) -> tuple[SamplingProblem, tuple[str, ...]]:
    """The problem, and what was assumed in setting it up."""
    stops = [start.stop for start in (first, second) if start.stop is not None]
    if window is None and stops:
        window = max(first.epoch, second.epoch), min(stops)
    warnings = (*first.warnings, *second.warnings)
    if first.earth_fixed != second.earth_fixed:
        warnings += (
            "One orbit is Earth-fixed and the other inertial. Without Earth-orientation data "
            "they can be 500 m off from each other.",
        )
    problem = from_epochs(
        first.body,
        first.epoch,
        second.body,
        second.epoch,
        hbr_m,
        window=window,
        area_to_mass=(first.area, second.area),
    )
    return problem, warnings


def start_from(path: Path, epoch: float | None = None) -> Start:
    """An OPM's state, or an OEM's line nearest to `epoch`: by default, its first covariance."""
    source = next(walk([path]), InputError(str(path), None, "there is no file here"))
    if isinstance(source, InputError):
        raise source
    contents = read_source(source)
    if contents.orbit is not None:
        return _from_orbit(contents.orbit)
    if contents.ephemeris is not None:
        return _from_ephemeris(source.name, contents.ephemeris, epoch)
    raise next(iter(contents.errors), InputError(source.name, None, "this is not an OPM or an OEM"))


def _from_orbit(orbit: OrbitMessage) -> Start:
    def ratio(coefficient: float | None, area_m2: float | None) -> float | None:
        if coefficient is None or area_m2 is None or not orbit.mass_kg:
            return None
        return coefficient * area_m2 / orbit.mass_kg

    burns = (f"The burns in the OPM of {orbit.name} are not flown.",) if orbit.maneuvers else ()
    return Start(
        body=orbit.body,
        epoch=orbit.epoch,
        area=AreaToMass(
            drag_m2_kg=ratio(orbit.drag_coefficient, orbit.drag_area_m2),
            radiation_m2_kg=ratio(orbit.radiation_coefficient, orbit.radiation_area_m2),
        ),
        earth_fixed=orbit.earth_fixed,
        warnings=(*orbit.warnings, *burns),
    )


def _from_ephemeris(name: str, ephemeris: Ephemeris, epoch: float | None) -> Start:
    times = np.concatenate(
        [
            part.cov_times[
                (part.cov_times >= part.usable_start) & (part.cov_times <= part.usable_stop)
            ]
            for part in ephemeris.segments
        ]
    )
    if not len(times):
        raise InputError(name, None, "the ephemeris has no covariance, so it cannot be sampled")
    chosen = float(times[0] if epoch is None else times[np.abs(times - epoch).argmin()])
    note = (
        f"{ephemeris.name} starts from its line at {format_time(chosen)} UTC; the rest of its "
        "ephemeris, with any burn, is not used."
    )
    return Start(
        body=body_at(ephemeris, chosen),
        epoch=chosen,
        stop=ephemeris.segments[-1].usable_stop,
        earth_fixed=ephemeris.earth_fixed,
        warnings=(*ephemeris.warnings, note),
    )
