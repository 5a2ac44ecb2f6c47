import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.plane.disc import pc2d
from pcdesk.engine.plane.maximum import maximum_over_scale
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.plane.projection import project
from pcdesk.engine.plane.sensitivity import sensitivity
from pcdesk.formats.read import read_cdm
from tests.cases import alfano_cases, cara_cases
from tests.engine.gaussian.oracle import random_case
from tests.engine.plane.cspoc import CHECK_VALUES, HBR_M
from tests.engine.rate.encounters import codes, doubts
from tests.reference import DATA, needs_data

STATE = np.array([7e6, 0.0, 0.0, 0.0, 7500.0, 0.0])
COV = np.diag([30.0, 500.0, 40.0, 0.5, 0.03, 0.04]) ** 2


def encounter(offset=(100, 0, 200), velocity=(0, -15000, 0), first=COV, second=COV, turn=None):
    """By default head on, so that ξ is x and ζ is z."""
    turn = np.eye(6) if turn is None else both_blocks(turn)
    primary, secondary = (
        Body(state=turn @ state, cov=None if cov is None else turn @ cov @ turn.T)
        for state, cov in ((STATE, first), (STATE + np.r_[offset, velocity], second))
    )
    return Conjunction(tca=0.0, primary=primary, secondary=secondary)


@needs_data
def test_cara_rows_match_and_the_bounds_enclose_them():
    for case in cara_cases():
        result = plane_pc(case.conjunction, case.hbr_m)
        assert result.pc == pytest.approx(case.expected["Pc2D"], rel=1e-6, abs=0), case.name
        assert result.pc_2d_lower <= case.expected["Pc2D"] <= result.pc_2d_upper
        assert result.warnings == ()


@needs_data
def test_alfano_cases_match():
    for case in alfano_cases():
        result = plane_pc(case.conjunction, case.hbr_m)
        if case.number != 12:  # whose objects have one and the same state
            assert result.pc == pytest.approx(case.alfano_pc_2d, rel=1e-3, abs=0), case.number


@needs_data
@pytest.mark.parametrize(("name", "square", "circle"), CHECK_VALUES)
def test_the_upper_bound_is_the_number_that_cspoc_prints(name, square, circle):
    (message,) = read_cdm(DATA / name)
    result = plane_pc(message.conjunction, HBR_M)
    assert (result.pc_2d_upper, result.pc) == pytest.approx((square, circle), rel=5e-3, abs=0)
    assert result.pc_2d_upper == pytest.approx(message.pc_reported, rel=1e-2, abs=0)


def test_the_states_slide_to_the_true_closest_approach():
    plane = project(encounter(offset=(100, 30, 200), second=4.0 * COV))
    assert plane.axes == pytest.approx(np.array([[1, 0, 0], [0, 0, 1]]))
    assert plane.miss_m == pytest.approx([100, 200])
    assert plane.miss_distance_m == pytest.approx(math.hypot(100, 200))
    assert (plane.relative_speed_mps, plane.tca_shift_s) == pytest.approx((15000, 0.002))
    assert plane.cov_primary == pytest.approx(np.diag([900, 1600]))
    assert plane.cov == pytest.approx(5 * np.diag([900, 1600]))


@given(st.integers(0, 1000))
def test_pc_depends_on_neither_the_frame_nor_the_order(seed):
    velocity = np.random.default_rng(seed).normal(size=3) * 5000
    plain = plane_pc(encounter(velocity=velocity), 10.0)
    turn = Rotation.random(random_state=seed).as_matrix()
    turned = encounter(velocity=velocity, turn=turn)
    assert plane_pc(turned, 10.0).plane.miss_m == pytest.approx(plain.plane.miss_m, abs=1e-6)
    assert plane_pc(turned.swapped(), 10.0).pc == pytest.approx(plain.pc, rel=1e-8, abs=0)


@pytest.mark.parametrize("velocity", [(5, 0, 0), (0, 0, 0)])
@pytest.mark.parametrize("offset", [(0, 30, 40), (0, 0, 0)])
def test_a_radial_pass_or_none_still_has_axes(offset, velocity):
    plane = project(encounter(offset, velocity))
    assert plane.axes @ plane.axes.T == pytest.approx(np.eye(2))
    assert plane.axes @ velocity == pytest.approx([0, 0])
    assert plane.miss_distance_m == pytest.approx(np.linalg.norm(offset))


@pytest.mark.parametrize(
    ("conjunction", "code"),
    [
        (encounter(velocity=(0, 0, 0)), "no-relative-speed"),
        (encounter(first=None, second=None), "covariance-missing"),
        (encounter(first=0.0 * COV, second=None), "covariance-missing"),
        (encounter(offset=(math.nan, 0, 0)), "not-a-number"),
        (encounter(first=math.nan * COV), "not-a-number"),
    ],
)
def test_a_pc_that_cannot_be_computed_is_none_with_the_reason(conjunction, code):
    result = plane_pc(conjunction, 10.0)
    assert (result.pc, result.pc_2d_lower, result.pc_2d_upper, result.pc_max) == (None,) * 4
    assert doubts(result) == [code]


@pytest.mark.parametrize("missing", [None, np.zeros((6, 6))])
def test_the_worst_case_of_a_small_object_is_frisbees_closed_form(missing):
    result = plane_pc(encounter(second=missing), 0.1)
    squared = (100 / 30) ** 2 + (200 / 40) ** 2
    expected = 0.1**2 / (2 * 30 * 40) * math.exp(-0.5) / math.sqrt(squared)
    assert result.pc == pytest.approx(expected, rel=1e-4, abs=0)
    assert result.worst_case
    assert "secondary" in result.warnings[0]
    assert doubts(result) == ["covariance-missing"]
    assert result.pc == pc2d(result.plane.miss_m, result.plane.cov, 0.1)
    assert not result.plane.cov_secondary.any()


@pytest.mark.parametrize("offset", [(100, 0, 200), (0, 0, 3e4), (45, 0, 0), (5, 0, 5), (0, 0, 0)])
def test_no_covariance_is_worse_than_the_worst_case(offset):
    result = plane_pc(encounter(offset, first=None), 20.0)
    rng = np.random.default_rng(0)
    miss = result.plane.miss_m
    roots = rng.normal(size=(3000, 2, 2)) * 10 ** rng.uniform(-1, 3, (3000, 1, 1))
    roots[:, :, 0] += miss * rng.uniform(0, 2, (3000, 1))
    others = pc2d(miss, result.plane.cov_secondary + roots @ roots.swapaxes(1, 2), 20.0)
    assert 0.99 * result.pc < others.max() <= result.pc * (1 + 1e-6)


def test_the_maximum_over_scale_is_never_beaten():
    rng = np.random.default_rng(3)
    factors = np.exp(np.r_[np.linspace(-8, 8, 33), np.linspace(-0.05, 0.05, 21)])
    for _ in range(200):
        miss, cov = random_case(rng, 2, 10 ** rng.uniform(-2, 0), 10 ** rng.uniform(0, 2))
        greatest, scale = maximum_over_scale(*miss, (cov[0, 0], cov[0, 1], cov[1, 1]), 1.0)
        scanned = pc2d(miss, (scale * factors[:, None, None]) ** 2 * cov, 1.0)
        assert greatest == pytest.approx(scanned.max(), rel=1e-6, abs=0)


@pytest.mark.parametrize(("miss_m", "diluted"), [(50.0, True), (70.0, False)])
def test_dilution_begins_at_a_mahalanobis_distance_of_root_two(miss_m, diluted):
    result = plane_pc(encounter(offset=(miss_m, 0, 0)), 0.1)
    assert result.max_scale == pytest.approx(miss_m / 60.0, rel=1e-3)
    assert result.pc_max == pytest.approx(0.1**2 * 0.75 / (math.e * miss_m**2), rel=1e-4, abs=0)
    assert result.diluted is diluted
    assert result.warnings == ()


def test_a_miss_inside_the_disc_could_be_certain():
    result = plane_pc(encounter(offset=(3, 0, 0)), 10.0)
    assert (result.pc_max, result.max_scale, result.diluted) == (1.0, 0.0, True)


def test_a_negative_variance_cannot_cancel_the_other_objects():
    broken = COV.copy()
    broken[0, 0] *= -1.0
    result = plane_pc(encounter(second=broken), 10.0)
    assert result.repaired
    assert result.pc == pytest.approx(plane_pc(encounter(), 10.0).pc, rel=1e-9, abs=0)
    assert doubts(result) == ["covariance-repaired"]
    assert "secondary" in result.warnings[0]


def test_a_flat_covariance_brings_a_caveat():
    flat = np.diag([0.0, 1e4, 1e4, 1.0, 1.0, 1.0])
    result = plane_pc(encounter(first=flat, second=flat), 10.0)
    assert result.pc == 0.0
    assert codes(result) == ["covariance-singular"]
    widened = (flat + np.diag([sigma_m**2, 0, 0, 0, 0, 0]) for sigma_m in np.geomspace(1, 1e3, 30))
    greatest = max(plane_pc(encounter(first=cov, second=flat), 10.0).pc for cov in widened)
    assert result.caveats[0].pc_bound > 0.9 * greatest > 1e-4


@pytest.mark.parametrize("hbr_m", [-1.0, math.nan, math.inf])
def test_an_impossible_radius_is_refused(hbr_m):
    with pytest.raises(ValueError, match="hard-body radius"):
        plane_pc(encounter(), hbr_m)


def test_sensitivity_passes_through_the_present_value_and_the_maximum():
    result = pickle.loads(pickle.dumps(plane_pc(encounter(offset=(900, 0, 0)), 10)))
    curves = sensitivity(result.plane, 10)
    assert curves.pc_by_radius[curves.radii_m == 10.0].tolist() == [result.pc]
    assert curves.pc_by_scale[curves.scales == 1.0].tolist() == [result.pc]
    assert curves.pc_by_scale.max() == pytest.approx(result.pc_max, rel=1e-7, abs=0)
    assert (np.diff(curves.pc_by_radius) > 0).all()
