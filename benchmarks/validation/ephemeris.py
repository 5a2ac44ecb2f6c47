"""Eph-Pc against CARA's values, Monte Carlo, brute force and the geometry of shapes."""

from dataclasses import replace

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.ephemeris.body_shape import Shape, box_vertices
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.rate.hull import even_directions
from pcdesk.formats.read import read_oem
from tests.cases import alfano_cases, cara_cases
from tests.engine.ephemeris import burn_scenes, scenes, truth
from tests.reference import DATA, rows

SCENES = 48
BURN_SCENES = 300
TRIALS = 1_000_000


def tables() -> list[Table]:
    published = [_cara(), _orekit_files()] if DATA.is_dir() else []
    return [*published, _monte_carlo(), _brute_force(), _burns(), _shapes()]


def _off(value: float, reference: float) -> str:
    return f"{value / reference - 1:+.2%}"


def _cara() -> Table:
    found = []
    for step_s in (25.0, 60.0):
        errors = [
            ephemeris_pc(*scenes.cara_tables(case, step_s), case.hbr_m).nc / case.expected["Nc3D"]
            - 1
            for case in cara_cases()
        ]
        worst = max(errors, key=abs)
        found.append([f"{step_s:.0f} s", len(errors), f"{np.median(errors):+.2%}", f"{worst:+.2%}"])
    return Table(
        title="Eph-Pc against CARA's 3D-Nc",
        method="Each conjunction is spread into two ephemerides by two-body motion, with lines at "
        "different times. The target is 1%.",
        header=["step", "conjunctions", "median difference", "worst"],
        rows=found,
    )


def _thinned(ephemeris: Ephemeris, states: int, covs: int) -> Ephemeris:
    (own,) = ephemeris.segments
    segment = replace(
        own,
        times=own.times[::states],
        states=own.states[::states],
        cov_times=own.cov_times[::covs],
        covs=own.covs[::covs],
    )
    return replace(ephemeris, segments=(segment,))


def _orekit_files() -> Table:
    found = []
    for row in rows("ephemerides/expected.csv"):
        files = [read_oem(DATA / "ephemerides" / row[role]) for role in ("primary", "secondary")]
        results = [
            ephemeris_pc(*(_thinned(each, *every) for each in files), float(row["hbr_m"]))
            for every in ((1, 1), (8, 8), (1, 30))
        ]
        differences = [_off(each.nc, float(row["pc"])) for each in results]
        name = " × ".join(each.name for each in files)
        found.append([name, row["pc"], *differences, f"{results[0].accuracy:.3%}"])
    return Table(
        title="Eph-Pc of files written by Orekit",
        method="Propagated with 20×20 gravity at 30 s and 60 s steps; the reference is CARA's "
        "3D-Nc and the target 1%. Two columns thin the files first.",
        header=["pair", "reference", "as given", "every 8th line", "every 30th covariance", "𝒜"],
        rows=found,
    )


def _monte_carlo() -> Table:
    neighbours = scenes.formation((1, 50, 0, 20, 0, 40), (0.5, 15, 15, 12, 12, 30))
    cases = [("formation, 3 orbits", neighbours, 10.0, 0.0, 3 * scenes.PERIOD_S)]
    cases += [
        (f"Alfano {case.number}", case.conjunction, case.hbr_m, case.half_span_s, case.half_span_s)
        for case in alfano_cases()
        if case.number in (2, 4, 8)
    ]
    found = []
    for name, conjunction, hbr_m, before_s, after_s in cases:
        result = ephemeris_pc(*scenes.tables(conjunction, before_s, after_s), hbr_m)
        entries, inside = truth.monte_carlo(conjunction, hbr_m, before_s, after_s, TRIALS)
        sampled = [
            f"{counts.mean():.5f} ± {1.96 * counts.std() / TRIALS**0.5:.5f}"
            for counts in (entries, (entries > 0) | inside)
        ]
        bounds = f"{result.pc_min:.5f} to {result.pc_max:.5f}"
        found.append(
            [name, len(result.encounters), f"{result.nc:.5f}", sampled[0], bounds, sampled[1]]
        )
    return Table(
        title="Eph-Pc against Monte Carlo",
        method=f"{TRIALS:,} two-body trials each, with 95% intervals. Nc is to match the mean "
        "number of entries, and the bounds to hold the share of trials with any.",
        header=["case", "encounters", "Nc", "sampled entries", "Pc bounds", "sampled Pc"],
        rows=found,
    )


def _brute_force() -> Table:
    kinds = ["15 km/s passes", "crossings", "σ of 30 to 300 km", "formations"]
    found = []
    for kind, name in enumerate(kinds):
        count, errors, missed = 0, [], []
        for seed in range(kind, SCENES, len(kinds)):
            conjunction, hbr_m = scenes.random_scene(seed)
            result = ephemeris_pc(*scenes.tables(conjunction, 4000.3, 8000.0), hbr_m)
            times, cumulative = truth.brute_force(conjunction, hbr_m, 4000.3, 8000.0)
            count += len(result.encounters)
            errors.append(result.nc / cumulative[-1] - 1)
            missed.append(abs(truth.uncounted(result, times, cumulative)))
        found.append(
            [name, len(errors), count, f"{max(errors, key=abs):+.2%}", f"{max(missed):.0e}"]
        )
    return Table(
        title="Eph-Pc misses no encounter",
        method="Seeded pairs over two orbits at 60 s steps. The reference uses no table: it takes "
        "the overlap every second, and the rate at 1,000 more times about each minimum.",
        header=["kind", "pairs", "encounters", "worst difference", "most Nc outside them"],
        rows=found,
    )


def _burns() -> Table:
    outcomes = {step_s: [] for step_s in burn_scenes.STEPS_S}
    for number in range(BURN_SCENES):
        scene = burn_scenes.scene([1, number])
        result = ephemeris_pc(scene.primary, scene.secondary, burn_scenes.HBR_M)
        close = burn_scenes.is_close(result, scene.true_pc)
        held, ranged = burn_scenes.is_held(result, scene.true_pc), result.pc_range is not None
        outcomes[scene.step_s].append((1, close, ranged, held, not (close or held)))
    return Table(
        title="Eph-Pc near a burn",
        method="Seeded fast passes whose primary burns within a step of TCA, by 0.03 to 10 m/s: an "
        "impulse, or 10 to 630 s of a thrust that is steady in RTN, fixed in space or rising. Half "
        "have a ripple on J2. The reference is a dense propagation and a quadrature. Each result "
        "is to be within 10%, or to give a range that holds the reference.",
        header=["step", "pairs", "within 10%", "with a range", "that holds it", "neither"],
        rows=[[f"{step_s:.0f} s", *np.sum(rows, axis=0)] for step_s, rows in outcomes.items()],
    )


def _shapes() -> Table:
    wide = scenes.crossing(2.0, (200, 300, 0), (1, 500, 500, 500, 500, 3000))
    pair, sides_m = scenes.tables(wide, 500.3, 500.0), np.array([2.0, 12.0, 5.0])
    edges_m = sides_m[:, None] * rtn_axes(wide.primary.state)
    cases = [
        ("sphere of 3,000 vertices", 10 * even_directions(3000), 0, ephemeris_pc(*pair, 10).nc)
    ]
    for name, radius_m in (("box", 0.0), ("box, widened by 1.5 m", 1.5)):
        reference = truth.projected_box_pc(wide, edges_m, radius_m)
        cases.append((name, box_vertices(*sides_m), radius_m, reference))
    found = []
    for name, vertices_m, radius_m, reference in cases:
        shape = Shape(vertices_m=vertices_m, secondary_radius_m=float(radius_m))
        found.append(
            [name, f"{reference:.4e}", _off(ephemeris_pc(*pair, 10, shape=shape).nc, reference)]
        )
    return Table(
        title="Eph-Pc with a shape",
        method="A fast pass with a wide covariance. The faceted sphere is compared with the "
        "sphere, and a 2 × 12 × 5 m box with its projected area times the density in the plane.",
        header=["shape", "reference", "difference"],
        rows=found,
    )
