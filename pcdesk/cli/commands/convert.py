import argparse
from pathlib import Path

from pcdesk.cli.output import tell_problems, warn
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import walk
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.output import check_target, holds_data, write_file
from pcdesk.formats.read import read_source
from pcdesk.formats.recognise import Kind
from pcdesk.store.database import default_path
from pcdesk.store.problems import FileProblem


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE")
    parser.add_argument("--out", type=Path, required=True, metavar="F")


def run(args: argparse.Namespace) -> int:
    check_target(args.out, databases=[default_path()])
    kind: Kind = "cdm"
    texts: list[str] = []
    errors: list[InputError] = []
    for source in walk([args.path]):
        if isinstance(source, InputError):
            errors.append(source)
            continue
        contents = read_source(source)
        errors += contents.errors
        for message in contents.messages:
            which = f": {message.message_id}" if len(contents.messages) > 1 else ""
            warn(source.name + which, message.caveats)
            texts.append(to_kvn(message))
        if contents.ephemeris is not None:
            if source.name != str(args.path):
                errors.append(InputError(source.name, None, "convert an ephemeris by itself"))
                continue
            kind = "oem"
            warn(source.name, contents.ephemeris.caveats)
            texts.append(write_oem(contents.ephemeris))
    if not (texts or errors):
        errors.append(InputError(str(args.path), None, "there is no CDM or ephemeris here"))
    status = tell_problems(map(FileProblem.of, errors))
    if texts:
        # A file may be converted in place, if the new one has all that it held.
        if errors or (args.out.is_file() and holds_data(args.out, other_than=kind)):
            check_target(args.out, inputs=[args.path])
        write_file(args.out, "\n".join(texts).encode())
    return status
