"""Eph-Pc is right, or gives a range that holds a truth from dense propagation."""

from dataclasses import replace

import numpy as np
import pytest

import pcdesk
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from tests.engine.ephemeris.burn_scenes import HBR_M, Burn, is_close, is_held, scene, with_primary
from tests.engine.ephemeris.scenes import formation, integrated, named, tabulate

RADIAL = np.array([1.0, 0.0, 0.0])


def checked(given):
    result = pcdesk.ephemeris_pc(given.primary, given.secondary, HBR_M)
    assert is_held(result, given.true_pc) if result.pc_range else is_close(result, given.true_pc)
    true_level, level = (Thresholds().level(pc) for pc in (given.true_pc, result.pc_max))
    assert (
        result.uncertain or not true_level.is_worse_than(level) or is_close(result, given.true_pc)
    )
    return result


def test_random_burns_near_tca():
    scenes = [scene([2, number]) for number in range(40)]
    close = [(each.step_s, is_close(checked(each), each.true_pc)) for each in scenes]
    assert np.mean([is_so for step_s, is_so in close if step_s <= 60]) > 0.9


@pytest.mark.parametrize(
    ("step_s", "on_s", "length_s"),
    [(300.0, -110.0, 180.0), (180.0, -130.0, 90.0), (60.0, -100.0, 200.0), (120.0, -20.0, 0.0)],
)
def test_a_steady_burn_around_tca_is_flown(step_s, on_s, length_s):
    burn = Burn("steady", on_s, length_s, 9.0 * RADIAL)
    given = scene(1, step_s=step_s, burn=burn, tca_in_step=0.5, miss_sigmas=1.0, ripples=(0.0, 0.0))
    assert is_close(checked(given), given.true_pc)


@pytest.mark.parametrize("dv_mps", [6.0, 30.0])
def test_a_burn_that_leaves_no_trace_of_its_length_is_a_doubt_on_a_green(dv_mps):
    burn = Burn("inertial", -140.0, 280.0, dv_mps * RADIAL)
    given = scene(1, step_s=300.0, burn=burn, tca_in_step=0.5, miss_sigmas=1.0)
    result = checked(given)
    assert result.pc_max < 1e-7 < 1e-4 < given.true_pc
    (doubt,) = (caveat for caveat in result.caveats if caveat.code == "interpolation-error")
    assert doubt.doubt
    assert doubt.pc_bound == result.pc_range[1]
    assert f"and {doubt.pc_bound:.1e}" in doubt.text
    assert not result.doubtful


def test_a_burn_is_no_doubt_for_a_distant_pass():
    burn = Burn("inertial", -20.0, 40.0, RADIAL)
    given = scene(1, step_s=60.0, burn=burn, miss_sigmas=60.0)
    assert not pcdesk.ephemeris_pc(given.primary, given.secondary, HBR_M).uncertain


@pytest.mark.parametrize("tca_in_step", [0.2, 0.5])
def test_velocities_off_the_slope_in_a_segments_first_step(tca_in_step):
    given = scene(3, step_s=60.0, burn=None, tca_in_step=tca_in_step, lines_before=0)
    right = ephemeris_pc(given.primary, given.secondary, HBR_M)
    states = given.primary.segments[0].states + np.array([0, 0, 0, 0.2, -0.2, 0.2])
    result = checked(with_primary(given, states=states))
    assert result.closest.miss_distance_m == pytest.approx(right.closest.miss_distance_m, abs=0.3)


@pytest.mark.parametrize(("seed", "step_s"), [(0, 600.0), (1, 900.0), (2, 900.0)])
def test_long_steps_at_a_segments_edge(seed, step_s):
    checked(scene(seed, step_s=step_s, burn=None, lines_before=0))


@pytest.mark.parametrize(("seed", "decimals"), list(enumerate([(0, 3), (-1, 2), (-2, 1), (3, 0)])))
def test_states_with_few_digits(seed, decimals):
    given = scene(seed, burn=None)
    halves = np.hsplit(given.primary.segments[0].states, 2)
    states = np.hstack([half.round(count) for half, count in zip(halves, decimals, strict=True)])
    assert checked(with_primary(given, states=states)).pc_range


@pytest.mark.parametrize("seed", range(4))
def test_covariances_with_few_digits(seed):
    given = scene(seed, burn=None)
    covs = np.char.mod("%.2e", given.primary.segments[0].covs).astype(float)
    checked(with_primary(given, covs=covs))


@pytest.mark.parametrize("every", [1, 12, 99])
def test_sparse_covariances_without_velocity(every):
    given = scene(4, step_s=180.0, burn=None, lines_before=15)
    segment = given.primary.segments[0]
    covs = segment.covs[::every] * np.pad(np.ones((3, 3)), (0, 3))
    result = checked(with_primary(given, covs=covs, cov_times=segment.cov_times[::every].copy()))
    assert is_close(result, given.true_pc) or len(covs) == 1


def test_a_lone_position_covariance_whose_true_velocities_are_not_the_usual_ones():
    given = scene(4, step_s=180.0, burn=None, lines_before=8)
    segment = given.primary.segments[0]
    bare = segment.covs[:1] * np.pad(np.ones((3, 3)), (0, 3))
    start = Body(state=segment.states[0], cov=bare[0] + np.diag([0, 0, 0, 4e-4, 4e-4, 4e-4]))
    path = integrated(start, np.ptp(segment.times))
    dense = with_primary(
        given, covs=np.array([path(t).cov for t in segment.times - segment.times[0]])
    )
    true_pc = ephemeris_pc(dense.primary, dense.secondary, HBR_M).pc_max
    sparse = with_primary(given, covs=bare, cov_times=segment.times[:1])
    assert not is_close(checked(replace(sparse, true_pc=true_pc)), true_pc)


def test_a_slow_pair_that_burns_between_two_lines():
    pair = formation((1.0, 50.0, 0.0, 20.0, 0.0, 40.0), (0.5, 15.0, 15.0, 12.0, 12.0, 30.0))
    coast, other = integrated(pair.primary, 1300.0), integrated(pair.secondary, 3600.0)
    burn = integrated(coast(1230.0), 220.0, 1e-3)
    later = integrated(burn(220.0), 2200.0)

    def path(t):
        return coast(t) if t < 1230 else burn(t - 1230) if t < 1450 else later(t - 1450)

    theirs = named(tabulate(other, np.arange(0, 3601, 60)), name="B")
    dense, coarse = (
        ephemeris_pc(named(tabulate(path, np.arange(0, 3601, step_s))), theirs, 20.0)
        for step_s in (10, 300)
    )
    assert dense.pc_max > 1e-4
    assert is_held(coarse, dense.pc_max) if coarse.pc_range else is_close(coarse, dense.pc_max)
