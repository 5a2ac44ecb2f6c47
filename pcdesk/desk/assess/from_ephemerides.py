"""Computes an event's results from its ephemeris pair. Threads and clusters run this."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pcdesk.desk.assess.results import (
    AfterBurn,
    EventResults,
    ObjectFacts,
    ObjectName,
    explain_failure,
    failed_results,
)
from pcdesk.desk.events.adopted_burn import AdoptedBurn
from pcdesk.desk.events.event import Event
from pcdesk.desk.ingest.ephemeris_pairs import ShapeChoice, stored_shape
from pcdesk.desk.pc.message_pc import scaled_bound
from pcdesk.desk.pc.object_mass import MassFacts
from pcdesk.desk.pc.radius import ephemeris_pair_radius, with_bounds
from pcdesk.desk.pc.result import SourcedPc
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.doubts import TOO_OLD_S
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import duration_text
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.body_shape import Shape
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.mean_elements import ready_to_compare
from pcdesk.engine.ephemeris.result import Encounter, EphPc, riskiest_first
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.maneuver.ephemeris_effect import ephemeris_effect
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.results import BurnEffect
from pcdesk.engine.orbit import iers
from pcdesk.engine.pc_result import Method
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import Source
from pcdesk.formats.message import Radius
from pcdesk.formats.read import read_source
from pcdesk.store import ephemerides
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.store.messages import InputFile

_MOST_SCALED = 10
_HEADER_BYTES = 8192


@dataclass(frozen=True, slots=True, kw_only=True)
class EphemerisTask:
    primary: Source
    secondary: Source
    settings: Settings
    hbr_m: float | None = None
    shape: ShapeChoice | None = None
    designators: tuple[str, str] | None = None  # where the database knows better than the files
    stored: tuple[StoredEphemeris, ...] = ()  # these date a comparison that fails
    chosen: Ephemeris | None = None  # the secondary, where its file holds several objects
    burn: AdoptedBurn | None = None  # to test the pair against
    earlier_burns: tuple[AdoptedBurn, ...] = ()


def stored_task(database: Database, event: Event, conditions: Conditions) -> EphemerisTask:
    assert event.ephemerides is not None
    return EphemerisTask(
        primary=ephemerides.source(database, event.ephemerides.primary),
        secondary=ephemerides.source(database, event.ephemerides.secondary),
        settings=conditions.settings,
        hbr_m=event.user_hbr_m(conditions),
        shape=stored_shape(event.ephemerides),
        designators=event.designators,
        burn=event.burn,
        earlier_burns=event.earlier_burns,
        stored=(event.ephemerides.primary, event.ephemerides.secondary),
    )


def ephemeris_in(source: Source) -> Ephemeris:
    """Raises InputError."""
    return _ephemeris_in(source, iers.tables())


@functools.lru_cache(maxsize=2)  # one primary meets many secondaries
def _ephemeris_in(source: Source, _tables: iers.Tables) -> Ephemeris:
    contents = read_source(source)
    if contents.ephemeris is None:
        other = InputError(source.name, None, "this is not an ephemeris")
        raise next(iter(contents.errors), other)
    return contents.ephemeris


def ephemerides_of(task: EphemerisTask) -> tuple[Ephemeris, Ephemeris]:
    return ready_to_compare(ephemeris_in(task.primary), task.chosen or ephemeris_in(task.secondary))


def results_from_ephemerides(task: EphemerisTask) -> EventResults:
    """For a task from `stored_task`."""
    try:
        return _event_results(task)
    except Exception as error:
        return failed_comparison(task.stored, error)


def failed_comparison(files: Sequence[StoredEphemeris], error: Exception) -> EventResults:
    """A pass may lie anywhere in the files, so the event is not over until both have ended."""
    failed = failed_results([row.file for row in files], max(row.start for row in files), error)
    created = min(row.created or row.start for row in files)
    return replace(failed, created=created, ends=max(row.stop for row in files))


def compare_files(task: EphemerisTask | InputError) -> tuple[InputFile, EventResults] | InputError:
    """The secondary's file with its results. An error passes through, and so keeps its place."""
    if isinstance(task, InputError):
        return task
    try:
        return InputFile(task.secondary.name, task.secondary.sha256), _event_results(task)
    except InputError as error:
        return error
    except Exception as error:  # one secondary must not take the others down with it
        cause = f"it could not be assessed: {explain_failure(error, task.secondary.name)}"
        return InputError(task.secondary.name, None, cause)


def _event_results(task: EphemerisTask) -> EventResults:
    first, second = ephemerides_of(task)
    designators = task.designators or (first.designator, second.designator)
    shape = None if task.shape is None else task.shape.shape()
    radius = ephemeris_pair_radius(
        designators, task.settings, task.hbr_m, task.shape, (first, second)
    )
    eph_pc, pc_result = pair_risk(first, second, radius, shape)
    start = max(first.segments[0].usable_start, second.segments[0].usable_start)
    dates = [ephemeris.created for ephemeris in (first, second) if ephemeris.created is not None]
    return EventResults(
        primary=ObjectName(designators[0], first.name),
        secondary=ObjectName(designators[1], second.name),
        newest_before_tca=min(max(dates, default=start), start),
        pc_result=pc_result,
        facts=(
            ObjectFacts(mass=MassFacts(first.mass_kg)),
            ObjectFacts(mass=MassFacts(second.mass_kg)),
        ),
        eph_pc=eph_pc,
        created=min(each.created or each.segments[0].usable_start for each in (first, second)),
        ends=eph_pc.uncovered_until,
        after_burn=_after_burn(task, task.burn, eph_pc, radius.metres) if task.burn else None,
    )


def pair_risk(
    first: Ephemeris, second: Ephemeris, radius: Radius, shape: Shape | None = None
) -> tuple[EphPc, SourcedPc]:
    eph_pc = ephemeris_pc(first, second, radius.metres, shape=shape)
    if eph_pc.pc_max is not None:
        radius = with_bounds(radius, lambda wider_m: ephemeris_pc(first, second, wider_m).pc_max)
    return eph_pc, pair_result(first, second, eph_pc, radius)


def pair_effect(
    task: EphemerisTask, satellite: str, before: EphPc, hbr_m: float, burn: Burn, model: BurnModel
) -> BurnEffect:
    """What a burn by one of a stored pair's objects does to their Eph-Pc."""
    ours, other = ephemerides_of(task)
    shape = task.shape.shape() if task.shape else None
    if task.designators and task.designators[0] != satellite:
        ours, other, shape = other, ours, None  # the sphere around the other's shape stands in
    forces = task.settings.forces
    return ephemeris_effect("", ours, other, before, hbr_m, burn, model, shape=shape, forces=forces)


def _after_burn(task: EphemerisTask, burn: AdoptedBurn, eph_pc: EphPc, hbr_m: float) -> AfterBurn:
    """A file that was made after the burn was adopted may hold it, and one that names it does."""
    assert task.designators is not None
    side = task.designators.index(burn.satellite)
    if burn.id.encode() in (task.primary, task.secondary)[side].data[:_HEADER_BYTES]:
        return AfterBurn(eph_pc.pc_max, eph_pc.doubtful, held=True)
    created = task.stored[side].created
    if created is None or created >= min(burn.adopted_at, burn.burn.start):
        return AfterBurn(None, held=None)
    effect = pair_effect(task, burn.satellite, eph_pc, hbr_m, burn.burn, burn.model)
    earlier = [each.id for each in task.earlier_burns if created < each.burn.start]
    lacks = (*earlier, *[burn.id] * (not burn.state.is_pending))
    return AfterBurn(effect.pc_after, effect.doubtful or bool(earlier), False, lacks)


def pair_result(first: Ephemeris, second: Ephemeris, eph_pc: EphPc, radius: Radius) -> SourcedPc:
    start = max(first.segments[0].usable_start, second.segments[0].usable_start)
    riskiest = max(eph_pc.encounters, key=lambda encounter: encounter.pc or 0.0, default=None)
    shown = riskiest if riskiest is not None and riskiest.pc else eph_pc.closest
    return SourcedPc(
        tca=start if shown is None else shown.tca,
        pc=eph_pc.pc_max,
        method=None if eph_pc.pc_max is None else Method.EPH_PC,
        radius=radius,
        miss_distance_m=None if shown is None else shown.miss_distance_m,
        miss_rtn_m=shown.conjunction.miss_rtn_m() if isinstance(shown, Encounter) else None,
        relative_speed_mps=None if shown is None else shown.relative_speed_mps,
        doubtful=eph_pc.doubtful,
        caveats=(*eph_pc.caveats, *radius.caveats, *_far_older(first, second)),
        pc_scaled=_scaled_bound(eph_pc, radius.metres),
    )


def _far_older(first: Ephemeris, second: Ephemeris) -> Iterator[Caveat]:
    """This needs no clock, so a command that has none can say it too."""
    for one, other in ((first, second), (second, first)):
        if one.created and other.created and other.created - one.created > TOO_OLD_S:
            age = duration_text(other.created - one.created)
            text = f"The ephemeris of {one.name} is {age} older than that of {other.name}."
            yield Caveat("data-old", text, doubt=True)


def _scaled_bound(eph_pc: EphPc, hbr_m: float) -> float | None:
    """The Pc with its riskiest encounters scaled, each for the sphere and by itself."""
    if eph_pc.pc_max is None:
        return None
    riskiest = riskiest_first(eph_pc.encounters)[:_MOST_SCALED]
    slow = [each for each in riskiest if each.single_method is Method.NC_3D]
    total = eph_pc.pc_max
    for encounter in (each for each in riskiest if each not in slow[1:]):  # each slow one is costly
        pc = encounter.pc or 0.0
        total += (scaled_bound(encounter.conjunction, hbr_m, pc) or pc) - pc
    return min(total, 1.0)
