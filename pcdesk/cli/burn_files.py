"""The flags that write a burn's files, which `maneuver` and `burn` share."""

import argparse
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.export_options import add_export_options, contact_of
from pcdesk.cli.output import WrongCall, checking_arguments, tell
from pcdesk.cli.selection import check_output
from pcdesk.desk.burns.export_request import ExportRequest
from pcdesk.desk.burns.plan import BurnStudy
from pcdesk.desk.burns.sending import write_burn
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.formats.ocm.write import OcmDetails
from pcdesk.formats.output import same_file
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, check_frame
from pcdesk.store.database import Database


def add_burn_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--opm", type=Path, metavar="F", help="write the burn as an OPM")
    parser.add_argument("--oem", type=Path, metavar="F", help="write the new path as an OEM")
    parser.add_argument("--ocm", type=Path, metavar="F", help="write the path and burn as an OCM")
    parser.add_argument(
        "--sds", type=Path, metavar="DIR", help="write that OEM here, under 19 SDS's name"
    )
    parser.add_argument(
        "--mass", type=options.positive, metavar="KG", help="the satellite's, for the files"
    )
    add_export_options(parser, "of the files; EME2000 by default")


def check_burn_files(args: argparse.Namespace) -> None:
    files = _files(args)
    for (first, path), (second, other) in combinations(files.items(), 2):
        if same_file(path, other) and not path.is_char_device():
            raise WrongCall(f"--{first} and --{second} name the same file")
    if args.tracss and not args.ocm:
        raise WrongCall("--tracss goes with --ocm")
    if args.sds and not args.sds.is_dir():
        raise WrongCall(f"--sds names a folder, and {args.sds} is none")
    for kind, path in files.items():
        with checking_arguments():
            check_frame(kind, args.frame or DEFAULT_FRAME)
        # With --primary, the ephemerides among the paths are being read.
        check_output(args, path, "opm" if kind == "opm" else None if args.primary else "oem")


def asks_for_files(args: argparse.Namespace) -> bool:
    return bool(_files(args) or args.sds)


def with_file_flags(settings: Settings, satellite: str, args: argparse.Namespace) -> Settings:
    contact, own = contact_of(args, settings.contact), settings.of(satellite)
    if args.ocm:
        OcmDetails(tracss=args.tracss, contact=contact).check(args.frame or DEFAULT_FRAME)
    own = replace(own, mass_kg=args.mass or own.mass_kg)
    return replace(settings.with_object(satellite, own), contact=contact)


def write_burn_files(
    database: Database,
    planner: BurnPlanner,
    study: BurnStudy | None,
    args: argparse.Namespace,
    adopted: bool,
) -> tuple[Caveat, ...]:
    """Writes the files that were asked for, and returns their caveats."""
    if asks_for_files(args) and not (adopted or (study and study.outcome)):
        tell("There is no burn, so no OPM, OEM or OCM was written.")
        return ()
    common = {"adopted": adopted, "catalogue_number": args.catalogue_number}
    frame = args.frame or DEFAULT_FRAME
    requests = [
        ExportRequest(kind=kind, path=path, frame=frame, tracss=args.tracss, **common)
        for kind, path in _files(args).items()
    ]
    if args.sds:
        requests.append(ExportRequest(kind="oem", path=args.sds, for_sds=True, **common))
    written = [write_burn(database, planner, study, request) for request in requests]
    if args.sds:
        tell(f"Wrote {written[-1].path}")
    return distinct(*(each.caveats for each in written))


def _files(args: argparse.Namespace) -> dict[str, Path]:
    return {kind: path for kind in ("opm", "oem", "ocm") if (path := getattr(args, kind))}
