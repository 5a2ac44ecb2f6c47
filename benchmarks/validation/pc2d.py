"""2D Pc against published values and against quadrature in 45 digits."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.plane.bounds import disc_bounds
from pcdesk.engine.plane.disc import pc2d
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.formats.read import read_cdm
from tests.cases import cara_cases
from tests.engine.gaussian.oracle import disc_by_quadrature, random_case, tabulated
from tests.engine.plane.cspoc import CHECK_VALUES, HBR_M
from tests.reference import DATA

_SIGMA_RANGES = [(1e-6, 1e-3), (1e-6, 10.0), (1e-2, 1.0), (0.1, 1e7)]


def tables() -> list[Table]:
    return [_accuracy(), _cspoc()]


def _accuracy() -> Table:
    results = [plane_pc(case.conjunction, case.hbr_m) for case in cara_cases()]
    published = [case.expected["Pc2D"] for case in cara_cases()]
    values = [(result.pc_2d_lower, result.pc, result.pc_2d_upper) for result in results]
    rows = [_row("NASA CARA's conjunctions, from the CDM", values, published, "1e-6")]
    *cases, masses = tabulated("pc2d_cases.csv", 2)
    values = [_with_bounds(*case) for case in zip(*cases, strict=True)]
    rows.append(_row("series summed in 40 digits", values, masses, "1e-8"))
    rng = np.random.default_rng(0)
    for least, greatest in _SIGMA_RANGES:
        cases = [(*random_case(rng, 2, least, greatest), 1.0) for _ in range(100)]
        values, masses = [_with_bounds(*c) for c in cases], [disc_by_quadrature(*c) for c in cases]
        rows.append(
            _row(f"quadrature, σ from {least:g} to {greatest:g} radii", values, masses, "1e-8")
        )
    return Table(
        title="2D Pc",
        method="The greatest relative error against each reference, and how often the two squares "
        "enclose the reference. The quadrature is in 45 digits, on random cases with axes up to "
        "1e7 to 1.",
        header=["reference", "cases", "least Pc", "greatest error", "target", "enclosed"],
        rows=rows,
    )


def _with_bounds(miss, cov, hbr):
    lower, upper = disc_bounds(*miss, cov[0, 0], cov[0, 1], cov[1, 1], hbr)
    return lower, pc2d(miss, cov, hbr), upper


def _row(name, values, expected, target):
    lower, pc, upper = np.transpose(values)
    error = np.abs(pc / expected - 1.0).max()
    enclosed = np.sum((lower <= expected) & (expected <= upper))
    return [name, len(pc), f"{min(expected):.0e}", f"{error:.1e}", target, enclosed]


def _cspoc() -> Table:
    rows = []
    for name, square, circle in CHECK_VALUES:
        (message,) = read_cdm(DATA / name)
        result = plane_pc(message.conjunction, HBR_M)
        rows.append(
            [
                f"`{name.rsplit('/', 1)[1]}`",
                *(f"{pc:.4e}" for pc in (message.pc_reported, result.pc_2d_upper, result.pc)),
                f"{result.pc_2d_upper / square - 1.0:+.3%}",
                f"{result.pc / circle - 1.0:+.3%}",
            ]
        )
    return Table(
        title="CSpOC's Pc is the upper bound",
        method="CSpOC integrates over the square around the disc. The last two columns compare "
        f"with independent check values for a radius of {HBR_M:g} m; the target is 0.5%.",
        header=["message", "CSpOC prints", "upper bound", "2D Pc", "square off by", "disc off by"],
        rows=rows,
    )
