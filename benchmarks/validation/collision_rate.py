"""2D-Nc, 3D-Nc and the choice of method against NASA CARA's values and random conjunctions."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.orbit.twobody import period_s
from pcdesk.engine.pc_result import CONJUNCTION_METHODS, Method
from pcdesk.engine.rate.curve import rate_curve
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.rate.valid_plane import disc_pc, valid_pass
from pcdesk.formats.read import read_cdm
from tests.cases import alfano_cases, cara_cases
from tests.engine.rate.encounters import random_encounter
from tests.reference import DATA

RANDOM_CASES = 500


def cara_table() -> Table:
    pairs = [
        (collision_probability(case.conjunction, case.hbr_m, "all"), case.expected)
        for case in cara_cases()
    ]
    errors = {
        "3D-Nc against Nc3D": ([r.nc_3d / e["Nc3D"] for r, e in pairs], "0.5%"),
        "2D-Nc against Nc2D, where CARA passes it": (
            [r.nc_2d / e["Nc2D"] for r, e in pairs if not e["ViolationsNc2D"]],
            "1%",
        ),
        "Automatic Pc against Nc3D": ([r.pc / e["Nc3D"] for r, e in pairs], "3%"),
    }
    rows = [
        (name, len(ratios), f"{np.abs(np.subtract(ratios, 1.0)).max():.3%} at worst", target)
        for name, (ratios, target) in errors.items()
    ]
    refused = [not r.pc_2d_valid for r, e in pairs if abs(e["Pc2D"] / e["Nc3D"] - 1.0) > 0.03]
    kept = [r.pc_2d_valid for r, e in pairs if not e["ViolationsPc2D"]]
    within = [e["PcSDMCLo"] <= r.pc <= e["PcSDMCHi"] for r, e in pairs]
    rows += [
        ("2D Pc refused where it is over 3% off", len(refused), sum(refused), "all"),
        ("2D Pc kept where CARA passes it", len(kept), sum(kept), "all but two"),
        ("Automatic Pc in the 95% interval of CARA's Monte Carlo", len(within), sum(within), ""),
    ]
    counts = ", ".join(
        f"{m.label} for {sum(r.method is m for r, _ in pairs)}" for m in CONJUNCTION_METHODS
    )
    return Table(
        title="Collision rate: NASA CARA's conjunctions",
        method=f"Against CARA's published values for real conjunctions. The choice was {counts}.",
        header=("Check", "Conjunctions", "Result", "Target"),
        rows=rows,
    )


def plane_table() -> Table:
    rows = []
    for folder in ("cdm", "samples"):
        errors = {"Straight": [], "Effective": [], "None": []}
        for path in sorted((DATA / "cara" / folder).glob("*.cdm")):
            message = read_cdm(path)[0]
            radius_m = message.combined_radius.metres if message.combined_radius else 20.0
            nc = collision_probability(message.conjunction, radius_m, "all").nc_3d
            found = valid_pass(message.conjunction, radius_m)
            if nc and found.plane is None:
                errors["None"].append(0.0)
            elif nc:
                error = abs(disc_pc(found.plane, radius_m) / nc - 1.0)
                errors["Effective" if found.effective else "Straight"].append(error)
        rows += [
            (folder, plane, len(each), "" if plane == "None" else f"{max(each):.3%}")
            for plane, each in errors.items()
            if each
        ]
    return Table(
        title="Collision rate: the valid impact plane",
        method=(
            "The disc integral on each conjunction's valid plane against pcdesk's 3D-Nc, for "
            "CARA's real conjunctions (cdm) and for its test cases (samples) that have a 3D-Nc "
            "above 0. The slow ones have no valid plane. The target is 3% on the straight plane, "
            "as for 2D Pc, and 1% on the effective one."
        ),
        header=("Set", "Valid plane", "Conjunctions", "Worst error"),
        rows=rows,
    )


def alfano_table() -> Table:
    rows = []
    for case in alfano_cases():
        span_s = (-case.half_span_s, case.half_span_s)
        nc = rate_curve(case.conjunction, case.hbr_m, span_s=span_s).nc
        values = (case.alfano_pc_2d, case.cara_monte_carlo, case.cara_nc_3d, nc)
        difference = f"{nc / case.cara_nc_3d - 1.0:+.3%}"
        rows.append((case.number, f"±{span_s[1]:,.0f}", *(f"{x:.5g}" for x in values), difference))
    return Table(
        title="Collision rate: Alfano's 2009 cases",
        method="3D-Nc over each case's stated span, against CARA's 3D-Nc. The target is 1%.",
        header=(
            *("Case", "Span (s)", "Alfano's 2D Pc", "CARA's Monte Carlo", "CARA's 3D-Nc"),
            *("pcdesk", "Difference"),
        ),
        rows=rows,
    )


def random_table() -> Table:
    found = {method: [] for method in CONJUNCTION_METHODS}
    for seed in range(RANDOM_CASES):
        conjunction, radius_m = random_encounter(np.random.default_rng(seed))
        result = collision_probability(conjunction, radius_m)
        period = min(period_s(conjunction.primary.state), period_s(conjunction.secondary.state))
        half_s = period * (0.5 if result.method is Method.NC_3D else 0.4)
        nc = min(rate_curve(conjunction, radius_m, span_s=(-half_s, half_s)).nc, 1.0)
        if nc > 1e-30:
            errors = abs(result.pc / nc - 1.0), abs(result.pc_2d / nc - 1.0)
            found[result.method].append((errors[0], errors[1] > 0.03, result.doubtful))
    return Table(
        title="Collision rate: the choice of method on random conjunctions",
        method=(
            f"{RANDOM_CASES} simulated near collisions in low, geostationary and highly eccentric "
            "orbits at any inclination, from 3 cm/s to head-on. The reference is pcdesk's own "
            "3D-Nc over 0.4 of an orbit on each side of TCA, so this tests the two cheaper methods "
            "and the choice, not the model. The target is 3%."
        ),
        header=("Chosen", "Conjunctions", "Worst error", "2D Pc over 3% off", "Marked doubtful"),
        rows=[
            (
                method.label,
                len(cases),
                "(the reference)" if method is Method.NC_3D else f"{max(cases)[0]:.2%}",
                sum(case[1] for case in cases),
                sum(case[2] for case in cases),
            )
            for method, cases in found.items()
        ],
    )


def tables() -> list[Table]:
    return [
        *([cara_table(), plane_table(), alfano_table()] if cara_cases() else []),
        random_table(),
    ]
