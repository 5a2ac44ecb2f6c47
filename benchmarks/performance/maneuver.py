"""The cost of a trade space, counted in single burns."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.plan import BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.engine.maneuver.trade_space.compute import trade_space
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.probability import collision_probability
from tests.cases import CaraCase, alfano_cases, cara_cases

T = TypeVar("T")
_SINGLE_BURNS, _ENOUGH_S = 40, 0.1


def tables() -> list[Table]:
    return [_trade_spaces(), _slow_encounters()] if cara_cases() else []


def _trade_spaces() -> Table:
    groups: dict[str, list[CaraCase]] = {}
    for case in cara_cases():
        method = collision_probability(case.conjunction, case.hbr_m).method
        groups.setdefault(method.label, []).append(case)
    _costs(cara_cases()[0], 72.0)  # compiles
    for cases in groups.values():
        _costs(cases[0], 4.0)
    rows = []
    for label, cases in groups.items():
        for lead_h in (4.0, 24.0, 72.0):
            maps_s, singles_s = np.array([_costs(case, lead_h) for case in cases]).T
            ratios = maps_s / singles_s
            times = [f"{1e3 * np.median(maps_s):.0f}", f"{1e3 * np.median(singles_s):.2f}"]
            spread = f"{np.median(ratios):.0f} / {ratios.max():.0f}"
            rows.append([label, len(cases), f"{lead_h:.0f} h", *times, spread])
    return Table(
        title="A 100 × 100 trade space",
        method="One thread, on CARA's conjunctions, grouped by the method they need before a "
        "burn. The map's time includes the search for the cheapest burn. The single burns are "
        "random cells of the same map; beyond a day, those of a low orbit fly the full force "
        "model. The target is fewer than 200 single burns.",
        header=["method", "maps", "lead", "map, ms", "one burn, ms", "burns, median / worst"],
        rows=rows,
    )


def _slow_encounters() -> Table:
    rows = []
    for number in (6, 11):
        case, marks = alfano_cases()[number - 1], [time.perf_counter()]
        space = trade_space(
            [ConjunctionToAvoid("", case.conjunction, case.hbr_m)],
            BurnModel(),
            earliest=case.conjunction.tca - DAY_S,
            target_pc=1e-6,
            progress=Progress(lambda *_, marks=marks: marks.append(time.perf_counter())),
        )
        marks.append(time.perf_counter())
        times = [f"{marks[-1] - marks[0]:.1f}", f"{np.diff(marks).max():.2f}"]
        rows.append([f"Alfano {number}", *times, len(space.times)])
    return Table(
        title="The trade space of a very slow encounter",
        method="One thread, a day's lead, 100 × 100 asked for. The objects stay almost in contact, "
        "so the map gives up rows to stay within its count of evaluations. A cancel is "
        "seen at each report, if not sooner.",
        header=["encounter", "map, s", "longest wait for a report, s", "rows"],
        rows=rows,
    )


def _costs(case: CaraCase, lead_h: float) -> tuple[float, float]:
    to_avoid, model = ConjunctionToAvoid(case.name, case.conjunction, case.hbr_m), BurnModel()
    earliest = case.conjunction.tca - lead_h * HOUR_S
    target_pc = min(1e-6, case.expected["Nc3D"] / 30.0)

    def draw() -> TradeSpace:
        return trade_space([to_avoid], model, earliest=earliest, target_pc=target_pc)

    space, map_s = _timed(draw)
    cells = np.random.default_rng(0).integers(0, 100, (_SINGLE_BURNS, 2))
    burns = [space.burn_at(space.times[i], space.dv_mps[j]) for i, j in cells]
    _, singles_s = _timed(lambda: [burn_effect(to_avoid, burn, model) for burn in burns])
    return map_s, singles_s / _SINGLE_BURNS


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    """The result, and the least processor time of up to three runs: fewer if they are long."""
    times_s: list[float] = []
    while True:
        start = time.process_time()
        result = work()
        times_s.append(time.process_time() - start)
        if len(times_s) == 3 or sum(times_s) > _ENOUGH_S:
            return result, min(times_s)
