"""The Dempster-Shafer curves against SciPy's optimiser, and as the focal elements multiply."""

import math
import time

import numpy as np
from scipy.optimize import minimize

from benchmarks.constellation import constellation_scenario
from benchmarks.section import Table, best_time_s
from pcdesk.engine.evidence.extremes.box import Box
from pcdesk.engine.evidence.focal_elements import all_intervals, box_of, focal_elements
from pcdesk.engine.evidence.parameters import MOST_CUTS, EvidenceParameters
from pcdesk.engine.evidence.pbox import band_half_width
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.sequence import plane_sequence, usable_pass
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.synthetic.known_outcomes import simulate_event
from pcdesk.engine.synthetic.scenarios import play

MESSAGES = 15
NEGLIGIBLE = 1e-100
Event = tuple[list[EventMessage], float]


def tables() -> list[Table]:
    database = (simulate_event(index) for index in range(20))
    long = [(list(e.samples[-MESSAGES:]), e.hbr_m) for e in database if len(e.samples) >= MESSAGES]
    fleet = [_fleet_event(index) for index in range(8)]
    rows = [
        _against_scipy("The paper's database", long[:8]),
        _against_scipy("A simulated constellation", fleet),
    ]
    return [
        Table(
            title="Dempster-Shafer curves against scipy.optimize",
            method=f"Eight events of {MESSAGES} messages and 243 focal elements in each row. "
            "pcdesk's time covers the whole chain from the messages. SciPy's covers only the "
            "extremes of the same non-empty boxes: L-BFGS-B from the centre, on log Pc by "
            "pcdesk's own compiled integral. An extreme counts as better when it is so by 1e-5 "
            "of its value, above 1e-100. Target: 50 times as fast, with extremes as good.",
            header=[
                "Events",
                "pcdesk, ms",
                "SciPy, ms",
                "Ratio",
                "Least ratio",
                "Extremes",
                "pcdesk better",
                "SciPy better",
            ],
            rows=rows,
        ),
        _growth(long[0]),
    ]


def _fleet_event(index: int) -> Event:
    random = np.random.default_rng(index)
    scene = constellation_scenario(index, MESSAGES, random)
    updates = play(scene, 0.0, random)
    return [
        EventMessage(u.conjunction.tca - u.created, u.conjunction, "") for u in updates
    ], scene.hbr_m


def _against_scipy(name: str, events: list[Event]) -> list[object]:
    parameters, times_s, gains = EvidenceParameters(), [], []
    for samples, hbr_m in events:
        ours_s = best_time_s(lambda s=samples, r=hbr_m: weigh_evidence(s, r, parameters))
        evidence = weigh_evidence(samples, hbr_m, parameters)
        epsilon = band_half_width(MESSAGES, parameters.delta)
        points = plane_sequence(samples, [usable_pass(each, hbr_m) for each in samples]).points
        intervals = all_intervals(points, evidence.weights, epsilon, True, parameters.cuts)
        elements = focal_elements(points, intervals)
        boxes = [box_of(bounds, elements.correlation_cap, hbr_m) for bounds in elements.bounds]
        start = time.perf_counter()
        theirs = np.array([_scipy_extremes(box) for box in boxes])
        times_s.append((ours_s, time.perf_counter() - start))
        ours = np.stack([evidence.least, evidence.greatest], axis=1)
        gains.append(np.log((ours + NEGLIGIBLE) / (theirs + NEGLIGIBLE)) * (-1.0, 1.0))
    ours_s, theirs_s = np.array(times_s).T
    gain = np.concatenate(gains)
    return [
        name,
        f"{1e3 * ours_s.mean():.2f}",
        f"{1e3 * theirs_s.mean():.0f}",
        f"{theirs_s.sum() / ours_s.sum():.0f}",
        f"{(theirs_s / ours_s).min():.0f}",
        gain.size,
        (gain > 1e-5).sum(),
        (gain < -1e-5).sum(),
    ]


def _scipy_extremes(box: Box) -> tuple[float, float]:
    def signed_log_pc(unit: np.ndarray, sign: float) -> float:
        return sign * math.log(max(_pc_in_cube(box, *unit.tolist()), 1e-300))

    least, greatest = (
        minimize(signed_log_pc, [0.5] * 5, (sign,), "L-BFGS-B", bounds=[(0.0, 1.0)] * 5).fun
        for sign in (1.0, -1.0)
    )
    return math.exp(least), math.exp(-greatest)


def _pc_in_cube(b: Box, x: float, y: float, u: float, w: float, c: float) -> float:
    """The unit cube is mapped onto the allowed covariances, so SciPy needs no constraint."""
    product = max(b.c_low, -b.c_high, 0.0) / b.cap
    sx = _between(max(b.sx_low, product / b.sy_high), b.sx_high, u)
    sy = _between(max(b.sy_low, product / sx), b.sy_high, w)
    c = _between(max(b.c_low, -b.cap * sx * sy), min(b.c_high, b.cap * sx * sy), c)
    x, y = _between(b.x_low, b.x_high, x), _between(b.y_low, b.y_high, y)
    return disc_probability(x, y, sx * sx, c, sy * sy, b.radius)


def _between(low: float, high: float, share: float) -> float:
    return low + (high - low) * share


def _growth(event: Event) -> Table:
    rows = []
    for cuts in range(1, MOST_CUTS + 1):
        parameters = EvidenceParameters(cuts=cuts)
        evidence = weigh_evidence(*event, parameters)
        time_s = best_time_s(lambda p=parameters: weigh_evidence(*event, p))
        count = evidence.element_count
        each_us = 1e6 * time_s / count
        rows.append([cuts, count, len(evidence.mass), f"{1e3 * time_s:.2f}", f"{each_us:.2f}"])
    return Table(
        title="Dempster-Shafer time by the number of focal elements",
        method=f"One event of {MESSAGES} messages. Target: the time per element does not grow.",
        header=["α-cuts", "Elements", "Not empty", "ms", "µs per element"],
        rows=rows,
    )
