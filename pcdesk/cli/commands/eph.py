import argparse
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from pcdesk.cli import options, output
from pcdesk.cli.databases import database_to_fill, settings_of
from pcdesk.desk.assess.from_ephemerides import EphemerisTask, compare_files, ephemeris_in
from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.assess.results import EventResults
from pcdesk.desk.ingest.ephemeris_pairs import ShapeChoice, add_ephemeris_pairs, choose_shape
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.pc.encounter_caveats import settled_alone
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.desk.policy.texts import iso_time, pc_text
from pcdesk.formats.elements.flight import NoEphemeris, unflown
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import Source, walk
from pcdesk.formats.output import strict_json
from pcdesk.formats.read import read_source, sniff
from pcdesk.report.blocks import Paragraph, Table
from pcdesk.report.sections.methods import encounters
from pcdesk.store.messages import InputFile
from pcdesk.store.problems import FileProblem


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "primary",
        type=Path,
        metavar="PRIMARY",
        help="an ephemeris file, or one object's TLE or OMM",
    )
    parser.add_argument("paths", nargs="+", type=Path, metavar="SECONDARY", help="files or folders")
    options.add_hbr(parser)
    shape = parser.add_argument_group("a shape for the primary, in place of --hbr")
    shape.add_argument("--box", type=options.size, nargs=3, metavar=("X", "Y", "Z"))
    shape.add_argument("--hull", type=Path, metavar="MODEL", help="STL or OBJ, in metres")
    shape.add_argument(
        "--attitude", default="orbit-fixed", help="orbit-fixed (the default), inertial, or an AEM"
    )
    shape.add_argument("--secondary-radius", type=options.size, metavar="M")
    options.add_database(parser, "also store the events in this database, and use its settings")
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    settings, shape = settings_of(args.db if args.db and args.db.exists() else None), _shape(args)
    records: list[dict[str, Any]] = []
    with output.progress_line() as progress, options.runner_for(args) as runner:
        primary = _primary(args.primary)
        task = EphemerisTask(
            primary=primary, secondary=primary, settings=settings, hbr_m=args.hbr, shape=shape
        )
        for compared in runner(compare_files, _tasks(args.paths, task)):
            progress.report(f"Comparing ephemerides: {len(records) + 1:,}")
            if isinstance(compared, InputError):
                output.tell_problems([FileProblem.of(compared)])
                records.append(output.failure_record(FileProblem.of(compared)))
                continue
            file, results = compared
            assert results.pc_result is not None
            thresholds = settings.thresholds(
                results.primary.designator, results.secondary.designator
            )
            records.append(_record(file, results, thresholds))
            output.warn(file.name, results.pc_result.caveats_at(thresholds))
            if not args.json:
                _print(records[-1], results, thresholds)
    if args.db:
        _store(args, primary, shape)
    if args.json:
        output.say(strict_json(records))
    if not records:
        output.tell("pcdesk: there is no other ephemeris among the paths")
    return int(not records or any("error" in record for record in records))


def _shape(args: argparse.Namespace) -> ShapeChoice | None:
    if not (args.box or args.hull):
        if args.secondary_radius is not None or args.attitude != "orbit-fixed":
            raise output.WrongCall("--attitude and --secondary-radius go with --box or --hull")
        return None
    if (args.box and args.hull) or args.hbr:
        raise output.WrongCall("give one of --hbr, --box and --hull")
    if args.secondary_radius is None:
        raise output.WrongCall("a shape needs --secondary-radius, the size of the other object")
    primary = ephemeris_in(_primary(args.primary))
    return choose_shape(args.box or args.hull, args.attitude, args.secondary_radius, primary)


def _primary(path: Path) -> Source:
    sources = list(islice(walk([path]), 2))
    if len(sources) != 1:
        raise output.WrongCall("PRIMARY is one ephemeris file")
    if isinstance(sources[0], InputError):
        raise sources[0]
    ephemeris_in(sources[0])
    return sources[0]


def _tasks(paths: list[Path], like: EphemerisTask) -> Iterator[EphemerisTask | InputError]:
    """Each file is read when its turn comes, so that a large folder is never in memory at once."""
    for path in paths:
        for source in walk([path]):
            if isinstance(source, InputError):
                yield source
            elif source.sha256 == like.primary.sha256:
                output.tell(f"skipped: {source.name}: this is the primary itself")
            elif sniff(source) == "elements":
                yield from _element_tasks(source, like)
            elif source.name != str(path) and sniff(source) != "oem":
                output.tell(f"skipped: {source.name}: this is not an ephemeris")
            else:
                yield replace(like, secondary=source)


def _element_tasks(source: Source, like: EphemerisTask) -> Iterator[EphemerisTask | InputError]:
    """Each set is a secondary. Its task names the file, but does not carry a whole catalogue."""
    contents, primary = read_source(source), ephemeris_in(like.primary)
    yield from (error for error in contents.errors if not isinstance(error, NoEphemeris))
    file, itself = replace(source, data=b""), (primary.designator, primary.created)
    for elements in contents.element_sets:
        if primary.fly and (elements.designator, elements.epoch) == itself:
            output.tell(f"skipped: {source.name}:{elements.line}: this is the primary itself")
        else:
            yield replace(like, secondary=file, chosen=unflown(elements))


def _record(file: InputFile, results: EventResults, thresholds: Thresholds) -> dict[str, Any]:
    eph_pc, result = results.eph_pc, results.pc_result
    assert eph_pc is not None
    assert result is not None
    return {
        "file": file.name,
        "sha256": file.sha256,
        "primary": results.primary.designator,
        "secondary": results.secondary.designator,
        "hbr_m": result.radius and result.radius.metres,
        "hbr_source": result.radius and result.radius.source,
        "start": iso_time(eph_pc.start),
        "stop": iso_time(eph_pc.stop),
        "nc": eph_pc.nc,
        "pc_min": eph_pc.pc_min,
        "pc_max": eph_pc.pc_max,
        "pc_range": eph_pc.pc_range,
        "level": result.level(thresholds).value,
        "accuracy": eph_pc.accuracy,
        "accuracy_level": eph_pc.accuracy_level,
        **caveat_keys(result.caveats_at(thresholds)),
        "conjunctions": [
            {
                "tca": iso_time(encounter.tca),
                "miss_distance_m": encounter.miss_distance_m,
                "relative_speed_mps": encounter.relative_speed_mps,
                "pc": encounter.pc,
                "pc_single": encounter.pc_single,
                "single_method": encounter.single_method,
                "cut_off": encounter.cut_off,
                "blended": encounter.blended,
                **caveat_keys(settled_alone(encounter, thresholds)),
            }
            for encounter in eph_pc.encounters
        ],
    }


def _print(record: dict[str, Any], results: EventResults, thresholds: Thresholds) -> None:
    assert results.eph_pc is not None
    pc, radius_m = pc_text(record["pc_max"], 4), record["hbr_m"]
    names = f"{results.primary.name} × {results.secondary.name}"
    level = record["level"] + ("*" if record["uncertain"] else "")
    output.say(f"{names}: {level}, Pc {pc}, radius {radius_m:g} m")
    for block in encounters(results.eph_pc, thresholds):
        if isinstance(block, Table):
            output.print_table(block.header, block.rows)
        elif isinstance(block, Paragraph):
            output.say(str(block.text))
    output.say()


def _store(args: argparse.Namespace, primary: Source, shape: ShapeChoice | None) -> None:
    with closing(database_to_fill(args.db)) as database:
        imported = import_paths(database, [args.primary, *args.paths], named=False)
        for problem in imported.problems:
            if problem.skipped and Path(problem.file) in map(Path.absolute, args.paths):
                output.tell(f"not stored: {problem}")
        others = (row.sha256 for row in imported.ephemerides)
        add_ephemeris_pairs(database, primary.sha256, others, shape, args.hbr)
