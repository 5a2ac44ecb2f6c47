"""Screens the paths after some burns against the loaded catalogue, beside the path without any."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.burns.exported_path import ExportedPath, exported_path
from pcdesk.desk.burns.life import own_event
from pcdesk.desk.burns.study import BurnPlanner, planner_for
from pcdesk.desk.policy.settings import Settings
from pcdesk.desk.policy.texts import counted
from pcdesk.desk.screening.catalogue import Catalogue, loaded_catalogue
from pcdesk.desk.screening.prescreening import Prescreening, changes_between
from pcdesk.desk.screening.primary import primary_of
from pcdesk.desk.screening.results import MOST_DAYS, Screening, ScreeningRequest
from pcdesk.desk.screening.screen import screen
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.store.database import Database

_PASSED_ON = (
    "catalogue-old", "path-cut-short", "ephemeris-disagrees", "steps-coarse", "motion-unnatural",
    "same-name",
)  # fmt: skip


def prescreen(
    database: Database,
    planner: BurnPlanner,
    burns: Iterable[Burn],
    model: BurnModel,
    runner: Runner = run_serially,
) -> Iterator[tuple[Burn, Prescreening]]:
    """Nothing comes without a catalogue in the settings."""
    if not planner.settings.catalogue:
        return
    catalogue = loaded_catalogue(planner.settings.catalogue)
    unburned: dict[object, Screening] = {}  # most burns start from the same orbit
    events = [each.assessment for each in planner.affected.events]
    known = [(each.event.designators[1], each.tca) for each in events if each.pc_result.radius]
    for burn in dict.fromkeys(burns):
        planner.progress.report("Pre-screening burns")
        try:
            why = f" {catalogue.problems[0]}" if catalogue.problems else ""
            require(bool(catalogue.sets), f"The catalogue holds no element sets.{why}")
            path = exported_path(database, planner, burn, model)
            if (orbit := (path.own.caveats, path.start)) not in unburned:
                coast = replace(path, burn=Burn(burn.start, (0.0, 0.0, 0.0)))
                unburned[orbit] = _screened(coast, planner, catalogue, runner)
            after = _screened(path, planner, catalogue, runner)
            require(after.has_objects, f"The catalogue holds no other object in orbit.{why}")
        except UnusableValue as error:
            yield burn, _failed(error)
            continue
        later = (each for each in after.approaches if each.tca > burn.start)
        changes = changes_between(unburned[orbit].approaches, later, known)
        closest_first = sorted(changes, key=lambda change: change.approach.miss_distance_m)
        yield burn, Prescreening(after, tuple(closest_first), tuple(_caveats(after)))


def adopted_prescreening(
    database: Database,
    assessment: Assessment,
    settings: Settings,
    fleet: Sequence[Assessment],
    progress: Progress,
    runner: Runner = run_serially,
) -> dict[Burn, Prescreening]:
    """Every event of a satellite shows that of the burn's own event."""
    burn = assessment.event.burn
    if burn is None or not burn.state.is_pending or not settings.catalogue:
        return {}
    try:
        own = own_event(assessment, fleet)
        planner = planner_for(database, own, settings, fleet, progress)
        planner.require_lacking(burn)
    except UnusableValue as error:
        return {burn.burn: _failed(error)}
    return dict(prescreen(database, planner, [burn.burn], burn.model, runner))


def _failed(error: UnusableValue) -> Prescreening:
    text = f"The burn was not pre-screened. {error}"
    return Prescreening(None, caveats=(Caveat("not-prescreened", text),))


def _screened(
    path: ExportedPath, planner: BurnPlanner, catalogue: Catalogue, runner: Runner
) -> Screening:
    designator, name = planner.assessment.results.primary
    ephemeris = replace(path.after_burn(), name=name, designator=designator)
    primary = primary_of(ephemeris, ScreeningRequest(start=path.start, days=MOST_DAYS))
    return screen(primary, catalogue, (), planner.progress.quiet(), runner)


def _caveats(after: Screening) -> Iterator[Caveat]:
    yield from (caveat for caveat in after.caveats if caveat.code in _PASSED_ON)
    if files := [problem for problem in after.problems if problem.line is None]:
        text = f"{counted(len(files), 'file')} of the catalogue could not be read. {files[0]}"
        yield Caveat("catalogue-unread", f"{text.rstrip('.')}.", doubt=True)
    if count := len(after.incomplete) + len(after.problems) - len(files):
        text = f"Decayed or unreadable, and so not screened in full: {counted(count, 'object')}."
        yield Caveat("screened-in-part", text)
