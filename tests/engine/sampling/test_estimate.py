import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.twobody import period_s
from pcdesk.engine.plane.disc import pc2d
from pcdesk.engine.plane.projection import project
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.estimators import dwell
from pcdesk.engine.sampling.options import ESTIMATORS, SamplingOptions
from pcdesk.engine.sampling.problem import from_conjunction, from_epochs
from tests.cases import alfano_cases, cara_cases
from tests.engine.sampling.encounters import TCA, crossing, like_the_paper
from tests.reference import needs_data

FORCES = ForceModel(degree=4, order=4)


def sample(conjunction, hbr_m=10.0, **options):
    return checked_estimate(from_conjunction(conjunction, hbr_m), SamplingOptions(**options))


def checked_estimate(problem, options):
    """Every estimate has a doubt exactly when it has no Pc."""
    estimate = estimate_pc(problem, options)
    doubts = {caveat.code for caveat in estimate.caveats if caveat.doubt}
    assert bool(doubts - {"risk-beyond-span", "two-body-drifts"}) == (estimate.pc is None)
    return estimate


def codes(estimate):
    return [caveat.code for caveat in estimate.caveats]


def assert_near(estimate, truth, truth_error=0.0):
    assert estimate.converged, estimate.warnings
    assert abs(np.log(estimate.pc / truth)) < 4.0 * np.hypot(estimate.rel_error, truth_error)


def assert_as_plain_sampling(problem, plain_error=0.03, **options):
    options = SamplingOptions(**options)
    plain = estimate_pc(problem, replace(options, estimator="monte-carlo", rel_error=plain_error))
    estimate = checked_estimate(problem, options)
    assert_near(estimate, plain.pc, plain.rel_error)
    return estimate


def straight_line_pc(conjunction, hbr_m=10.0):
    plane = project(conjunction)
    return pc2d(plane.miss_m, plane.cov, hbr_m)


@pytest.mark.parametrize(
    "shape",
    [
        {},
        {"angle": np.pi, "inclination": 0.0},
        {"inclination": np.pi},
        {"r_m": 42_164e3, "angle": 0.1},
        {"miss_m": (700.0, 0.0, 0.0), "sigmas_m": (20.0, 30.0, 30.0)},  # Pc near 1e-131
        {"miss_m": (10.1, 0.0, 0.0), "sigmas_m": (0.02, 0.02, 0.02)},  # a graze
        {"miss_m": (9.99, 0.0, 0.0), "sigmas_m": (0.02, 100.0, 0.05)},  # a needle
        {"miss_m": (1.0, 0.0, 0.0), "sigmas_m": (0.1, 0.1, 0.1)},  # certain
    ],
    ids=str,
)
def test_a_short_pass_matches_the_impact_plane_integral(shape):
    conjunction = crossing(**shape)
    estimate = sample(conjunction)
    assert_near(estimate, straight_line_pc(conjunction))
    assert estimate.ci95[0] < estimate.pc <= estimate.ci95[1] <= 1.0
    assert (estimate.warnings, estimate.newton_failures) == ((), 0)


@pytest.mark.parametrize("dynamics", ["two-body", "full"])
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_every_estimator_finds_the_same_pc_and_the_same_hits(estimator, dynamics):
    conjunction = crossing(miss_m=(60.0, 0.0, 0.0))
    estimate = sample(
        conjunction, 80.0, estimator=estimator, dynamics=dynamics, forces=FORCES, rel_error=0.04
    )
    assert_near(estimate, straight_line_pc(conjunction, 80.0))
    assert np.linalg.norm(estimate.hit_points_m, axis=1).max() <= 80.0
    # ξ is radial, and the hits crowd toward the miss: a normal cut off by the disc.
    assert estimate.hit_weights @ estimate.hit_points_m[:, 0] == pytest.approx(44.0, abs=6.0)
    assert (estimate.predictability is not None) == (estimator in ("importance", "adaptive"))
    assert len(estimate.warnings) == (4 if dynamics == "full" else 0)  # the default areas


@needs_data
def test_cara_conjunctions_match_nasa_monte_carlo():
    ratios = []
    for seed, case in enumerate(cara_cases()):
        estimate = sample(case.conjunction, case.hbr_m, seed=seed)
        assert_near(estimate, case.expected["PcSDMC"], case.expected["NhitSDMC"] ** -0.5)
        ratios.append(estimate.pc / case.expected["PcSDMC"])
    assert np.mean(ratios) == pytest.approx(1.0, abs=0.02)


@needs_data
@pytest.mark.parametrize("number", range(1, 11))
def test_alfano_cases_match_his_monte_carlo(number):
    case = alfano_cases()[number - 1]
    problem = from_conjunction(case.conjunction, case.hbr_m, half_span_s=case.half_span_s)
    assert_near(estimate_pc(problem, SamplingOptions()), case.alfano_monte_carlo, 0.005)


def test_a_slow_encounter_with_re_entries_matches_plain_sampling():
    conjunction = crossing(angle=3e-6, miss_m=(5.0, 0.0, 0.0), sigmas_m=(4.0, 15.0, 6.0))
    assert_as_plain_sampling(from_conjunction(conjunction, 10.0))


def test_contact_at_the_start_of_the_window_counts():
    together = crossing(angle=0.0, miss_m=(0.0, 0.0, 0.0), sigmas_m=(5.0, 5.0, 5.0))
    estimate = assert_as_plain_sampling(from_conjunction(together, 10.0, half_span_s=30.0))
    assert codes(estimate) == ["risk-beyond-span"]


def test_several_passes_count_each_pair_of_paths_once():
    conjunction = crossing(miss_m=(0.0, 0.0, 0.0), sigmas_m=(2.0, 30.0, 3.0))
    period = period_s(conjunction.primary.state)
    window = TCA - 0.25 * period, TCA + 2.25 * period
    problem = from_epochs(conjunction.primary, TCA, conjunction.secondary, TCA, 10.0, window=window)
    estimate = assert_as_plain_sampling(problem)
    times = [(t - TCA) / period for t, _ in estimate.passes]
    assert times == pytest.approx([0.0, 0.5, 1.0, 1.5, 2.0], abs=1e-3)
    refused = checked_estimate(problem, SamplingOptions(estimator="adaptive"))
    assert codes(refused) == ["node-metric-several-passes"]


def test_days_ahead_under_the_full_model_matches_plain_sampling():
    problem = like_the_paper("GEO", 400.0, FORCES, days=4.0)
    assert_as_plain_sampling(problem, 0.05, dynamics="full", forces=FORCES)


def test_the_pass_is_found_without_a_window():
    options = SamplingOptions(dynamics="full", forces=FORCES)
    told, searched = (
        estimate_pc(like_the_paper("LEO", 10.0, FORCES, days=0.2, search=search), options)
        for search in (False, True)
    )
    assert_near(searched, told.pc, told.rel_error)
    assert searched.passes[0][0] == pytest.approx(told.passes[0][0], abs=0.1)
    assert np.ptp(searched.window) < 3600.0


def test_depth_is_the_mahalanobis_distance_to_the_sphere():
    estimate = sample(crossing(miss_m=(110.0, 0.0, 0.0), sigmas_m=(20.0, 20.0, 20.0)))
    assert estimate.depth == pytest.approx(100.0 / np.hypot(20.0, 20.0), rel=1e-3)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_the_seed_alone_decides_the_result(estimator):
    def shipped(function, tasks):
        with ThreadPoolExecutor(3) as pool:
            return iter(list(pool.map(function, pickle.loads(pickle.dumps(tasks)))))

    problem = from_conjunction(crossing(), 40.0)
    options = SamplingOptions(estimator=estimator, seed=5)
    serial, threaded = estimate_pc(problem, options), estimate_pc(problem, options, runner=shipped)
    assert np.array_equal(serial.history, threaded.history)
    assert np.array_equal(serial.hit_points_m, threaded.hit_points_m)
    assert estimate_pc(problem, replace(options, seed=6)).pc != serial.pc


def test_updates_follow_the_rounds_and_cancel_stops_them():
    problem, updates, progress = from_conjunction(crossing(), 10.0), [], Progress()
    final = estimate_pc(problem, SamplingOptions(rel_error=0.005), on_update=updates.append)
    assert final.rel_error <= 0.005
    assert [update.samples for update in updates] == final.history[:, 0].tolist()
    assert [update.converged for update in updates] == [False] * (len(updates) - 1) + [True]
    with pytest.raises(Cancelled):
        estimate_pc(
            problem, SamplingOptions(), progress=progress, on_update=lambda _: progress.cancel()
        )


def test_no_hit_is_a_bound_and_not_zero():
    far = crossing(miss_m=(50e3, 0.0, 0.0))
    estimate = sample(far, max_samples=1000)
    assert (estimate.pc, estimate.estimator, estimate.converged) == (None, "monte-carlo", False)
    assert estimate.ci95 == pytest.approx((0.0, 1.0 - 0.025 ** (1 / 1000)), rel=1e-6, abs=0)
    assert codes(estimate) == ["plain-sampling-used", "no-sample-hit"]
    assert "None of 1,000 samples hit" in estimate.warnings[-1]


def test_the_sample_limit_is_kept_and_reported():
    estimate = sample(crossing(), rel_error=0.001, max_samples=777)
    assert (estimate.samples, estimate.converged, estimate.degenerate) == (777, False, False)
    assert codes(estimate) == ["sample-limit-reached"]


def test_degenerate_weights_give_no_answer():
    graze = crossing(miss_m=(14.0, 0.0, 0.0), sigmas_m=(0.2, 0.2, 0.2))
    estimate = sample(graze, estimator="importance", max_samples=2000)
    assert (estimate.pc, estimate.ci95, estimate.degenerate) == (None, None, True)
    assert "samples-degenerate" in codes(estimate)


def test_newton_failures_are_counted_and_not_taken_for_misses(monkeypatch):
    monkeypatch.setattr(dwell, "solve", lambda _, b: np.full(b.shape, np.nan))
    estimate = sample(crossing())
    assert (estimate.pc, estimate.degenerate) == (None, True)
    assert estimate.newton_failures > 0.9 * estimate.samples


def test_the_node_metric_is_refused_for_coplanar_orbits():
    estimate = sample(crossing(angle=np.pi), estimator="adaptive")
    assert estimate.pc is None
    assert codes(estimate) == ["node-metric-invalid"]


def with_secondary(conjunction, **changes):
    return replace(conjunction, secondary=replace(conjunction.secondary, **changes))


def position_only(conjunction):
    return with_secondary(conjunction, cov=np.pad(conjunction.secondary.cov[:3, :3], (0, 3)))


def test_a_fast_pass_needs_no_velocity_covariance():
    estimate = sample(position_only(crossing()))
    assert_near(estimate, straight_line_pc(crossing()))
    assert codes(estimate) == ["velocity-covariance-missing"]


@pytest.mark.parametrize(
    ("conjunction", "reason"),
    [
        (with_secondary(crossing(), cov=None), "covariance-missing"),
        (with_secondary(crossing(), state=crossing().secondary.state * 1.5), "orbit-unbound"),
        (position_only(crossing(angle=3e-6)), "velocity-covariance-missing"),
    ],
)
def test_what_cannot_be_sampled_has_a_reason(conjunction, reason):
    estimate = sample(conjunction)
    assert (estimate.pc, estimate.ci95, estimate.samples) == (None, None, 0)
    assert codes(estimate) == [reason]


def test_a_flat_covariance_is_thickened_with_a_warning():
    conjunction = crossing(miss_m=(6.0, 0.0, 0.0), sigmas_m=(0.0, 50.0, 50.0))
    estimate = sample(conjunction)
    assert_near(estimate, straight_line_pc(crossing(miss_m=(6.0, 0, 0), sigmas_m=(0.01, 50, 50))))
    assert "covariance-singular" in codes(estimate)


def test_an_object_that_re_enters_first_has_a_reason():
    conjunction = crossing()
    falling = Body(state=conjunction.primary.state * [1, 1, 1, 1, 0.9, 0.9], cov=np.eye(6))
    window = TCA + 8000.0, TCA + 9000.0
    problem = from_epochs(falling, TCA, conjunction.secondary, TCA, 10.0, window=window)
    estimate = checked_estimate(problem, SamplingOptions(dynamics="full"))
    assert estimate.warnings == ("The primary re-enters before the encounter.",)


@pytest.mark.parametrize(
    "bad",
    [{"dynamics": "j2"}, {"estimator": ""}, {"rel_error": 0.0}, {"seed": -1}, {"max_samples": 0}],
)
def test_bad_options_are_refused(bad):
    with pytest.raises(ValueError, match="must be"):
        SamplingOptions(**bad)


@pytest.mark.parametrize("bad", [{"hbr_m": 0.0}, {"hbr_m": np.nan}, {"half_span_s": -1.0}])
def test_bad_problems_are_refused(bad):
    with pytest.raises(ValueError, match="must"):
        from_conjunction(crossing(), **{"hbr_m": 10.0, **bad})


def test_options_and_results_load_without_numba():
    code = "import sys, pcdesk.engine.sampling.options, pcdesk.engine.sampling.result;"
    code += "print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
