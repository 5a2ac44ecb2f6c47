"""Screening, against SOCRATES and against a search with no filter."""

import csv

import numpy as np

from benchmarks.section import Table
from pcdesk.desk.screening.catalogue import Catalogue
from pcdesk.desk.screening.results import ScreeningRequest
from pcdesk.desk.screening.screen import screen_paths
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress
from pcdesk.formats.files import walk
from tests.desk.screening import brute
from tests.reference import DATA

START = parse_time("2026-03-10T12:00")
SATELLITES = ("25544", "53935", "39634", "37775")


def real_catalogue() -> Catalogue:
    catalogue = Catalogue()
    for source in walk(DATA / "catalogue"):
        catalogue.add(source)
    return catalogue


def tables() -> list[Table]:
    return [_socrates(), _brute_force()]


def _socrates() -> Table:
    errors, request = [], ScreeningRequest(start=START)
    for row in csv.DictReader((DATA / "socrates/expected.csv").read_text().splitlines()):
        found = screen_paths(row["primary"], [DATA / "socrates" / row["file"]], request, Progress())
        nearest = min(found.approaches, key=lambda each: each.miss_distance_m)
        tca, miss_m = parse_time(row["tca"]), float(row["miss_distance_m"])
        errors.append((1e3 * abs(nearest.tca - tca), abs(nearest.miss_distance_m - miss_m)))
    return Table(
        title="Screening, against SOCRATES",
        method="Close approaches that CelesTrak's SOCRATES published, each from the element sets "
        "that it used. It rounds to 1 ms and 1 m. Targets: 10 ms and 1 m.",
        header=["events", "worst TCA (ms)", "worst miss (m)"],
        rows=[[len(errors), *(f"{each:.2f}" for each in np.max(errors, axis=0))]],
    )


def _brute_force() -> Table:
    sets = {number: elements for number, (_, elements) in real_catalogue().sets.items()}
    primaries, rows = [sets[number] for number in SATELLITES], []
    expected = brute.approaches(primaries, sets.values(), START, 7, 5e3)
    for primary, wanted in zip(primaries, expected, strict=True):
        request = ScreeningRequest(start=START)
        found = screen_paths(primary.designator, [DATA / "catalogue"], request, Progress())
        unmatched, worst_m = brute.differences(found, wanted)
        counts = len(wanted), len(found.approaches), len(unmatched)
        rows.append([primary.name, *counts, f"{worst_m:.3f}"])
    return Table(
        title="Screening, against brute force",
        method=f"Seven days at 5 km against {len(sets):,} real element sets. The reference flies "
        "every object on a 60 s grid, and narrows down each minimum of the distance that a "
        "straight line puts within 25 km. Target: the same approaches.",
        header=["satellite", "brute force", "pcdesk", "in only one", "worst miss (m)"],
        rows=rows,
    )
