"""A burn's effect against numerical flight, the map against single burns, and the marked burn."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.plan import Burn, BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.results import TradeSpace
from pcdesk.engine.maneuver.trade_space.compute import trade_space
from pcdesk.engine.orbit import twobody
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel
from pcdesk.engine.orbit.twobody import turn_s
from pcdesk.engine.rate.hull import even_directions
from pcdesk.engine.rate.probability import collision_probability
from tests.cases import CaraCase, cara_cases
from tests.engine.maneuver.dense_search import BOTH_WAYS, dense_least_mps
from tests.engine.maneuver.reference import (
    PERFECT,
    ZONAL,
    flown,
    flown_conjunction,
    mover,
    relative_error,
)

_FULL, _HEAVY = ForceModel(), AreaToMass(drag_m2_kg=0.044)
_BURNS = {
    "T, 0.01 m/s": (0.0, 0.01, 0.0),
    "T, −2 m/s": (0.0, -2.0, 0.0),
    "R, 0.5 m/s": (0.5, 0.0, 0.0),
    "N, 0.5 m/s": (0.0, 0.0, 0.5),
}


def tables() -> list[Table]:
    cases = cara_cases()
    if not cases:
        return []
    fast = [case for case in cases if not case.expected["ViolationsNc2D"]]
    slow = [case for case in cases if case.expected["ViolationsNc2D"]]
    return [_displacement(cases), _probability(fast), _map(fast, slow), _search(fast, slow)]


def _two_body(state: Array, start: float, stop: float) -> Array:
    return twobody.propagate(state, stop - start)[0]


def _to_avoid(case: CaraCase) -> ConjunctionToAvoid:
    return ConjunctionToAvoid(case.name, case.conjunction, case.hbr_m)


def _space(case: CaraCase, model: BurnModel, lead_s: float, **more: None) -> TradeSpace:
    target_pc = min(1e-6, case.expected["Nc3D"] / 30.0)
    earliest = case.conjunction.tca - lead_s
    return trade_space([_to_avoid(case)], model, earliest=earliest, target_pc=target_pc, **more)


def _spread(errors: list[float]) -> str:
    return f"{np.median(errors):.2%} / {max(errors):.2%}"


def _errors(case: CaraCase, lead_h: float, dv: Triple) -> list[float]:
    burn = Burn(case.conjunction.tca - lead_h * HOUR_S, dv)
    ours = burn_effect(_to_avoid(case), burn, PERFECT).displacement_rtn_m
    movers = (mover(_FULL), mover(_FULL, _HEAVY), mover(ZONAL), _two_body)
    full, *others = (flown(case.conjunction, burn, move)[1] for move in movers)
    error, *rest = (relative_error(each, full) for each in (ours, *others))
    length_m = float(np.linalg.norm(full))
    swing_m = burn.dv_mps * turn_s(case.conjunction.primary.state)
    return [error, error * length_m / max(length_m, swing_m), *rest]


def _displacement(cases: list[CaraCase]) -> Table:
    rows = []
    for lead_h in (6.0, 24.0, 72.0):
        # A conjunction's burns together, since they share a table of the air's density.
        errors = [[_errors(case, lead_h, dv) for dv in _BURNS.values()] for case in cases]
        for label, columns in zip(_BURNS, np.transpose(errors, (1, 2, 0)).tolist(), strict=True):
            rows.append([f"{lead_h:.0f} h", label, *map(_spread, columns)])
    return Table(
        title="Displacement after a burn",
        method=f"The primaries of {len(cases)} of CARA's conjunctions are flown back from TCA, "
        "burned and flown forward numerically with the full force model (20×20 gravity, Sun, Moon, "
        "drag at a Cd·A/m of 0.022 m²/kg, radiation pressure). Each figure is the length of the "
        "difference from that over the length of the displacement at TCA, median / worst. The "
        "target for pcdesk is 1%. For a radial or normal impulse pcdesk makes nearly the same "
        "flight itself, so those rows check little more than its bookkeeping; the tests also "
        "compare them with SciPy. "
        "A radial or normal displacement passes near zero once an orbit, "
        "so the next column divides by no less than Δv over the mean motion, its least swing. "
        "The other columns are the same flight with other forces: an early radial burn is only as "
        "well known as the drag.",
        header=[
            "lead",
            "burn",
            "pcdesk",
            "over the swing",
            "twice the drag",
            "J2 to J4 only",
            "two-body",
        ],
        rows=rows,
    )


def _probability(cases: list[CaraCase]) -> Table:
    rows = []
    for label, forces in (("J2 to J4", ZONAL), ("full", _FULL)):
        misses, pcs = [], []
        for case in cases:
            size = _space(case, PERFECT, DAY_S).best.dv_mps
            for lead_h, dv in ((3.0, size), (22.0, -size)):
                burn = Burn(case.conjunction.tca - lead_h * HOUR_S, (0.0, dv, 0.0))
                ours = burn_effect(_to_avoid(case), burn, PERFECT)
                after = flown_conjunction(case.conjunction, burn, mover(forces))
                truth = collision_probability(after, case.hbr_m)
                misses.append(abs(ours.miss_distance_m / truth.miss_distance_m - 1.0))
                if truth.pc > 1e-12:
                    pcs.append(abs(ours.pc_after / truth.pc - 1.0))
        rows.append([label, len(misses), _spread(misses), len(pcs), _spread(pcs)])
    return Table(
        title="Miss distance and Pc after a burn",
        method="Along-track burns of the size that the trade space marks, 3 and 22 hours before "
        "each of CARA's fast conjunctions. The reference flies both objects numerically to their "
        "new closest approach, with each covariance fixed in its RTN frame. Median / worst "
        "difference; Pc is compared above 1e-12, and the two sides may differ in method.",
        header=["forces", "burns", "miss distance", "Pc compared", "Pc"],
        rows=rows,
    )


def _map(fast: list[CaraCase], slow: list[CaraCase]) -> Table:
    random, rows = np.random.default_rng(0), []
    for label, cases, model, count in (
        ("fast, impulse", fast, BurnModel(), 150),
        ("fast, 1e-5 m/s²", fast, BurnModel(acceleration_mps2=1e-5), 50),
        ("slow, impulse", slow, BurnModel(), 100),
    ):
        errors = []
        for case in cases:
            space = _space(case, model, DAY_S)
            for i, j in random.permutation(np.argwhere(space.allowed))[:count]:
                burn = space.burn_at(space.times[i], space.dv_mps[j])
                pc = burn_effect(_to_avoid(case), burn, model).pc_after
                if max(pc, space.pc[i, j]) > 1e-12:
                    errors.append(abs(space.pc[i, j] / pc - 1.0))
        rows.append([label, len(cases), len(errors), _spread(errors)])
    return Table(
        title="The map against single burns",
        method="Random cells of 100 × 100 maps of CARA's conjunctions, against the single-burn "
        "call, wherever either is above 1e-12. The single call itself steps by up to 2.4% where "
        "it changes from 2D Pc to 2D-Nc.",
        header=["encounters", "maps", "cells compared", "median / worst difference"],
        rows=rows,
    )


def _search(cases: list[CaraCase], slow: list[CaraCase]) -> Table:
    rows = []
    for label, some, model, lead_s, tries, directions in (
        ("along the track, 1 day", cases, BurnModel(), DAY_S, 1000, BOTH_WAYS),
        ("along the track, 3 days", cases[::3], BurnModel(), 3.0 * DAY_S, 3000, BOTH_WAYS),
        ("1e-5 m/s², 1 day", cases[::2], BurnModel(acceleration_mps2=1e-5), DAY_S, 1000, BOTH_WAYS),
        ("along the track, 1 day, slow", slow, BurnModel(), DAY_S, 1000, BOTH_WAYS),
        ("any direction, 1 hour", cases[::4], BurnModel(), HOUR_S, 40, even_directions(500)),
    ):
        excess = []
        for case in some:
            more = {} if directions is BOTH_WAYS else {"direction": None}
            space, tca = _space(case, model, lead_s, **more), case.conjunction.tca
            times = np.linspace(tca - lead_s, tca, tries)
            least = dense_least_mps(space, [_to_avoid(case)], times, directions)
            excess.append(space.best.dv_mps / least - 1.0)
        rows.append([label, len(excess), f"{min(excess):+.2%}", f"{max(excess):+.2%}"])
    return Table(
        title="The marked burn against a dense search",
        method="The dense search tries about 65 times an orbit, and 500 directions where they are "
        "free, in steps of 0.25% in Δv, on CARA's conjunctions. The figures are the marked "
        "Δv over the dense one, less 1. The target is 2%.",
        header=["search", "conjunctions", "least", "greatest"],
        rows=rows,
    )
