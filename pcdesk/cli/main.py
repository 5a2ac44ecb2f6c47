"""The entry point: picks a command, and turns its failures into messages and exit statuses."""

import argparse
import atexit
import difflib
import gc
import importlib
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from pcdesk.cli.output import WrongCall, flush, set_encodings, tell
from pcdesk.cli.wildcards import expanded
from pcdesk.engine.errors import UserFacingError
from pcdesk.engine.version import VERSION

# A command's module is imported only when it runs, so that none pays for another's libraries.
COMMANDS = {
    "demo": ("demo", "simulate a small fleet and open it"),
    "pc": ("pc", "the Pc of each message"),
    "import": ("import_files", "store messages and ephemerides in the database"),
    "assess": ("assess", "the triage table of some paths, or of the database"),
    "report": ("report", "write the PDF decision report"),
    "eph": ("eph", "the risk between one ephemeris and others"),
    "screen": ("screen", "close approaches to the objects of a catalogue, or to ephemerides"),
    "instant": ("instant", "the instantaneous Pc around TCA"),
    "sample": ("sample", "an independent Pc by sampling, with its interval"),
    "maneuver": ("maneuver", "burns to choose from, or the risk after one; adopts it"),
    "burn": ("burn", "show the adopted burn, export it, or move it to its next state"),
    "log": ("log", "show the decision log and past reports, or add a decision"),
    "backup": ("backup", "write a checked copy of the database, or restore one"),
    "iers": ("iers", "show what the Earth-orientation tables cover, or load a newer IERS file"),
    "evaluate": ("evaluate", "score the practices and the action on events of known outcome"),
    "convert": ("convert", "write any CDM as KVN, or any ephemeris as an OEM or an OCM"),
}
_WINDOW = ("window", "Opens the window and imports the paths.")
_NEGATIVE_NUMBER = re.compile(r"-\.?\d")


def main(argv: Sequence[str] | None = None) -> int:
    """0; 1 if any input failed; 2 for a wrong call."""
    # At the usual rate, a long list is searched for garbage all the time, and once more at the end.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    set_encodings()
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        flush()
        return status
    except SystemExit as stop:  # from argparse
        return int(stop.code or 0)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        tell(
            f"pcdesk: {error.filename}: {error.strerror}" if error.filename else f"pcdesk: {error}"
        )
        return 1
    except UserFacingError as error:
        tell(f"pcdesk: {error}")
        return 1
    except MemoryError:
        tell("pcdesk: there is not enough memory for this")
        return 1
    except KeyboardInterrupt:
        tell("pcdesk: interrupted")
        return 130


def _run(argv: list[str]) -> int:
    name = argv.pop(0) if argv and argv[0] in COMMANDS else None
    module, summary = _WINDOW if name is None else COMMANDS[name]
    command = importlib.import_module(f"pcdesk.cli.commands.{module}")
    parser = argparse.ArgumentParser(
        prog=f"pcdesk {name or ''}".strip(),
        description=summary,
        epilog=None if name else _command_list(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation that works today could clash with a later flag
    )
    # Python before 3.14 takes -1e-3 for a flag.
    parser._negative_number_matcher = _NEGATIVE_NUMBER
    command.arguments(parser)
    argv = list(expanded(parser, argv))
    if name is None:
        parser.add_argument("--version", action="version", version=f"pcdesk {VERSION}")
        _refuse_misspelt_command(parser, argv)
    try:
        return command.run(parser.parse_intermixed_args(argv))
    except WrongCall as error:
        parser.error(str(error))


def _command_list() -> str:
    lines = "\n".join(f"  {name:10}{summary}" for name, (_, summary) in COMMANDS.items())
    return f"commands (pcdesk COMMAND --help tells more):\n{lines}"


def _refuse_misspelt_command(parser: argparse.ArgumentParser, argv: list[str]) -> None:
    for word in argv:
        if word in COMMANDS and not Path(word).exists():
            parser.error(f"the command comes first: pcdesk {word} ...")
    if argv and not argv[0].startswith("-") and not Path(argv[0]).exists():
        near = difflib.get_close_matches(argv[0], COMMANDS, n=1)
        hint = f"; did you mean {near[0]}?" if near else ""
        parser.error(f"{argv[0]} is neither a command nor a file or folder{hint}")
