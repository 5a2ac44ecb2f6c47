"""Screens a satellite against the files under some paths, one file at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs
from pcdesk.desk.policy.texts import counted
from pcdesk.desk.screening.catalogue import Catalogue
from pcdesk.desk.screening.primary import STALE_S, Orbit, Primary, primary_of
from pcdesk.desk.screening.results import ROUGH_ELEMENTS, Screening, ScreeningRequest
from pcdesk.desk.screening.tasks import Task, screen_part
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.progress import Progress, Runner, run_serially
from pcdesk.formats.conventions import plain_designator
from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import Source, list_files, walk
from pcdesk.formats.limits import HEAD_BYTES
from pcdesk.formats.oem.trial import is_trial
from pcdesk.formats.read import read_source, sniff
from pcdesk.store import ephemerides
from pcdesk.store.database import Database
from pcdesk.store.problems import FileProblem

_SETS_PER_TASK = 500
_OTHER_KIND = "this is neither an ephemeris nor a file of element sets"


def screen_paths(
    primary: str,
    paths: Sequence[Path],
    request: ScreeningRequest,
    progress: Progress,
    runner: Runner = run_serially,
) -> Screening:
    """`primary` is a file of one orbit, or the number of an object under the paths."""
    progress.report("Reading the satellite's orbit")
    catalogue = Catalogue()
    orbit = _find_primary(primary, paths, catalogue, progress)[0]
    return screen(primary_of(orbit, request), catalogue, paths, progress, runner)


def screen(
    primary: Primary,
    catalogue: Catalogue,
    paths: Sequence[Path],
    progress: Progress,
    runner: Runner = run_serially,
) -> Screening:
    """The element sets under the paths join the catalogue."""
    problems: list[FileProblem] = []
    parts = list(runner(screen_part, _tasks(primary, catalogue, paths, problems, progress)))
    approaches = (approach for part in parts for approach in part.approaches)
    problems += catalogue.problems + [problem for part in parts for problem in part.problems]
    return Screening(
        primary=primary.name,
        start=primary.span[0],
        stop=primary.span[1],
        volume=primary.volume,
        approaches=tuple(sorted(approaches, key=lambda each: (each.tca, each.secondary))),
        element_sets=sum(part.element_sets for part in parts),
        ephemerides=sum(part.ephemerides for part in parts),
        incomplete=tuple(each for part in parts for each in part.incomplete),
        problems=tuple(problems),
        caveats=distinct(
            _of_element_sets(primary, catalogue), primary.caveats, *(part.caveats for part in parts)
        ),
    )


def store_as_events(
    database: Database,
    primary: str,
    paths: Sequence[Path],
    screening: Screening,
    hbr_m: float | None,
) -> set[str]:
    """Store each pair of ephemerides that has a Pc, and return the keys of their events."""
    files = {approach.file for approach in screening.approaches if approach.pc is not None}
    if not files:
        return set()
    own = _store(database, _find_primary(primary, paths, Catalogue(), Progress())[1])
    holders = [path for path in list_files(paths) if any(f.startswith(str(path)) for f in files)]
    sources = (each for each in walk(holders) if isinstance(each, Source) and each.name in files)
    others = [_store(database, source) for source in sources]
    return add_ephemeris_pairs(database, own, others, hbr_m=hbr_m)


def _store(database: Database, source: Source | None) -> str:
    ephemeris = None if source is None else read_source(source).ephemeris
    if source is None or ephemeris is None:
        raise UnusableValue("A file has changed since the screening. Screen again.")
    with database.writing() as db:
        ephemerides.add(db, *ephemerides.pack(source, ephemeris))
    return source.sha256


def _tasks(
    primary: Primary,
    catalogue: Catalogue,
    paths: Sequence[Path],
    problems: list[FileProblem],
    progress: Progress,
) -> Iterator[Task]:
    files, seen = list_files(paths), set()
    for count, path in enumerate(files):
        for source in walk([path]):
            progress.report("Screening files", count, len(files))
            if isinstance(source, InputError):
                problems.append(FileProblem.of(source))
            elif (kind := sniff(source)) == "elements":
                catalogue.add(source)
            elif kind != "oem":
                problems.append(FileProblem(source.name, None, _OTHER_KIND, path not in paths))
            elif source.sha256 not in seen:
                seen.add(source.sha256)
                primary.searches("EME2000")  # made here, so that no worker has to
                yield primary, source
    own = _own_set(primary, catalogue)
    sets = [entry for entry in catalogue.sets.values() if entry[1] is not own]
    for start in range(0, len(sets), _SETS_PER_TASK):
        progress.report("Screening element sets", start, len(sets))
        primary.searches("TEME")
        yield primary, sets[start : start + _SETS_PER_TASK]


def _own_set(primary: Primary, catalogue: Catalogue) -> ElementSet | None:
    """A name that several objects share, as debris does, tells nothing."""
    if (entry := catalogue.sets.get(primary.orbit.designator)) is not None:
        return entry[1]
    namesakes = [each for _, each in catalogue.sets.values() if primary.is_namesake(each)]
    return namesakes[0] if len(namesakes) == 1 else None


def _find_primary(
    name: str, paths: Sequence[Path], catalogue: Catalogue, progress: Progress
) -> tuple[Orbit, Source | None]:
    """The newest ephemeris is taken, or else the newest set. A trial comes last of all."""
    if Path(name).exists():
        return _in_file(Path(name))
    number, found = plain_designator(name.strip()), []
    for source in _sources(walk(paths), progress):
        if (kind := sniff(source)) == "elements":
            catalogue.add(source)
        elif kind == "oem" and number.encode() in source.name.encode() + source.data[:HEAD_BYTES]:
            ephemeris = read_source(source).ephemeris
            if ephemeris is not None and ephemeris.designator == number:
                found.append((ephemeris, source))
                found = [max(found, key=lambda each: _precedence(each[0]))]
    if found and not (is_trial(found[0][0]) and number in catalogue.sets):
        ephemeris, source = found[0]
        which = Caveat("path-from-ephemeris", f"The satellite's orbit is that of {source.name}.")
        return replace(ephemeris, caveats=(which, *ephemeris.caveats)), source
    unread = f" {catalogue.problems[0]}" if catalogue.problems else ""
    text = f"{name} is neither a file nor the number of an object under the paths.{unread}"
    require(number in catalogue.sets, text)
    return catalogue.sets[number][1], None


def _precedence(ephemeris: Ephemeris) -> tuple[bool, float, float]:
    start = float(ephemeris.segments[0].times[0])
    return not is_trial(ephemeris), ephemeris.created or start, start


def _sources(walked: Iterable[Source | InputError], progress: Progress) -> Iterator[Source]:
    """The screening itself names what cannot be opened."""
    for source in walked:
        progress.check()
        if isinstance(source, Source):
            yield source


def _in_file(path: Path) -> tuple[Orbit, Source]:
    sources = list(islice(walk([path]), 2))
    require(len(sources) == 1, f"{path} is not one file. Name the satellite's own ephemeris.")
    if isinstance(source := sources[0], InputError):
        raise source
    contents = read_source(source)
    if len({elements.designator for elements in contents.element_sets}) == 1:
        return max(contents.element_sets, key=lambda elements: elements.epoch), source
    if contents.ephemeris is None:
        raise next(iter(contents.errors), InputError(source.name, None, _OTHER_KIND))
    return contents.ephemeris, source


def _of_element_sets(primary: Primary, catalogue: Catalogue) -> Iterator[Caveat]:
    sets = [elements for _, elements in catalogue.sets.values()]
    if isinstance(primary.orbit, ElementSet) and primary.orbit not in sets:
        sets.append(primary.orbit)
    if sets:
        yield Caveat("element-set", ROUGH_ELEMENTS, doubt=True)
    own = _own_set(primary, catalogue)
    if own is not None and not primary.is_itself(own):
        yield primary.taken_for_itself(own)
    elif own is None and catalogue.sets and not primary.orbit.designator.isdecimal():
        text = (
            f"{primary.orbit.name} has no catalogue number, so its own element set may be listed "
            "as another object."
        )
        yield Caveat("satellite-unnumbered", text)
    if stale := sum(abs(primary.span[0] - elements.epoch) > STALE_S for elements in sets):
        text = (
            f"The epoch of {counted(stale, 'element set')} is more than two weeks from the start, "
            "so those may be hundreds of kilometres off. Get a fresh catalogue."
        )
        yield Caveat("catalogue-old", text, doubt=True)
