import argparse
from dataclasses import asdict
from pathlib import Path

from pcdesk.cli import options
from pcdesk.cli.output import say, tell
from pcdesk.formats.output import strict_json
from pcdesk.store import iers_files


def arguments(parser: argparse.ArgumentParser) -> None:
    what = "a finals2000A, C04 or Leap_Second.dat file to keep and use"
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=what)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    if args.file:
        iers_files.load(args.file)
    coverage = iers_files.coverage()
    for line in [strict_json(asdict(coverage))] if args.json else coverage.sentences():
        say(line)
    for problem in coverage.problems:
        tell(f"error: {problem}")
    return int(bool(coverage.problems))
