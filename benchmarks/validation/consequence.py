"""The breakup model and the estimates of mass against their check values."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.consequence import mass
from pcdesk.engine.consequence.breakup import breakup
from tests.engine.consequence import check_values as check


def tables() -> list[Table]:
    cases, errors = [], []
    for other_kg, catastrophic, fragments in check.BREAKUPS[1:]:
        [is_catastrophic], [count] = breakup(2000.0, np.array([other_kg]), 1e4)
        assert is_catastrophic == catastrophic
        kind = "catastrophic" if catastrophic else "not catastrophic"
        cases.append((f"Fragments from {other_kg:g} kg, {kind}", fragments, round(count)))
    for rcs_m2, expected in check.DIAMETERS_M.items():
        [got] = mass.diameter_m(np.array([rcs_m2]))
        cases.append((f"Diameter at an RCS of {rcs_m2:g} m², m", expected, got))
    for name, (inputs, masses) in check.MASSES_KG.items():
        ours = check.lechtenberg_case(*inputs)
        for share, expected in zip(check.QUANTILES, masses, strict=True):
            got = np.quantile(ours, share, method="hazen")
            cases.append((f"{name}, mass at {100 * share:g}%, kg", expected, got))
            errors.append(abs(check.standard_errors(ours, share, expected)))
    for name, got in check.calibrated_case().items():
        cases.append((f"Hall and Baars: {name}", check.CALIBRATED[name], got))
    return [
        Table(
            title="Consequence",
            method="The fragments are those of 2,000 kg at 10 km/s. They and the masses of the "
            "four objects are CARA's unit tests. CARA's masses come from 100,000 random samples, "
            f"and ours lie within {max(errors):.1f} of their standard errors. The case of "
            "1.601 kg, the diameters and the case of Hall and Baars's model (an RCS of 0.01 m² and "
            "a Cd·A/m of 0.1 m²/kg, against 1,200 kg and 5 m at 14 km/s) are not published: they "
            "were computed separately from the same formulas.",
            header=("Value", "Reference", "pcdesk", "Difference"),
            rows=[(name, f"{a:g}", f"{b:.4g}", f"{b / a - 1:+.2%}") for name, a, b in cases],
        )
    ]
