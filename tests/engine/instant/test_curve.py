from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.instant.ball import instantaneous_pc
from pcdesk.engine.instant.curve import instant_curve
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes
from pcdesk.engine.orbit.twobody import period_s, propagate
from pcdesk.engine.plane.projection import project
from pcdesk.engine.progress import Cancelled, Progress
from tests.cases import alfano_cases, cara_cases
from tests.engine.instant.monte_carlo import (
    curve_with_width,
    overlap_share,
    states_at_epoch,
    states_from_elements,
)
from tests.engine.rate.encounters import codes, doubts
from tests.reference import needs_data

RADIUS_M = 7e6
SPEED_MPS = np.sqrt(MU_M3_S2 / RADIUS_M)


def body(angle, along_sigma_m, *, late_s=0.0, above_m=0.0):
    """A near-circular orbit that crosses the x axis `late_s` after time 0."""
    heading = SPEED_MPS * np.array([0.0, np.cos(angle), np.sin(angle)])
    state, _ = propagate(np.r_[RADIUS_M + above_m, 0.0, 0.0, heading], -late_s)
    cov = np.diag([20.0, 20.0, 20.0, 0.02, 0.02, 0.02]) ** 2
    along = along_sigma_m * np.array([0.0, 1.0, 0.0, -SPEED_MPS / RADIUS_M, 0.0, 0.0])
    return Body(state=state, cov=rotate_covariance(rtn_axes(state).T, cov + np.outer(along, along)))


def meeting(primary, secondary):
    return Conjunction(tca=0.0, primary=primary, secondary=secondary)


FAST = meeting(body(0.0, 30.0), body(2.0, 50.0, late_s=0.003, above_m=40.0))
CURVED = meeting(body(0.0, 3e3), body(0.02, 1e5, late_s=15.0))


def test_a_fast_pass_follows_straight_lines():
    curve = instant_curve(FAST, 10.0)
    relative = FAST.secondary.state - FAST.primary.state
    cov = (FAST.primary.cov + FAST.secondary.cov)[:3, :3]
    dense = np.linspace(curve.t_s[0], curve.t_s[-1], 20001)
    expected = instantaneous_pc(relative[:3] + dense[:, None] * relative[3:], cov, 10.0)
    assert (curve.method, curve.warnings) == ("unscented", ())
    assert curve.peak == pytest.approx(expected.max(), rel=1e-4, abs=0)
    assert curve.peak_t_s == pytest.approx(dense[expected.argmax()], abs=1e-5)
    assert np.interp(dense, curve.t_s, curve.p) == pytest.approx(expected, abs=3e-3 * curve.peak)
    assert 1e-12 < max(curve.p[0], curve.p[-1]) / curve.peak < 1e-5


def test_even_steps_that_miss_the_peak_still_report_it():
    curve = instant_curve(FAST, 10.0, span_s=600.0, steps=10)
    assert np.array_equal(curve.t_s, np.linspace(-600.0, 600.0, 10))
    assert curve.p.max() == 0.0
    assert curve.peak == pytest.approx(instant_curve(FAST, 10.0).peak, rel=1e-6, abs=0)
    assert codes(curve) == ["steps-too-long"]


def test_a_span_finds_a_pass_of_milliseconds_far_from_tca():
    late = meeting(body(0.0, 30.0, late_s=1234.5), body(2.0, 50.0, late_s=1234.5))
    curve = instant_curve(late, 10.0, span_s=2000.0)
    assert (curve.t_s[0], curve.t_s[-1]) == (-2000.0, 2000.0)
    share, error = overlap_share(states_from_elements(late, 20_000), 1234.5, 10.0)
    assert np.interp(1234.5, curve.t_s, curve.p) == pytest.approx(share, abs=4 * error)
    assert error < 0.03 * share
    # The orbits also meet at their other node, half an orbit earlier.
    other = np.abs(curve.t_s - 1234.5 + period_s(late.primary.state) / 2) < 0.1
    assert curve.p[other].max() > 0.01 * share


def test_a_span_that_ends_before_the_peak_has_its_peak_at_the_end():
    curve = instant_curve(FAST, 10.0, span_s=1e-4)
    assert (curve.peak, curve.peak_t_s) == (curve.p[-1], 1e-4)


def test_a_mixture_agrees_with_monte_carlo_where_one_gaussian_does_not():
    curve = instant_curve(CURVED, 30.0)
    single = curve_with_width(CURVED, 30.0, 1.0)
    assert curve.method.startswith("mixture of ")
    states = states_from_elements(CURVED, 150_000)
    for t_s in curve.peak_t_s + np.array([-0.3, 0.0, 0.3]):
        share, error = overlap_share(states, t_s, 30.0)
        assert error < 0.05 * share
        assert np.interp(t_s, curve.t_s, curve.p) == pytest.approx(share, abs=4 * error)
        assert np.interp(t_s, single.t_s, single.p) < 0.5 * share


def test_a_mixture_changes_nothing_where_nothing_bends():
    forced = curve_with_width(FAST, 10.0, 0.5)
    assert forced.method.startswith("mixture of ")
    assert forced.peak == pytest.approx(instant_curve(FAST, 10.0).peak, rel=1e-3, abs=0)


def test_the_order_of_the_objects_does_not_matter():
    swapped = instant_curve(CURVED.swapped(), 30.0)
    assert swapped.peak == pytest.approx(instant_curve(CURVED, 30.0).peak, rel=1e-3, abs=0)


@needs_data
@pytest.mark.parametrize("number", [4, 6, 9])
def test_alfano_curves_agree_with_monte_carlo_from_the_epoch(number):
    case = alfano_cases()[number - 1]
    curve = instant_curve(case.conjunction, case.hbr_m)
    states = states_at_epoch(case.at_epoch, 60_000)
    high = np.flatnonzero(curve.p > 0.1 * curve.peak)
    for i in [*high[:: len(high) // 4], curve.p.argmax()]:
        share, error = overlap_share(states, case.epoch_to_tca_s + curve.t_s[i], case.hbr_m, 100)
        assert curve.p[i] == pytest.approx(share, abs=4 * error)
        assert error < 0.03 * share


@needs_data
def test_cara_curves_stay_under_the_encounters_pc_and_find_its_far_peaks():
    peak_times, compared = [], 0
    for case in cara_cases():
        curve = instant_curve(case.conjunction, case.hbr_m)
        nc = case.expected["Nc3D"]
        assert 0.0 < curve.peak < nc
        # The time spent in the ball is the number of entries times the mean chord's duration,
        # and the mean chord is 4/3 of the radius where the density is even across the disc.
        least_variance = np.linalg.eigvalsh(project(case.conjunction).cov)[0]
        if case.expected["Vrel_mps"] > 1000.0 and least_variance > (3.0 * case.hbr_m) ** 2:
            duration_s = np.trapezoid(curve.p, curve.t_s) / nc
            chord = duration_s * case.expected["Vrel_mps"] / case.hbr_m
            assert chord == pytest.approx(4.0 / 3.0, rel=0.03), case.name
            compared += 1
        peak_times.append(curve.peak_t_s)
    assert max(np.abs(peak_times)) > 1400.0
    assert compared >= 5


def test_a_distant_pass_is_nil_and_still_has_a_time():
    curve = instant_curve(meeting(FAST.primary, body(2.0, 50.0, above_m=5e4)), 10.0)
    assert curve.peak == 0.0
    assert abs(curve.peak_t_s) < 1.0
    assert len(curve.p) > 10


def test_what_is_assumed_is_said():
    position_only = FAST.primary.cov * np.outer(*[[1, 1, 1, 0, 0, 0]] * 2)
    bodies = replace(FAST.primary, cov=position_only), replace(FAST.secondary, cov=None)
    curve = instant_curve(meeting(*bodies), 10.0)
    assert curve.peak > 0.0
    assert (codes(curve), doubts(curve)) == (
        ["velocity-covariance-missing", "covariance-missing"],
        ["covariance-missing"],
    )
    assert "primary has no velocity covariance" in curve.warnings[0]
    assert "secondary has no usable covariance" in curve.warnings[1]


@pytest.mark.parametrize(
    ("primary", "secondary", "code"),
    [
        (replace(FAST.primary, cov=None), replace(FAST.secondary, cov=None), "covariance-missing"),
        (replace(FAST.primary, state=2.0 * FAST.primary.state), FAST.secondary, "orbit-unbound"),
        (replace(FAST.primary, cov=np.nan * FAST.primary.cov), FAST.secondary, "not-a-number"),
        (
            replace(FAST.primary, cov=1e12 * FAST.primary.cov),
            FAST.secondary,
            "uncertainty-too-large",
        ),
    ],
)
def test_a_curve_that_cannot_be_computed_is_empty_with_the_reason(primary, secondary, code):
    curve = instant_curve(meeting(primary, secondary), 10.0)
    assert (len(curve.t_s), len(curve.p), curve.peak, curve.peak_t_s) == (0, 0, None, None)
    assert doubts(curve) == [code]


@pytest.mark.parametrize("wrong", [{"hbr_m": 0.0}, {"span_s": -1.0}, {"span_s": 1e9}, {"steps": 1}])
def test_a_wrong_call_is_refused(wrong):
    with pytest.raises(ValueError, match="must be"):
        instant_curve(FAST, **{"hbr_m": 10.0, **wrong})


def test_it_can_be_cancelled():
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        instant_curve(FAST, 10.0, progress=progress)
