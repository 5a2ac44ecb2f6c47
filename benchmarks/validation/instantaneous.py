"""Instantaneous Pc against 40-digit sums, and its curves against Monte Carlo."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.instant.ball import instantaneous_pc
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.engine.instant.expansions import convergent_series, saddle_point_expansion
from tests.cases import alfano_cases, cara_cases
from tests.engine.gaussian.oracle import tabulated
from tests.engine.instant.monte_carlo import (
    curve_with_width,
    overlap_share,
    states_at_epoch,
    states_from_elements,
)

_SAMPLES, _TIMES = 200_000, 9
_CURVED_CARA_CASE = "000029108_conj_000040337"


def tables() -> list[Table]:
    return [_values(), _curves()]


def _values() -> Table:
    *arrays, expected = tabulated("inst_cases.csv", 3)
    cases = list(zip(*arrays, strict=True))
    sums = [convergent_series(*case) for case in cases]
    enclosed = sum(s.lower <= mass <= s.upper for s, mass in zip(sums, expected, strict=True))
    methods = {
        "`instantaneous_pc`": instantaneous_pc(*arrays),
        "convergent series": [series.value for series in sums],
        "saddle-point expansion, five terms": [saddle_point_expansion(*case) for case in cases],
    }
    errors = {name: np.abs(values / expected - 1.0) for name, values in methods.items()}
    return Table(
        title="Instantaneous Pc",
        method=f"Relative errors on {len(cases)} cases summed in 40 digits, down to "
        f"{expected.min():.0e}. The target for `instantaneous_pc` is 1e-8. The series' own bounds "
        f"enclose {enclosed} of them, and are at most "
        f"{max(s.upper / s.lower - 1.0 for s in sums):.0e} of the value apart.",
        header=["method", "median error", "greatest error"],
        rows=[[name, f"{np.median(e):.1e}", f"{e.max():.1e}"] for name, e in errors.items()],
    )


def _curves() -> Table:
    rows = []
    for case in (alfano_cases()[number - 1] for number in (4, 9, 7)):
        states = states_at_epoch(case.at_epoch, _SAMPLES)
        rows += _rows(f"Alfano {case.number}", case, states, case.epoch_to_tca_s, batches=100)
    case = next(case for case in cara_cases() if case.name.startswith(_CURVED_CARA_CASE))
    states = states_from_elements(case.conjunction, 5 * _SAMPLES)
    rows += _rows("CARA 29108 × 40337", case, states, 0.0, batches=10)
    return Table(
        title="Instantaneous Pc over time, against Monte Carlo",
        method=f"Each curve is compared with Monte Carlo at its peak and at about {_TIMES} other "
        "times where it is over a tenth of the peak. Alfano's cases are sampled in position and "
        f"velocity at their epoch, days before TCA ({_SAMPLES:,} samples an object); CARA's is "
        f"sampled in elements at TCA ({5 * _SAMPLES:,}). Samples are paired all with all in "
        "batches, whose scatter gives the standard error. Where the program picks a mixture, one "
        "Gaussian is shown too.",
        header=["case", "method", "at the peak", "Monte Carlo", "greatest gap, in standard errors"],
        rows=rows,
    )


def _rows(name, case, states, tca_s, batches):
    curves = [instant_curve(case.conjunction, case.hbr_m)]
    high = curves[0].t_s[curves[0].p > 0.1 * curves[0].peak]
    times = [curves[0].peak_t_s, *high[:: len(high) // _TIMES]]
    if curves[0].method != "unscented":
        curves.append(curve_with_width(case.conjunction, case.hbr_m, 1.0))
    shares, errors = np.transpose(
        [overlap_share(states, tca_s + t_s, case.hbr_m, batches) for t_s in times]
    )
    rows = []
    for curve in curves:
        values = np.interp(times, curve.t_s, curve.p)
        gap = np.abs((values - shares) / errors).max()
        sampled = f"{shares[0]:.3e} ± {errors[0] / shares[0]:.1%}"
        rows.append([name, curve.method, f"{values[0]:.3e}", sampled, f"{gap:.1f}"])
    return rows
