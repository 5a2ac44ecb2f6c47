import pickle
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.frames import both_blocks, rotate_covariance, rtn_axes
from pcdesk.engine.orbit.twobody import period_s, propagate
from pcdesk.engine.pc_result import CONJUNCTION_METHODS, METHOD_CHOICES, Method
from pcdesk.engine.rate.curve import rate_curve
from pcdesk.engine.rate.inputs import repaired_arrays
from pcdesk.engine.rate.multistep import automatic_pc
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.formats.read import read_cdm
from tests.cases import cara_cases
from tests.engine.rate import oracle
from tests.engine.rate.encounters import (
    codes,
    doubts,
    monte_carlo_nc,
    near_collision,
    random_encounter,
)
from tests.reference import DATA, needs_data

each_cara_case = pytest.mark.parametrize("case", cara_cases(), ids=lambda case: case.name)


def encounter(seed=1, **changes):
    settings = {"orbit": "low", "speed_mps": 1e4, "sigma_m": 10.0, "age_s": 2e4} | changes
    return near_collision(np.random.default_rng(seed), **settings)


def curved():
    """A fast pass with tens of kilometres of uncertainty along the track."""
    return encounter(3, sigma_m=10.0, age_s=6e5, speed_mps=500.0, offset=1.5)


def changed(conjunction, change):
    primary, secondary = change(conjunction.primary), change(conjunction.secondary)
    return Conjunction(tca=conjunction.tca, primary=primary, secondary=secondary)


def position_only(body):
    cov = np.zeros((6, 6))
    cov[:3, :3] = body.cov[:3, :3]
    return replace(body, cov=cov)


def is_untrusted(result):
    return result.pc is None or result.doubtful or result.worst_case


def with_term(body, row, column, value):
    cov = body.cov.copy()
    cov[row, column] = cov[column, row] = value
    return replace(body, cov=cov)


@pytest.mark.parametrize("method", METHOD_CHOICES)
@pytest.mark.parametrize("speed_mps", [0.05, 10.0, 500.0, 1e4])
def test_a_result_has_a_doubt_exactly_when_it_is_not_trusted(method, speed_mps):
    start = encounter(speed_mps=speed_mps)
    first, second = start.primary, start.secondary
    primaries = [
        first,
        position_only(first),
        replace(first, cov=None),
        replace(first, state=2.0 * first.state),
        replace(first, state=second.state + np.array([30.0, 0, 0, 0, 0, 0])),
        with_term(first, 0, 0, -100.0),
        with_term(first, 4, 4, -1e-4),
        with_term(first, 4, 4, np.nan),
        with_term(first, 0, 4, 1e308),
    ]
    for index, primary in enumerate(primaries):
        for secondary in (second, position_only(second), replace(second, cov=None)):
            conjunction = Conjunction(tca=0.0, primary=primary, secondary=secondary)
            with np.errstate(all="ignore"):
                result = collision_probability(conjunction, 10.0, method)
            assert result.uncertain == is_untrusted(result), (index, codes(result))
            assert set(result.reasons) <= set(result.warnings)


@needs_data
@each_cara_case
def test_every_method_matches_cara(case):
    result, expected = collision_probability(case.conjunction, case.hbr_m, "all"), case.expected
    assert result.nc_3d == pytest.approx(expected["Nc3D"], rel=2e-3, abs=0)
    assert result.pc == pytest.approx(expected["Nc3D"], rel=0.03, abs=0)
    assert result.pc == collision_probability(case.conjunction, case.hbr_m).pc
    assert result.pc_2d_valid == (expected["ViolationsPc2D"] == 0) == (not result.reasons)
    assert result.nc_2d_valid == (expected["ViolationsNc2D"] == 0)
    if result.nc_2d_valid:
        assert result.nc_2d == pytest.approx(expected["Nc2D"], rel=1e-3, abs=0)


@needs_data
@each_cara_case
@pytest.mark.parametrize("digits", [4, 5, 7])
def test_a_coarsely_printed_covariance_never_gives_a_confident_low_pc(case, digits):
    def rounded(body):
        axes = rtn_axes(body.state)
        printed = [float(f"{x:.{digits - 1}e}") for x in rotate_covariance(axes, body.cov).flat]
        return replace(body, cov=rotate_covariance(axes.T, np.reshape(printed, (6, 6))))

    result = collision_probability(changed(case.conjunction, rounded), case.hbr_m)
    assert result.doubtful or result.pc > 0.1 * case.expected["Nc3D"]


@needs_data
@each_cara_case
def test_without_velocity_terms_a_2d_pc_that_is_far_off_is_doubtful(case):
    result = collision_probability(changed(case.conjunction, position_only), case.hbr_m)
    assert result.doubtful == (result.pc != pytest.approx(case.expected["Nc3D"], rel=0.03, abs=0))


@needs_data
def test_every_sample_message_gets_a_pc_or_a_reason_by_every_method():
    folders = ("cara/samples/*", "orekit/cdm/*", "providers/privateer*", "sequences/*/*")
    messages = [
        m for pattern in folders for path in sorted(DATA.glob(pattern)) for m in read_cdm(path)
    ]
    assert len(messages) > 80
    for message in messages:
        for method in METHOD_CHOICES:
            result = collision_probability(message.conjunction, 10.0, method, shared_drag=True)
            assert result.doubtful if result.pc is None else 0 <= result.pc <= 1
            assert result.uncertain == is_untrusted(result)


@needs_data
def test_a_formation_that_stays_together_is_doubtful():
    (message,) = read_cdm(sorted(DATA.glob("providers/privateer*"))[0])
    result = collision_probability(message.conjunction, 10.0)
    assert (result.method, result.doubtful) == (Method.NC_3D, True)
    assert "risk-beyond-span" in doubts(result)


@pytest.mark.parametrize("seed", range(60))
def test_the_choice_is_within_3_percent_of_the_rate_over_the_whole_orbit(seed):
    conjunction, radius_m = random_encounter(np.random.default_rng(seed))
    result = collision_probability(conjunction, radius_m)
    half_s = 0.5 * min(period_s(conjunction.primary.state), period_s(conjunction.secondary.state))
    # The other node of a fast pass, half an orbit away, is another conjunction.
    half_s *= 1.0 if result.method is Method.NC_3D else 0.8
    nc = rate_curve(conjunction, radius_m, span_s=(-half_s, half_s)).nc
    assert result.pc == pytest.approx(min(nc, 1.0), rel=0.03, abs=1e-30)
    states, covs, _, _ = repaired_arrays(conjunction)
    pc, method, doubtful = automatic_pc(states, covs, radius_m)
    assert (CONJUNCTION_METHODS[method], doubtful) == (result.method, result.doubtful)
    assert pc == pytest.approx(result.pc, rel=1e-9, abs=0)


def test_a_short_straight_pass_stays_with_2d_and_says_nothing():
    result = collision_probability(encounter(), 10.0)
    assert (result.method, result.pc_2d_valid, result.warnings) == (Method.PC_2D, True, ())
    assert (result.pc, result.nc_3d) == (result.pc_2d, None)
    assert pickle.loads(pickle.dumps(result)).pc == result.pc


def test_a_curved_uncertainty_goes_up_to_2d_nc():
    result = collision_probability(curved(), 10.0, "all")
    expected = oracle.fast_pass_nc(curved(), 10.0)
    assert (result.method, result.pc_2d_valid, result.doubtful) == (Method.NC_2D, False, False)
    assert result.pc_2d < 0.1 * expected
    assert (result.pc, result.nc_3d) == pytest.approx((expected, expected), rel=1e-3, abs=0)
    assert (codes(result), result.reasons) == (["uncertainty-curved"], result.warnings)


def test_a_collision_a_quarter_orbit_from_the_stated_time_is_not_missed():
    def earlier(body):
        state, transition = propagate(body.state, -1500.0)
        return Body(state=state, cov=transition @ body.cov @ transition.T)

    start = encounter(speed_mps=8.0, sigma_m=2.0, age_s=1e3)
    result = collision_probability(changed(start, earlier), 5.0)
    assert result.pc_2d < 1e-30
    assert result.pc == pytest.approx(oracle.fast_pass_nc(start, 5.0), rel=0.01, abs=0)


@pytest.mark.parametrize(("orbit", "speed_mps"), [("low", 40.0), ("perigee", 60.0), ("geo", 15.0)])
def test_orbits_drawn_around_a_collision_never_come_out_negligible(orbit, speed_mps):
    # The means' closest approach can be far from the collision, with a false peak nearer by.
    for seed in range(150):
        conjunction = encounter(seed, orbit=orbit, speed_mps=speed_mps, sigma_m=100.0, age_s=1e6)
        result = collision_probability(conjunction, 20.0)
        assert result.pc > 1e-16, seed


@pytest.mark.parametrize("speed_mps", [0.3, 500.0])
def test_the_pc_depends_on_neither_the_axes_nor_the_order_of_the_objects(speed_mps):
    start = encounter(3, sigma_m=30.0, age_s=1e5, speed_mps=speed_mps)
    expected = collision_probability(start, 10.0, "3d").pc
    retrograde = both_blocks(rtn_axes(start.primary.state) * [[1.0], [-1.0], [-1.0]])
    turned = changed(
        start, lambda b: Body(state=retrograde @ b.state, cov=retrograde @ b.cov @ retrograde.T)
    )
    for other in (turned, start.swapped()):
        assert collision_probability(other, 10.0, "3d").pc == pytest.approx(
            expected, rel=5e-3, abs=0
        )


def test_a_remote_pass_is_quiet_and_skips_3d():
    result = collision_probability(encounter(offset=40.0), 10.0)
    assert result.pc < 1e-40
    assert (result.method, result.nc_3d, result.warnings) == (Method.PC_2D, None, ())


def test_with_no_relative_speed_only_3d_has_an_answer():
    start = encounter()
    beside = replace(start.primary, state=start.primary.state + np.array([30.0, 0, 0, 0, 0, 0]))
    together = replace(start, secondary=beside)
    result = collision_probability(together, 10.0)
    assert (result.method, result.pc_2d, result.pc_2d_valid) == (Method.NC_3D, None, False)
    assert result.pc > 1e-4
    assert result.uncertain == result.doubtful
    assert collision_probability(together, 10.0, "2d").pc is None
    assert collision_probability(changed(together, position_only), 10.0).doubtful


def test_objects_that_never_leave_the_sphere_are_not_safe_for_want_of_an_entry():
    body = encounter(sigma_m=0.01, age_s=100.0).primary
    result = collision_probability(Conjunction(tca=0.0, primary=body, secondary=body), 10.0)
    assert result.nc_3d < 1e-10
    assert (result.pc, result.doubtful) == (pytest.approx(1.0, rel=1e-6, abs=0), True)


@pytest.mark.parametrize("method", ["auto", "3d"])
def test_no_velocity_covariance_gives_2d_and_says_what_was_not_checked(method):
    result = collision_probability(changed(encounter(), position_only), 10.0, method)
    assert (result.method, result.pc_2d_valid, result.doubtful) == (Method.PC_2D, None, False)
    assert (result.nc_2d, result.nc_3d) == (None, None)
    assert result.warnings[0].startswith("Neither object has a velocity covariance")
    forced = [] if method == "auto" else ["method-unavailable"]
    assert codes(result) == ["velocity-covariance-missing", *forced]


@pytest.mark.parametrize(
    ("conjunction", "valid"),
    [(curved(), None), (encounter(speed_mps=10.0), None), (encounter(speed_mps=0.05), False)],
)
def test_no_velocity_covariance_is_doubtful_if_curved_or_slow(conjunction, valid):
    result = collision_probability(changed(conjunction, position_only), 10.0)
    assert (result.doubtful, result.pc_2d_valid) == (True, valid)
    assert result.reasons


def test_a_slow_pairs_further_meetings_are_bounded():
    conjunction = encounter(speed_mps=0.05)
    result = collision_probability(conjunction, 10.0)
    [bound] = (c.pc_bound for c in result.caveats if c.code == "may-meet-again")
    times_s = np.linspace(-1.5, 1.5, 600) * period_s(conjunction.primary.state)
    sampled = monte_carlo_nc(conjunction, 10.0, times_s, 20_000, np.random.default_rng(0))
    assert bound == pytest.approx(sampled, abs=4 * np.sqrt(sampled / 20_000))
    assert bound > result.pc


def test_missing_covariances():
    start = encounter()
    half_known = replace(start, primary=replace(start.primary, cov=None))
    result = collision_probability(half_known, 10.0)
    assert (result.pc, result.pc_2d_valid, result.reasons) == (result.pc_2d, None, ())
    assert automatic_pc(*repaired_arrays(half_known)[:2], 10.0)[0] == pytest.approx(
        result.pc, rel=1e-9, abs=0
    )
    result = collision_probability(changed(start, lambda body: replace(body, cov=None)), 10.0)
    assert (result.pc, result.method, result.doubtful) == (None, None, True)


def test_velocity_terms_without_position_terms_count_as_no_covariance():
    start = encounter()
    cov = start.primary.cov.copy()
    cov[:3] = cov[:, :3] = 0.0
    result = collision_probability(replace(start, primary=replace(start.primary, cov=cov)), 10.0)
    assert (result.pc, result.worst_case) == (result.pc_2d, True)


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("entry", [(4, 4), (1, 4), (4, 1)])
def test_a_velocity_term_that_is_not_a_number_leaves_2d_in_doubt(value, entry):
    start = encounter()
    cov = start.primary.cov.copy()
    cov[entry] = value
    result = collision_probability(replace(start, primary=replace(start.primary, cov=cov)), 10.0)
    assert (result.pc, result.doubtful) == (result.pc_2d, True)


def test_an_indefinite_position_covariance_fails_2d_and_is_doubtful():
    start = encounter()
    cov = start.primary.cov.copy()
    cov[0, 1] = cov[1, 0] = 1.5 * np.sqrt(cov[0, 0] * cov[1, 1])
    result = collision_probability(replace(start, primary=replace(start.primary, cov=cov)), 10.0)
    assert (result.method, result.pc_2d_valid, result.doubtful) == (Method.NC_2D, False, True)


@pytest.mark.parametrize("scale", [(1, 2), (1e-3, 1e-3), (1, 0), (0, 0)])
def test_an_unphysical_state_is_doubtful(scale):
    broken = changed(encounter(), lambda b: replace(b, state=b.state * np.repeat(scale, 3)))
    result = collision_probability(broken, 10.0)
    assert result.doubtful
    assert "orbit-unbound" in doubts(result)
    assert rate_curve(broken, 10.0).nc is None


def test_2d_nc_warns_when_forced_outside_its_range():
    result = collision_probability(encounter(speed_mps=0.05), 10.0, "2d-nc")
    assert (result.nc_2d_valid, result.doubtful) == (False, True)
    assert "method-invalid" in doubts(result)


@pytest.mark.parametrize("method", ["2d", "2d-nc", "3d"])
def test_shared_drag_is_a_covariance_with_the_common_error_taken_out(method):
    def dragged(body):
        velocity = np.concatenate([body.state[3:], np.zeros(3)])
        error = body.cov @ velocity / np.sqrt(velocity @ body.cov @ velocity)
        return replace(body, drag_error=0.8 * error)

    start = changed(encounter(speed_mps=3000.0, sigma_m=5.0), dragged)
    shared = np.outer(start.primary.drag_error, start.secondary.drag_error)
    total = start.primary.cov + start.secondary.cov - shared - shared.T
    halves = changed(start, lambda body: Body(state=body.state, cov=0.5 * total))
    result = collision_probability(start, 10.0, method, shared_drag=True)
    assert result.pc == collision_probability(start, 10.0, method).pc
    assert result.pc_shared_drag != pytest.approx(result.pc, rel=0.02, abs=0)
    expected = collision_probability(halves, 10.0, "2d").pc
    assert result.pc_shared_drag == pytest.approx(expected, rel=5e-3, abs=0)


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="one of auto, 2d, 2d-nc, 3d, all"):
        collision_probability(encounter(), 10.0, "4d")
