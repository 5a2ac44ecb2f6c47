"""Sampling against NASA's Monte Carlo, its own intervals, and plain Monte Carlo days ahead."""

import math
from dataclasses import replace

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import from_conjunction
from tests.cases import alfano_cases, cara_cases
from tests.engine.sampling.encounters import like_the_paper

WEIGHTED = ("default", "importance", "adaptive")


def _against_nasa() -> Table:
    rows = []
    for estimator in WEIGHTED:
        ratios, gaps, samples = [], [], []
        for seed, case in enumerate(cara_cases()):
            problem, truth = from_conjunction(case.conjunction, case.hbr_m), case.expected["PcSDMC"]
            found = estimate_pc(problem, SamplingOptions(estimator=estimator, seed=seed))
            if found.pc and found.rel_error:
                their_error = truth / math.sqrt(case.expected["NhitSDMC"])
                error = math.hypot(found.pc * found.rel_error, their_error)
                ratios.append(found.pc / truth)
                gaps.append(abs(found.pc - truth) / error)
                samples.append(found.samples)
        answered = f"{len(ratios)} of {len(cara_cases())}"
        figures = f"{max(gaps):.2f}", f"{np.mean(ratios):.4f}", f"{np.median(samples):.0f}"
        rows.append([estimator, answered, *figures])
    return Table(
        title="Sampling against NASA CARA's Monte Carlo",
        method="CARA's conjunctions with two-body dynamics, to 2% standard error, against "
        "`PcSDMC`. The paper's two estimators refuse slow and coplanar encounters. Targets: every "
        "row within 4 combined standard errors, and a mean ratio within 2% of 1.",
        header=["estimator", "answered", "worst gap (standard errors)", "mean ratio", "samples"],
        rows=rows,
    )


def _coverage() -> Table:
    by_speed = sorted(cara_cases(), key=lambda case: case.expected["Vrel_mps"])
    cases = [
        (
            f"CARA, {case.expected['Vrel_mps']:,.1f} m/s",
            from_conjunction(case.conjunction, case.hbr_m),
            case.expected["Nc3D"],
        )
        for case in (by_speed[-1], by_speed[0])
    ]
    slow = alfano_cases()[9]
    problem = from_conjunction(slow.conjunction, slow.hbr_m, half_span_s=slow.half_span_s)
    rows = []
    for name, one, truth in [*cases, ("Alfano's case 10, slow", problem, slow.cara_monte_carlo)]:
        runs = [estimate_pc(one, SamplingOptions(seed=seed)) for seed in range(200)]
        covered = np.mean([bool(run.ci95 and run.ci95[0] <= truth <= run.ci95[1]) for run in runs])
        ratio = np.mean([run.pc or 0.0 for run in runs]) / truth
        rows.append([name, f"{truth:.3e}", f"{covered:.1%}", f"{ratio:.4f}"])
    return Table(
        title="How often the 95% interval holds the truth",
        method="The default estimator over 200 seeds. The truth is CARA's 3D-Nc for its fastest "
        "and slowest conjunctions, and its Monte Carlo for Alfano's case. Target: 90% to 99%.",
        header=["encounter", "truth", "covered", "mean ratio"],
        rows=rows,
    )


def _days_ahead() -> Table:
    forces, rows = ForceModel(degree=8, order=8), []
    options = SamplingOptions(dynamics="full", forces=forces, rel_error=0.04)
    for name, hbr_m in (("LEO", 800.0), ("GEO", 500.0)):
        problem, plain = like_the_paper(name, hbr_m, forces), None
        for estimator in ("monte-carlo", "default", "adaptive"):
            found = estimate_pc(problem, replace(options, estimator=estimator))
            plain = plain or found
            error = math.hypot(found.pc * found.rel_error, plain.pc * plain.rel_error)
            gap = "" if found is plain else f"{abs(found.pc - plain.pc) / error:.2f}"
            value = f"{found.pc:.4f} ± {found.rel_error:.1%}"
            rows.append([f"{name}, {hbr_m:.0f} m", estimator, value, f"{found.samples:,}", gap])
    return Table(
        title="Sampling days ahead under the full model",
        method="Encounters like those of Sztamfater-García and others, from 2 days (LEO) and 15 "
        "days (GEO) before TCA, with 8×8 gravity, Sun, Moon, drag and radiation pressure. The "
        "radius is enlarged so that plain Monte Carlo under the same model is affordable.",
        header=["case and radius", "estimator", "Pc", "samples", "gap (standard errors)"],
        rows=rows,
    )


def tables() -> list[Table]:
    return [_against_nasa(), _coverage(), _days_ahead()]
