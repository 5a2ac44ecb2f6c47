import argparse
from dataclasses import replace
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.export_options import add_export_options, contact_of
from pcdesk.cli.output import WrongCall, checking_arguments, tell, tell_problems, warn
from pcdesk.engine.caveat import distinct
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.cdm.write import own_frame, to_kvn, writing_caveats
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import walk
from pcdesk.formats.message import Message
from pcdesk.formats.oem import orbit_doubts
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.output import check_target, holds_data, write_file
from pcdesk.formats.read import read_source
from pcdesk.formats.recognise import Kind
from pcdesk.formats.writing.frame_choice import DEFAULT_FRAME, ephemeris_orientation
from pcdesk.store.database import default_path
from pcdesk.store.problems import FileProblem


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE")
    parser.add_argument("--out", type=Path, required=True, metavar="F")
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=("oem", "ocm"),
        help="of an ephemeris; by default an OCM if F ends in .ocm, and else an OEM",
    )
    options.add_database(parser, "a database whose settings give the contact, mass and radius")
    add_export_options(parser, "by default EME2000 for an ephemeris, and a CDM's own")


def run(args: argparse.Namespace) -> int:
    check_target(args.out, databases=list(filter(None, [args.db, default_path()])))
    if args.format is None and (args.tracss or args.out.suffix.lower() == ".ocm"):
        args.format = "ocm"
    if args.tracss and args.format != "ocm":
        raise WrongCall("--tracss goes with an OCM")
    kind: Kind = "cdm"
    lossy = False
    texts: list[str] = []
    ephemerides: list[tuple[str, Ephemeris]] = []
    errors: list[InputError] = []
    for source in walk([args.path]):
        if isinstance(source, InputError):
            errors.append(source)
            continue
        contents = read_source(source)
        errors += contents.errors
        if contents.messages and args.format:
            raise WrongCall(f"{source.name} is a CDM, and cannot become an {args.format.upper()}")
        for message in contents.messages:
            which = f": {message.message_id}" if len(contents.messages) > 1 else ""
            with checking_arguments():
                of_file = writing_caveats(message, args.frame)
            if cause := _why_not_turned(message, args.frame):
                errors.append(InputError(source.name + which, None, cause))
                continue
            warn(source.name + which, distinct(message.caveats, of_file))
            texts.append(to_kvn(message, args.frame))
        if contents.ephemeris is not None:
            ephemerides.append((source.name, contents.ephemeris))
    if len(ephemerides) == 1 and not texts:
        [(name, given)] = ephemerides
        kind, lossy = "oem", bool(given.radius_m or given.mass_kg or given.burns)
        texts.append(_ephemeris_text(name, given, args))
    else:
        cause = "convert an ephemeris by itself"
        errors += (InputError(name, None, cause) for name, _ in ephemerides)
    if not (texts or errors):
        errors.append(InputError(str(args.path), None, "there is no CDM or ephemeris here"))
    status = tell_problems(map(FileProblem.of, errors))
    if len(texts) > 1:
        tell(f"warning: {args.out} holds {len(texts)} messages, and most programs read one a file")
    if texts:
        # A file may be converted in place, if the new one has all that it held.
        if errors or lossy or (args.out.is_file() and holds_data(args.out, other_than=kind)):
            check_target(args.out, inputs=[args.path])
        write_file(args.out, "\n".join(texts).encode())
    return status


def _why_not_turned(message: Message, frame: str | None) -> str | None:
    """New axes give every state 16 digits, which would hide that the message had too few."""
    if frame is None or frame == own_frame(message.primary) == own_frame(message.secondary):
        return None
    from pcdesk.desk.pc.message_pc import message_risk  # this loads the engine

    lost = (each for each in message_risk(message).caveats if each.code == "digits-lost")
    return next((f"another frame would hide its lost digits. {each.text}" for each in lost), None)


def _ephemeris_text(name: str, ephemeris: Ephemeris, args: argparse.Namespace) -> str:
    frame = args.frame or DEFAULT_FRAME
    warn(name, distinct(ephemeris.caveats, ephemeris_orientation(ephemeris, frame)))
    comments = orbit_doubts.as_comments(ephemeris.caveats)
    if args.format != "ocm":
        if ephemeris.radius_m:
            tell(f"warning: {name}: an OEM has no place for its radius of {ephemeris.radius_m:g} m")
        return write_oem(ephemeris, comments, frame)
    # These load the engine, which the other conversions go without.
    from pcdesk.cli.databases import settings_of
    from pcdesk.formats.ocm.write import OcmDetails, ocm_caveats, write_ocm

    settings = settings_of(args.db)
    own = settings.of(args.catalogue_number or ephemeris.designator)
    details = OcmDetails(
        tracss=args.tracss,
        contact=contact_of(args, settings.contact),
        catalogue_number=args.catalogue_number,
        radius_m=own.radius_m or ephemeris.sure_radius_m,
    )
    with checking_arguments():
        details.check(frame)
    warn(name, ocm_caveats(ephemeris, details))
    ephemeris = replace(ephemeris, mass_kg=own.mass_kg or ephemeris.mass_kg)
    return write_ocm(ephemeris, comments, frame, details)
