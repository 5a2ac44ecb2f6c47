"""The cases that the five papers print: those that can be run again, and why the rest cannot."""

import numpy as np

from benchmarks.section import Table
from pcdesk.engine.orbit.forces.propagator import propagate
from pcdesk.engine.sampling.options import SamplingOptions
from tests.cases import alfano_cases
from tests.engine import paper_cases as cases

_SAMPLES = 400_000
_ROUNDINGS, _SAMPLES_PER_ROUNDING = 100, 40_000


def tables() -> list[Table]:
    runnable = [_masson(), _geo()] if alfano_cases() else [_geo()]
    return [*runnable, _not_runnable()]


def _masson() -> Table:
    time_s, mixture = cases.masson_peak()
    _, one_gaussian = cases.masson_peak(one_gaussian=True)
    count = cases.masson_count(time_s, _SAMPLES)
    printed, printed_error = cases.MASSON_MONTE_CARLO, cases.MASSON_MONTE_CARLO_ERROR
    comparisons = [
        ("Monte Carlo", printed, "its mixture", mixture),
        ("one Gaussian", cases.MASSON_ONE_GAUSSIAN, "one Gaussian", one_gaussian),
        ("mixture of 25", cases.MASSON_MIXTURE, "its mixture", mixture),
    ]
    return Table(
        title="The papers' own cases: Masson's Table 5",
        method="Masson and others (section 5.5) print the peak instantaneous Pc of two low orbits, "
        "which have the means of Alfano's case 5 and the covariances of his case 7. Three things "
        f"are not printed, and we inferred them. The radius is taken as {cases.MASSON_HBR_M:g} m, "
        "as in both of Alfano's cases. The covariances are taken in the inertial frame, as they "
        "stand. The curve peaks twice an orbit, and the peak is taken as the last one before the "
        f"paper's span ends at {cases.MASSON_END_S:,.0f} s; it lies at {time_s:,.0f} s.\n\n"
        f"pcdesk is {abs(mixture - printed) / printed_error:.1f} standard errors from the paper's "
        f"Monte Carlo. That error is {printed_error / printed:.1%} if the run had the ten million "
        "samples that the paper's section 5 mentions. Our own count, which uses no code of the "
        f"engine and pairs {_SAMPLES:,} samples of each object in batches, gives "
        f"{_count_text(count)}. The paper reports that its mixture falls 22.5% short of its Monte "
        "Carlo; pcdesk's mixture is finer, and is not meant to match it.",
        header=["the paper's method", "printed", "pcdesk's method", "pcdesk", "difference"],
        rows=[
            [their_method, f"{theirs:.4e}", our_method, f"{ours:.4e}", f"{ours / theirs - 1:+.1%}"]
            for their_method, theirs, our_method, ours in comparisons
        ],
    )


def _geo() -> Table:
    two_body = cases.geo_estimate(
        cases.kepler(cases.GEO_STATES, -cases.GEO_LEAD_S), SamplingOptions(rel_error=0.005)
    )
    options = SamplingOptions(dynamics="full", rel_error=0.01)
    epoch = cases.GEO_TCA - cases.GEO_LEAD_S
    full = cases.geo_estimate(
        [
            propagate(state, cases.GEO_TCA, epoch, options.forces).states
            for state in cases.GEO_STATES
        ],
        options,
    )
    count = cases.geo_count(cases.GEO_STATES, _SAMPLES)
    least, greatest = _range_within_rounding()
    return Table(
        title="The papers' own cases: the sampling paper's GEO case, which does not reproduce",
        method="Sztamfater-García and others (section 5.2, Table 2) print two states at TCA, and "
        "a covariance that holds 15 days earlier. Their Monte Carlo gives "
        f"{cases.GEO_MONTE_CARLO / full.pc:.0f} times pcdesk's Pc, and we do not know why. Our own "
        "count, which uses no code of the engine, agrees with pcdesk. The paper's four figures "
        "differ among themselves by a factor of "
        f"{cases.GEO_MONTE_CARLO / cases.GEO_APPROXIMATE_MODEL:.0f}.\n\n"
        f"We inferred these inputs. The radius is {cases.GEO_HBR_M:.1f} m, since the paper's "
        "threshold is 1e-7 of the orbit's radius. The variances have no printed units, and are "
        "read as a CDM's are: in m² and m²/s², with inertial velocities along the RTN axes. The "
        "paper's force model and its objects' areas are not given, so the full model runs with "
        "pcdesk's defaults. Only the pass at TCA counts.\n\n"
        "The states are printed to 10 m and 10 m/s. To see whether that rounding explains the gap, "
        f"the last row repeats our count for {_ROUNDINGS} random pairs of states that round to the "
        f"printed ones. The greatest of them is {greatest / cases.GEO_MONTE_CARLO:.0%} of the "
        "paper's Monte Carlo. Each ± is one standard error.",
        header=["source", "method", "Pc"],
        rows=[
            ["the paper", "Monte Carlo, high fidelity", f"{cases.GEO_MONTE_CARLO:.2e}"],
            ["the paper", "its proposed method", f"{cases.GEO_PROPOSED_METHOD:.2e}"],
            ["the paper", "importance sampling", f"{cases.GEO_IMPORTANCE_SAMPLING:.1e}"],
            ["the paper", "Monte Carlo, approximate model", f"{cases.GEO_APPROXIMATE_MODEL:.1e}"],
            ["pcdesk", "sampling, full force model", f"{full.pc:.2e} ± {full.rel_error:.1%}"],
            ["pcdesk", "sampling, two-body", f"{two_body.pc:.2e} ± {two_body.rel_error:.1%}"],
            ["our count", "Monte Carlo, two-body", _count_text(count, digits=2)],
            ["our count", "the same, within the rounding", f"{least:.1e} to {greatest:.1e}"],
        ],
    )


def _range_within_rounding() -> tuple[float, float]:
    rng = np.random.default_rng(0)
    shifts = rng.uniform(-cases.GEO_ROUNDING, cases.GEO_ROUNDING, (_ROUNDINGS, 2, 6))
    probabilities = [
        cases.geo_count(cases.GEO_STATES + shift, _SAMPLES_PER_ROUNDING).probability
        for shift in shifts
    ]
    return min(probabilities), max(probabilities)


def _count_text(count: cases.Count, digits: int = 3) -> str:
    return f"{count.probability:.{digits}e} ± {count.standard_error / count.probability:.1%}"


def _not_runnable() -> Table:
    return Table(
        title="The papers' own cases that cannot be run",
        method="Each of these lacks an input, or a printed number to compare with.",
        header=["paper", "case", "what is missing", "the nearest check on this page"],
        rows=[
            [
                "Ferreira and others",
                "131,077 messages of ESA's Kelvins challenge (section 6)",
                "No single case is printed, only errors and times over the whole set.",
                "2D Pc, with its bounds",
            ],
            [
                "Hall",
                "Three interactions from CARA's archive (sections V and VI)",
                "The results are printed, but the ephemerides are not.",
                "Eph-Pc against CARA's 3D-Nc, and against Monte Carlo",
            ],
            [
                "Masson and others",
                "Alfano's cases 4 and 9 (sections 5.3 and 5.4)",
                "The inputs are Alfano's, but the probabilities are only plotted.",
                "Instantaneous Pc over time, on the same two cases",
            ],
            [
                "Sánchez and others",
                "500 simulated events (section 4.1)",
                "The recipe is printed, but not the random draws or the velocity errors.",
                "Dempster-Shafer classes of the simulated events. The paper puts no collision in "
                "class 4 or 5, and our events from the same recipe do not bear that out.",
            ],
            [
                "Sánchez and others",
                "Four real events, and Swarm-A's statistics (from section 4.2 on)",
                "The messages of ESA and CNES are not printed; the four events are only plotted.",
                "Dempster-Shafer classes",
            ],
            [
                "Sztamfater-García and others",
                "Iridium 33 and Cosmos 2251 (section 5.1, Table 1)",
                "The paper does not say how long before TCA its covariance holds.",
                "Sampling days ahead, with a lead of our own",
            ],
        ],
    )
