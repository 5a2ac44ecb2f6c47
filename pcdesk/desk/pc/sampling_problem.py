"""What `pcdesk sample` samples: one message, or two orbits from before they meet."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pcdesk.desk.pc.radius import ephemeris_pair_radius, with_bounds
from pcdesk.desk.pc.single_message import single_message
from pcdesk.desk.policy.doubts import settled
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator, body_at
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass
from pcdesk.engine.orbit.frames import mixed_frames_caveat
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.sampling.problem import SamplingProblem, from_conjunction, from_epochs
from pcdesk.engine.sampling.result import Estimate
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import walk
from pcdesk.formats.message import OrbitMessage, Radius
from pcdesk.formats.read import read_source


@dataclass(frozen=True, slots=True)
class ProblemFromFiles:
    problem: SamplingProblem
    radius: Radius
    caveats: tuple[Caveat, ...]  # what was assumed in setting it up


@dataclass(frozen=True, slots=True, kw_only=True)
class _Start:
    """One object's orbit at some time before the encounter."""

    designator: str
    body: Body
    epoch: float
    ephemeris: Ephemeris | None = None
    area: AreaToMass = UNKNOWN_AREA
    stop: float | None = None  # where its ephemeris ends
    earth_fixed: bool = False
    caveats: tuple[Caveat, ...] = ()


def message_problem(path: Path, hbr_m: float | None, settings: Settings) -> ProblemFromFiles:
    single = single_message(path, hbr_m, settings)
    areas = single.message.primary.area_to_mass, single.message.secondary.area_to_mass
    problem = from_conjunction(single.conjunction, single.radius.metres, area_to_mass=areas)
    return ProblemFromFiles(problem, single.radius, single.caveats)


def orbits_problem(
    paths: Sequence[Path],
    hbr_m: float | None,
    settings: Settings,
    epoch: float | None = None,
    window: tuple[float, float] | None = None,
) -> ProblemFromFiles:
    """`paths` are two OPMs or OEMs, and `window` is the time in which contact counts."""
    first, second = (_start_from(path, epoch) for path in paths)
    designators, files = (first.designator, second.designator), (first.ephemeris, second.ephemeris)
    radius = ephemeris_pair_radius(designators, settings, hbr_m, None, files)
    stops = [start.stop for start in (first, second) if start.stop is not None]
    if window is None and stops:
        window = max(first.epoch, second.epoch), min(stops)
    caveats = (*first.caveats, *second.caveats)
    if first.earth_fixed != second.earth_fixed:
        fixed = first if first.earth_fixed else second
        which, radius_m = "One orbit is Earth-fixed and the other inertial.", _apogee_m(fixed.body)
        if mixed := mixed_frames_caveat(which, fixed.epoch, fixed.epoch, radius_m):
            caveats += (mixed,)
    states, areas = (first.body, first.epoch, second.body, second.epoch), (first.area, second.area)
    problem = from_epochs(*states, radius.metres, window=window, area_to_mass=areas)
    return ProblemFromFiles(problem, radius, (*caveats, *radius.caveats))


def settled_caveats(
    given: ProblemFromFiles,
    estimate: Estimate,
    thresholds: Thresholds,
    sample: Callable[[SamplingProblem], Estimate],
) -> tuple[Caveat, ...]:
    """All the caveats of an estimate. `sample` is called only to bound an assumed radius."""
    radius = given.radius
    if estimate.pc is not None:
        radius = with_bounds(
            radius, lambda wider_m: sample(replace(given.problem, hbr_m=wider_m)).pc
        )
    bounded = dict(zip(given.radius.caveats, radius.caveats, strict=True))
    caveats = (*estimate.caveats, *(bounded.get(each, each) for each in given.caveats))
    return settled(caveats, thresholds.level(estimate.pc), thresholds)


def _apogee_m(body: Body) -> float:
    """A wrong turn of the axes grows with the distance. An open orbit gives its present one."""
    height_m = orbit_shape(body.state).apogee_m
    return EARTH_RADIUS_M + height_m if math.isfinite(height_m) else math.hypot(*body.state[:3])


def _start_from(path: Path, epoch: float | None) -> _Start:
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


def _from_orbit(orbit: OrbitMessage) -> _Start:
    def ratio(coefficient: float | None, area_m2: float | None) -> float | None:
        if coefficient is None or area_m2 is None or not orbit.mass_kg:
            return None
        return coefficient * area_m2 / orbit.mass_kg

    text = f"The burns in the OPM of {orbit.name} are not flown."
    unflown = Caveat("burns-not-flown", text, doubt=True)
    return _Start(
        designator=orbit.designator,
        body=orbit.body,
        epoch=orbit.epoch,
        area=AreaToMass(
            drag_m2_kg=ratio(orbit.drag_coefficient, orbit.drag_area_m2),
            radiation_m2_kg=ratio(orbit.radiation_coefficient, orbit.radiation_area_m2),
        ),
        earth_fixed=orbit.earth_fixed,
        caveats=(*orbit.caveats, unflown) if orbit.maneuvers else orbit.caveats,
    )


def _from_ephemeris(name: str, ephemeris: Ephemeris, epoch: float | None) -> _Start:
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
    # An arc ends at each burn, and at each end of a segment.
    may_burn = len(Interpolator(ephemeris, chosen).bounds) > 1
    return _Start(
        designator=ephemeris.designator,
        ephemeris=ephemeris,
        body=body_at(ephemeris, chosen),
        epoch=chosen,
        stop=ephemeris.segments[-1].usable_stop,
        earth_fixed=ephemeris.earth_fixed,
        caveats=(*ephemeris.caveats, Caveat("one-line-of-ephemeris", note, doubt=may_burn)),
    )
