"""The Dempster-Shafer classes of the reference sequences, and the extremes against brute force."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.evidence.classify import classify
from pcdesk.engine.evidence.extremes.greatest import greatest_pc
from pcdesk.engine.evidence.extremes.least import least_pc
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.formats.read import read_cdm
from tests.engine.evidence.brute import brute_extremes, random_box
from tests.reference import DATA, rows

BOXES = 1000


def tables() -> list[Table]:
    return [_classes(), _extremes()]


def _classes() -> Table:
    found = []
    for row in rows("sequences/expected.csv"):
        read = [read_cdm(path)[0] for path in (DATA / "sequences" / row["folder"]).glob("*.cdm")]
        samples = [
            EventMessage(
                m.tca - m.created, m.conjunction, m.primary.orbit_key + m.secondary.orbit_key
            )
            for m in read
        ]
        time_s, hbr_m = min(s.time_to_tca_s for s in samples), read[0].combined_radius.metres
        paper, steps = (
            classify(weigh_evidence(samples, hbr_m, parameters), time_s, Criteria())
            for parameters in (EvidenceParameters(), EvidenceParameters(pbox="steps"))
        )
        curves = [f"{value:.2f}" for value in (paper.plausibility, paper.belief, paper.area)]
        found.append([row["folder"], row["dst_class"], paper.dst_class, steps.dst_class, *curves])
    return Table(
        title="Dempster-Shafer classes",
        method="Eight simulated sequences with model-labelled classes, each judged at its last "
        "message with the default settings, and again with step bands for p-boxes.",
        header=["Sequence", "Expected", "Class", "With steps", "Pl", "Bel", "Area"],
        rows=found,
    )


def _extremes() -> Table:
    random = np.random.default_rng(1)
    boxes = [random_box(random) for _ in range(BOXES)]
    ours = np.array([(least_pc(box), greatest_pc(box)) for box in boxes]) + 1e-100
    brute = np.array([brute_extremes(box) for box in boxes]) + 1e-100
    shortfalls = (np.log(ours / brute) * (1.0, -1.0)).T
    return Table(
        title="Extremes of Pc in a box",
        method=f"{BOXES:,} random boxes, with σ from a tenth of the radius to thousands of times "
        "it, against a grid of 3,125 points whose best are polished by SciPy. Two values agree "
        "when they are within 1e-4 of each other's size, or both below 1e-100.",
        header=["Extreme", "Agree", "pcdesk better", "Brute force better", "Worst shortfall"],
        rows=[
            [name, (abs(s) <= 1e-4).sum(), (s < -1e-4).sum(), (s > 1e-4).sum(), f"{s.max():.1e}"]
            for name, s in zip(("Least", "Greatest"), shortfalls, strict=True)
        ],
    )
