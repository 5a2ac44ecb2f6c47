import argparse
from pathlib import Path

from pcdesk.cli.output import tell_problems, warn
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import walk
from pcdesk.formats.oem.write import write_oem
from pcdesk.formats.output import write_file
from pcdesk.formats.read import read_source
from pcdesk.store.problems import FileProblem


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE")
    parser.add_argument("--out", type=Path, required=True, metavar="F")


def run(args: argparse.Namespace) -> int:
    texts: list[str] = []
    errors: list[InputError] = []
    for source in walk([args.path]):
        if isinstance(source, InputError):
            errors.append(source)
            continue
        contents = read_source(source)
        errors += contents.errors
        texts += map(to_kvn, contents.messages)
        if contents.ephemeris is not None:
            if source.name != str(args.path):
                errors.append(InputError(source.name, None, "convert an ephemeris by itself"))
                continue
            warn(source.name, contents.ephemeris.caveats)
            texts.append(write_oem(contents.ephemeris))
    if texts:
        write_file(args.out, "\n".join(texts).encode())
    elif not errors:
        errors.append(InputError(str(args.path), None, "there is no CDM or ephemeris here"))
    return tell_problems(map(FileProblem.of, errors))
