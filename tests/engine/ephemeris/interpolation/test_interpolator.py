from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator, body_at
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.synthetic.ephemerides import orbiting_body
from pcdesk.formats.read import read_oem
from tests.engine.ephemeris.scenes import EPOCH, LEO, integrated, named, tabulate
from tests.reference import DATA, needs_data

# 100 km along track and 10 m across it: the slightest turn of the covariance shows.
SIGMAS_M = np.array([5.0, 10.0, 10.0, 10.0, 10.0, 1e5])
BODY = orbiting_body(LEO, SIGMAS_M)
BETWEEN = np.arange(1.0, 3600.0, 13.7)


@pytest.fixture(scope="module")
def coast():
    return integrated(BODY, 3600.0)


def worst_errors(ephemeris, path, times):
    """In position, in velocity, and how far the covariance leans, in metres at 1 σ."""
    worst = np.zeros(3)
    interpolator = Interpolator(ephemeris, EPOCH)
    for t in times:
        arc = np.searchsorted(interpolator.bounds[:, 0], t, side="right") - 1
        body, true = interpolator.body_at(arc, t), path(t)
        error = body.state - true.state
        lean = rotate_covariance(rtn_axes(true.state), body.cov - true.cov)[[0, 2], 1] / 1e5
        sizes = [np.linalg.norm(each) for each in (error[:3], error[3:], lean)]
        worst = np.maximum(worst, sizes)
    return worst


def after_impulse(coast, at_s, speed_mps):
    before = coast(at_s)
    state = before.state + np.append(np.zeros(3), speed_mps * rtn_axes(before.state)[1])
    later = integrated(Body(state=state, cov=before.cov), 3600.0 - at_s)
    return lambda t: coast(t) if t < at_s else later(t - at_s)


@pytest.mark.parametrize(
    ("step_s", "limits"), [(60, (1e-3, 1e-4, 0.5)), (240, (1e-3, 1e-4, 1)), (600, (30, 0.2, 3))]
)
def test_follows_a_numerical_orbit(coast, step_s, limits):
    table = named(tabulate(coast, np.arange(0, 3601, step_s)))
    assert (worst_errors(table, coast, BETWEEN) < limits).all()


def test_uneven_steps_with_lines_a_millisecond_apart(coast):
    times = np.cumsum(np.random.default_rng(3).choice([1e-3, 2.0, 30.0, 90.0], 200))
    table = named(tabulate(coast, [0, *times[times < 3600], 3600]))
    assert (worst_errors(table, coast, BETWEEN) < (0.01, 1e-3, 1.0)).all()


def test_an_eccentric_retrograde_orbit_through_perigee():
    path = integrated(orbiting_body(np.array([1.5e-4, 0.72, 0, 3, 2, -0.25]), SIGMAS_M), 3600.0)
    table = named(tabulate(path, np.arange(0, 3601, 120)))
    assert (worst_errors(table, path, BETWEEN)[:2] < (0.01, 1e-3)).all()


@pytest.mark.parametrize("cov_times", [[0, 3600], [17.5, 1234.5, 3000], [1800]])
def test_a_sparse_covariance_stays_along_the_path(coast, cov_times):
    table = named(tabulate(coast, np.arange(0, 3601, 60), cov_times))
    assert worst_errors(table, coast, BETWEEN)[2] < 2.0


def test_lines_are_given_back(coast):
    segment = tabulate(coast, np.arange(0, 601, 60))
    for line in (0, 4, 10):
        body = body_at(named(segment), segment.times[line])
        assert body.state == pytest.approx(segment.states[line], abs=1e-6)
        assert body.cov == pytest.approx(segment.covs[line], rel=1e-9)


def test_never_across_a_segment_boundary(coast):
    path = after_impulse(coast, 1800.0, 5.0)
    table = named(
        tabulate(coast, np.arange(0, 1801, 60)), tabulate(path, np.arange(1800, 3601, 60))
    )
    assert worst_errors(table, path, np.arange(1700.0, 1900.0, 5.0))[0] < 1e-3


@pytest.mark.parametrize("at_s", [1817.0, 1830.0, 1800.0])
@pytest.mark.parametrize("cov_times", [None, [0]])
def test_never_across_an_impulse_inside_a_segment(coast, at_s, cov_times):
    path = after_impulse(coast, at_s, 2.0)
    table = named(tabulate(path, np.arange(0, 3601, 60), cov_times))
    errors = worst_errors(table, path, np.arange(1601.0, 2000.0, 5.0))
    assert (errors[:2] < (0.05, 1e-3)).all()


@pytest.mark.parametrize(("thrust_m_s2", "step_s"), [(2e-4, 2), (1e-2, 100)])
def test_never_across_a_steady_burn(coast, thrust_m_s2, step_s):
    burn = integrated(coast(1200.0), 300.0, thrust_m_s2)
    later = integrated(burn(300.0), 2100.0)

    def path(t):
        return coast(t) if t < 1200 else burn(t - 1200) if t < 1500 else later(t - 1500)

    times = [*range(0, 1200, 240), *range(1200, 1500, step_s), *range(1500, 3600, 240)]
    table = named(tabulate(path, times))
    starts = Interpolator(table, EPOCH).bounds[:, 0]
    assert starts[(starts <= 1200) | (starts >= 1500)].tolist() == [0, 1200, 1500]
    assert worst_errors(table, path, np.arange(700.0, 2000.0, 7.0))[0] < 0.05


def test_rounded_lines_are_not_burns(coast):
    segment = tabulate(coast, np.arange(0.0, 600.0))
    table = named(replace(segment, states=segment.states.round(3)))
    assert len(Interpolator(table, EPOCH).bounds) == 1


@needs_data
def test_the_reboost_of_the_space_station_is_found():
    interpolator = Interpolator(read_oem(DATA / "providers" / "iss_reboost.oem"), 0.0)
    burn = [parse_time("2023-04-30T00:16:00"), parse_time("2023-04-30T00:28:55.901")]
    assert interpolator.bounds[1:, 0] == pytest.approx(burn, rel=0, abs=1e-3)


def test_no_state_outside_the_usable_times(coast):
    segment = replace(tabulate(coast, np.arange(0, 601, 60), []), usable_start=EPOCH + 100)
    assert body_at(named(segment), EPOCH + 100).cov is None
    for t in (99.0, 601.0):
        with pytest.raises(UnusableValue, match="no usable state"):
            body_at(named(segment), EPOCH + t)


def test_a_later_segment_takes_over_where_two_overlap(coast):
    path = after_impulse(coast, 600.0, 5.0)
    table = named(tabulate(coast, range(0, 3601, 60)), tabulate(path, range(1200, 1801, 60)))
    assert worst_errors(table, path, np.array([1200.0, 1555.0]))[0] < 1e-3
    assert worst_errors(table, coast, np.array([1100.0, 2555.0]))[0] < 1e-3


def test_a_covariance_without_velocity_turns_with_the_orbit(coast):
    segment = tabulate(coast, np.arange(0, 601, 60))
    covs = np.zeros_like(segment.covs)
    covs[:, :3, :3] = segment.covs[:, :3, :3]
    assert worst_errors(named(replace(segment, covs=covs)), coast, BETWEEN[:40])[2] < 2.0
