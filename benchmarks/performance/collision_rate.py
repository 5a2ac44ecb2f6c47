"""The speed of 3D-Nc against plain NumPy, and the cost of choosing the method."""

import statistics
from functools import partial

from benchmarks.section import Table, best_time_s
from pcdesk.engine.rate.inputs import repaired_arrays
from pcdesk.engine.rate.multistep import automatic_pc
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.formats.read import read_cdm
from tests.cases import cara_cases
from tests.engine.rate import oracle


def against_numpy() -> Table:
    cases = [case for case in cara_cases() if not case.expected["ViolationsNc2D"]]
    ours = [
        best_time_s(partial(collision_probability, c.conjunction, c.hbr_m, "3d")) for c in cases
    ]
    rows = []
    for count in (17, 33):
        plain = [
            best_time_s(partial(oracle.fast_pass_nc, c.conjunction, c.hbr_m, count), 3)
            for c in cases
        ]
        ratios = [slow / fast for slow, fast in zip(plain, ours, strict=True)]
        times = (f"{statistics.median(times_s) * 1e3:.3f}" for times_s in (plain, ours))
        rows.append((count, *times, f"{statistics.median(ratios):.0f}×", f"{min(ratios):.0f}×"))
    return Table(
        title="3D-Nc against plain NumPy",
        method=(
            f"CARA's {len(cases)} fast conjunctions. The baseline is the tests' oracle: vectorised "
            "NumPy with the 5,810-point Lebedev rule at even times across the peak. pcdesk's time "
            "is the whole call, with 2D Pc, 2D-Nc and the tests. The target is 50× on the median."
        ),
        header=(
            "Times in the baseline",
            "NumPy (ms)",
            "pcdesk (ms)",
            "Median ratio",
            "Least ratio",
        ),
        rows=rows,
    )


def cost_of_choosing() -> Table:
    cases = cara_cases()

    def folder(method: str) -> None:
        for case in cases:
            collision_probability(read_cdm(case.path)[0].conjunction, case.hbr_m, method)

    # In turns, so that a busy spell of the machine weighs on every method alike.
    methods = ("2d", "auto", "all")
    turns = [[best_time_s(partial(folder, method), 2) for method in methods] for _ in range(15)]
    times_s = dict(zip(methods, map(min, zip(*turns, strict=True)), strict=True))
    kernel_s = statistics.median(
        best_time_s(partial(automatic_pc, *repaired_arrays(case.conjunction)[:2], case.hbr_m))
        for case in cases
    )
    return Table(
        title="The cost of choosing the method",
        method=(
            f"Reading CARA's {len(cases)} CDMs and computing each Pc, on one thread; over half of "
            "them need more than 2D Pc. Most of each time is parsing: on plain arrays, the median "
            f"automatic Pc takes {kernel_s * 1e6:.0f} µs. The row `2d` is the engine's 2D Pc with "
            "no tests. The command's `--method 2d` runs the tests too, to say when it is invalid."
        ),
        header=("Method", "Per file (µs)", "Against 2d"),
        rows=[
            (f"`{method}`", f"{t / len(cases) * 1e6:.0f}", f"{t / times_s['2d']:.2f}×")
            for method, t in times_s.items()
        ],
    )


def tables() -> list[Table]:
    return [against_numpy(), cost_of_choosing()] if cara_cases() else []
