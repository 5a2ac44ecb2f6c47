"""The arguments that several commands share."""

import argparse
import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from pcdesk.desk.parallel.cluster import cluster
from pcdesk.desk.parallel.runners import threads
from pcdesk.desk.policy.conditions import GivenMasses
from pcdesk.desk.policy.settings import GREATEST_MASS_KG
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Runner


def number(rule: str, holds: Callable[[float], bool]) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not (math.isfinite(value) and holds(value)):
            raise argparse.ArgumentTypeError(f"{text!r} is not {rule}")
        return value

    return read


def whole(least: int, most: float = math.inf) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            upper = f"to {most:,}" if most < math.inf else "up"
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} {upper}")
        return int(text)

    return read


finite = number("a number", lambda _: True)
positive = number("a number above 0", lambda value: value > 0)
not_negative = number("a number from 0 up", lambda value: value >= 0)
size = number("a size from 0 to 100,000 m", lambda value: 0 <= value <= 1e5)
probability = number("a number between 0 and 1", lambda value: 0 < value < 1)


def utc(text: str) -> float:
    try:
        return parse_time(text)
    except UnusableValue as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_hbr(parser: argparse.ArgumentParser) -> None:
    radius = number("a radius above 0 and within 100,000 m", lambda value: 0 < value <= 1e5)
    parser.add_argument("--hbr", type=radius, metavar="M", help="combined hard-body radius, metres")


def add_masses(parser: argparse.ArgumentParser) -> None:
    mass = number("a mass above 0 and within 10,000 t", lambda kg: 0 < kg <= GREATEST_MASS_KG)
    group = parser.add_argument_group("the consequence of a collision")
    group.add_argument("--mass", type=mass, metavar="KG", help="the satellite's")
    group.add_argument(
        "--secondary-mass", type=mass, metavar="KG", help="the other object's; else it is estimated"
    )


def given_masses(args: argparse.Namespace) -> GivenMasses:
    return GivenMasses(getattr(args, "mass", None), getattr(args, "secondary_mass", None))


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print strict JSON")


def add_database(parser: argparse.ArgumentParser, help: str = "the database file") -> None:
    parser.add_argument("--db", type=Path, metavar="F", help=help)


def add_cluster(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cluster", metavar="ADDRESS", help="run on a Dask scheduler, or on a `local` cluster"
    )


def runner_for(args: argparse.Namespace) -> AbstractContextManager[Runner]:
    if not getattr(args, "cluster", None):
        return threads()
    return cluster(args.cluster)


def add_signature(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--who", metavar="NAME", help="by default the name in the settings, or yours"
    )
    parser.add_argument("--reason", metavar="TEXT", default="", help="it goes into the log")


def add_catalogue(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--catalogue",
        action="append",
        metavar="PATH",
        help="pre-screen burns against these element sets, in place of those in the settings",
    )
