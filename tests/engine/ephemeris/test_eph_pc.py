import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc, pc_bounds
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import iers
from pcdesk.engine.orbit.frames import rtn_axes, states_to_inertial
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.synthetic.ephemerides import segment_from
from pcdesk.formats.read import read_oem
from tests.cases import alfano_cases, cara_cases
from tests.engine.ephemeris.scenes import (
    EPOCH,
    PERIOD_S,
    cara_tables,
    crossing,
    formation,
    named,
    random_scene,
    tables,
)
from tests.engine.ephemeris.truth import brute_force, monte_carlo, uncounted
from tests.reference import DATA, needs_data, rows

PASS = crossing(2.9, (30.0, 40.0, 0.0), (1.0, 20.0, 20.0, 20.0, 20.0, 300.0))
NEIGHBOURS = formation((1.0, 50.0, 0.0, 20.0, 0.0, 40.0), (0.5, 15.0, 15.0, 12.0, 12.0, 30.0))


def near(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def with_segment(ephemeris, **changes):
    return replace(ephemeris, segments=(replace(ephemeris.segments[0], **changes),))


def without_cov(ephemeris):
    return with_segment(ephemeris, cov_times=np.empty(0), covs=np.empty((0, 6, 6)))


def codes(result):
    return {caveat.code for caveat in result.caveats}


def doubts(result):
    return {caveat.code for caveat in result.caveats if caveat.doubt}


@needs_data
@pytest.mark.parametrize("step_s", [25.0, 60.0])
def test_gives_back_caras_3d_nc(step_s):
    for case in cara_cases():
        result = ephemeris_pc(*cara_tables(case, step_s), case.hbr_m)
        assert result.nc == near(case.expected["Nc3D"], 3e-3), case.name


@pytest.mark.parametrize("row", rows("ephemerides/expected.csv"), ids=lambda row: row["primary"])
def test_files_written_by_orekit(row):
    files = (read_oem(DATA / "ephemerides" / row[role]) for role in ("primary", "secondary"))
    result = ephemeris_pc(*files, float(row["hbr_m"]))
    assert result.nc == near(float(row["pc"]), 3e-3)
    assert result.closest.tca == pytest.approx(parse_time(row["tca"]), rel=0, abs=0.05)
    assert (result.accuracy_level, result.doubtful) == ("ok", False)


@needs_data
def test_alfanos_cases_match_caras_3d_nc():
    for case in alfano_cases():
        pair = tables(case.conjunction, case.half_span_s, case.half_span_s)
        assert ephemeris_pc(*pair, case.hbr_m).nc == near(case.cara_nc_3d, 2e-3), case.number


@pytest.mark.parametrize("seed", [0, 1, 4, 7, 9, 12, 15, 22, 26, 30])
def test_no_encounter_is_missed(seed):
    conjunction, hbr_m = random_scene(seed)
    result = ephemeris_pc(*tables(conjunction, 4000.3, 8000.0), hbr_m)
    times, cumulative = brute_force(conjunction, hbr_m, 4000.3, 8000.0)
    assert result.nc == near(cumulative[-1], 3e-3)
    assert uncounted(result, times, cumulative) < 1e-9
    for each in result.encounters:
        part = np.diff(np.interp([each.start, each.stop], times, cumulative))[0]
        assert each.pc == pytest.approx(part, rel=1e-2, abs=1e-12)


def test_a_formation_agrees_with_monte_carlo():
    result = ephemeris_pc(*tables(NEIGHBOURS, 0.0, 3 * PERIOD_S), 20.0)
    entries, _ = monte_carlo(NEIGHBOURS, 20.0, 0.0, 3 * PERIOD_S, 20_000)
    assert len(result.encounters) > 3
    assert abs(result.nc - entries.mean()) < 3 * entries.std() / np.sqrt(len(entries))
    assert result.pc_min < np.mean(entries > 0) < result.pc_max < result.nc


@pytest.mark.parametrize(
    ("sigma_m", "miss_m"), [(10.0, 30.0), (0.01, 5.0), (0.001, 19.999), (10.0, 300.0)]
)
def test_a_fast_pass_is_2d_pc_from_certainty_to_the_far_tail(sigma_m, miss_m):
    conjunction = crossing(2.0, (miss_m, 0.0, 0.0), np.full(6, sigma_m))
    result = ephemeris_pc(*tables(conjunction, 500.3, 500.0), 20.0)
    (encounter,) = result.encounters
    assert result.nc == near(plane_pc(conjunction, 20.0).pc, 2e-3)
    assert encounter.pc == near(encounter.pc_single, 2e-3)
    assert result.pc_min == result.pc_max == encounter.pc <= 1.0


def test_an_encounter_holds_its_closest_approach():
    (encounter,) = ephemeris_pc(*tables(PASS, 500.3, 500.0), 10.0).encounters
    apart = PASS.secondary.state - PASS.primary.state
    dt_s = -(apart[:3] @ apart[3:]) / (apart[3:] @ apart[3:])
    assert encounter.tca == pytest.approx(EPOCH + dt_s, rel=0, abs=1e-6)
    assert encounter.miss_distance_m == near(np.linalg.norm(apart[:3] + dt_s * apart[3:]), 1e-5)
    assert encounter.start < encounter.peak_time < encounter.stop < encounter.start + 1.0
    assert not encounter.cut_off
    assert not encounter.blended


def test_the_order_of_the_files_does_not_matter():
    a, b = tables(NEIGHBOURS, 0.0, PERIOD_S)
    assert ephemeris_pc(a, b, 10.0).nc == near(ephemeris_pc(b, a, 10.0).nc, 1e-3)


def test_a_pass_on_a_segment_boundary_is_one_encounter():
    a, b = tables(PASS, 600.0, 600.0)
    whole = ephemeris_pc(a, b, 10.0)
    split = whole.encounters[0].peak_time + np.arange(-600.0, 601.0, 60.0)
    halves = named(*(segment_from(PASS.primary, EPOCH, part) for part in (split[:11], split[10:])))
    result = ephemeris_pc(halves, b, 10.0)
    assert result.nc == near(whole.nc, 1e-3)
    assert [each.cut_off for each in result.encounters] == [False]


def test_a_burn_removes_the_risk():
    a, b = tables(PASS, 1200.0, 600.0)
    first = segment_from(PASS.primary, EPOCH, EPOCH + np.arange(-1200.0, -899.0, 60.0))
    state = first.states[-1] + np.append(np.zeros(3), rtn_axes(first.states[-1])[1])
    later = segment_from(
        Body(state=state, cov=first.covs[-1]), first.times[-1], EPOCH + np.arange(-900.0, 601, 60)
    )
    assert ephemeris_pc(named(first, later), b, 10.0).nc < 1e-12 < ephemeris_pc(a, b, 10.0).nc


def test_an_encounter_cut_off_by_the_end_is_flagged():
    a, b = tables(PASS, 600.0, 600.0)
    whole = ephemeris_pc(a, b, 10.0)
    result = ephemeris_pc(with_segment(a, usable_stop=whole.encounters[0].peak_time), b, 10.0)
    assert 0.3 < result.nc / whole.nc < 0.7
    assert result.encounters[0].cut_off
    assert doubts(result) == {"encounter-cut-off", "time-not-covered"}


@pytest.mark.parametrize(("gap_start_s", "doubtful"), [(-30.0, True), (-900.0, False)])
def test_a_gap_is_doubtful_only_if_it_could_hide_a_pass(gap_start_s, doubtful):
    _, b = tables(PASS, 2000.0, 2000.0)
    times = EPOCH + gap_start_s + np.arange(-600.0, 1500.0, 60.0)
    gappy = named(*(segment_from(PASS.primary, EPOCH, part) for part in (times[:11], times[11:])))
    result = ephemeris_pc(gappy, b, 10.0)
    assert "ephemeris-gap" in codes(result)
    assert "60 s uncovered" in result.warnings[0]
    assert result.doubtful == doubtful


def test_objects_that_overlap_from_the_start_are_not_green():
    docked = formation((0.0, 0.0, 0.0, 0.0, 0.0, 5.0), np.full(6, 0.05))
    result = ephemeris_pc(*tables(docked, 0.0, 1000.0), 20.0)
    assert result.nc < 1e-10
    assert result.pc_min == near(1.0, 1e-6)
    assert "overlap-at-start" in codes(result)


def test_without_covariance_there_are_approaches_and_a_reason():
    result = ephemeris_pc(*map(without_cov, tables(PASS, 600.0, 1.2 * PERIOD_S)), 10.0)
    assert (result.nc, result.pc_min, result.pc_max) == (None, None, None)
    assert "no covariance" in result.reason
    assert doubts(result) == {"covariance-missing"}
    assert [(each.pc, each.pc_single) for each in result.encounters] == [(None, None)] * 3


def test_with_one_covariance_an_approach_has_its_worst_case():
    a, b = tables(PASS, 600.0, 600.0)
    result = ephemeris_pc(a, without_cov(b), 10.0)
    assert result.pc_max is None
    assert result.reason.startswith("B has no covariance")
    assert result.encounters[0].pc_single > ephemeris_pc(a, b, 10.0).nc


def test_a_segment_without_covariance_is_doubtful():
    _, b = tables(PASS, 1200.0, 540.0)
    times = EPOCH + np.arange(-1200.0, 600.0, 60.0)
    bare = segment_from(replace(PASS.primary, cov=None), EPOCH, times[10:])
    result = ephemeris_pc(named(segment_from(PASS.primary, EPOCH, times[:11]), bare), b, 10.0)
    assert doubts(result) == {"covariance-gap"}
    assert [each.pc for each in result.encounters] == [None]


def test_a_placeholder_covariance_does_not_dilute_the_risk_to_green():
    a, b = tables(PASS, 600.0, 600.0)
    covs = np.tile(np.diag([4e15, 4e15, 4e15, 1, 1, 1.0]), (len(a.segments[0].times), 1, 1))
    result = ephemeris_pc(with_segment(a, covs=covs), b, 10.0)
    assert result.pc_max is None
    assert doubts(result) == {"covariance-missing", "covariance-unusable"}


def test_an_unbound_orbit_has_no_pc():
    a, b = tables(PASS, 600.0, 600.0)
    states = a.segments[0].states * [1, 1, 1, 2, 2, 2]
    result = ephemeris_pc(with_segment(a, states=states), b, 10.0)
    assert result.pc_max is None
    assert "bound orbit" in result.reason
    assert "states-unusable" in doubts(result)
    assert result.warnings.count(result.reason) == 1


def test_states_in_a_mislabelled_frame_are_doubtful():
    a, b = tables(PASS, 600.0, 600.0)
    states = states_to_inertial("ITRF", a.segments[0].times, a.segments[0].states)
    result = ephemeris_pc(with_segment(a, states=states), b, 10.0)
    assert result.doubtful
    assert "motion-unnatural" in doubts(result)


def test_an_eccentric_pair_meets_at_perigee_and_at_apogee():
    elements = np.array([4e-4, 0.45, 0.0, 0.5, 0.3, 0.0])
    conjunction = crossing(1.0, (50.0, 50.0, 0.0), (5, 50, 50, 50, 50, 2000), elements)
    result = ephemeris_pc(*tables(conjunction, 1000.3, 9000.0, 300.0), 10.0)
    assert len(result.encounters) == 2
    assert result.nc == near(brute_force(conjunction, 10.0, 1000.3, 9000.0)[1][-1], 3e-3)


def test_files_that_share_no_time():
    result = ephemeris_pc(tables(PASS, 600.0, -100.0)[0], tables(PASS, 0.0, 600.0)[1], 10.0)
    assert (result.pc_max, result.start, result.encounters) == (None, None, ())
    assert "share no time" in result.reason
    assert doubts(result) == {"no-shared-time"}


def _with_table_ending(days_before, ephemeris):
    """Makes the measured Earth orientation end so long before the ephemeris starts."""
    end = math.floor(ephemeris.segments[0].times[0] / 86400 + 51544.5) - days_before
    days, zeros = np.arange(end - 9.0, end + 1.0), np.zeros(10)
    table = iers.Orientation(days, zeros - 37.0, zeros, zeros, zeros)
    iers.use(iers.Tables(iers.tables().leap_seconds, lambda: table))


def test_earth_fixed_against_inertial_needs_no_word_inside_the_table():
    a, b = tables(PASS, 600.0, 600.0)
    _with_table_ending(-3, a)
    assert ephemeris_pc(replace(a, earth_fixed=True), b, 10.0).warnings == ()


def test_past_the_table_mixed_frames_have_a_bound_that_grows():
    a, b = tables(crossing(2.9, (200.0, 0.0, 0.0), np.full(6, 20.0)), 600.0, 600.0)
    fixed, bounds = replace(a, earth_fixed=True), []
    for days in (5, 40, 400):
        _with_table_ending(days, a)
        (caveat,) = ephemeris_pc(fixed, b, 10.0).caveats
        assert (caveat.code, caveat.doubt) == ("frames-mixed", False)
        bounds.append(caveat.pc_bound)
        nearer_m = max(200.0 - 6.9e6 * 7.29e-5 * 0.004 * days, 0.0)  # at 4 ms a day
        moved = tables(crossing(2.9, (nearer_m, 0.0, 0.0), np.full(6, 20.0)), 600.0, 600.0)
        assert caveat.pc_bound >= ephemeris_pc(*moved, 10.0).pc_max
    assert bounds[0] < 1e-4 < bounds[1] < bounds[2]
    assert ephemeris_pc(fixed, replace(b, earth_fixed=True), 10.0).warnings == ()


@pytest.mark.parametrize(
    ("before_s", "after_s", "written_s", "expected"),
    [
        (2000.0, 900.0, None, [True]),
        (2000.0, 1800.0, None, []),
        (500.0, 2000.0, -3000.0, [True]),
        (500.0, 2000.0, -400.0, [False]),
    ],
)
def test_time_that_only_one_file_covers(before_s, after_s, written_s, expected):
    a, b = tables(PASS, 2000.0, 2000.0)[0], tables(PASS, before_s, after_s)[1]
    b = replace(b, created=written_s and EPOCH + written_s)
    for result in (ephemeris_pc(a, b, 10.0), ephemeris_pc(b, a, 10.0)):
        assert [c.doubt for c in result.caveats if c.code == "time-not-covered"] == expected
        assert (result.uncovered_until is not None) == any(expected)
        assert not result.doubtful


def test_a_file_that_ends_just_before_the_pass_leaves_a_doubt():
    a, b = tables(PASS, 600.0, 60.0)[0], tables(PASS, 600.0, -60.0)[1]
    assert "time-not-covered" in doubts(ephemeris_pc(a, b, 10.0))


def test_a_negative_variance_is_repaired_and_not_taken_as_certainty():
    a, b = tables(PASS, 600.0, 600.0)
    covs = a.segments[0].covs.copy()
    radial = rtn_axes(a.segments[0].states)[:, 0]
    covs[:, :3, :3] -= 2000.0 * radial[:, :, None] * radial[:, None, :]
    result = ephemeris_pc(with_segment(a, covs=covs), b, 10.0)
    assert "covariance-repaired" in doubts(result)
    assert result.nc > 1e-4


@pytest.mark.parametrize(("growth", "level"), [(1.02, "ok"), (1.3, "warning"), (3.0, "error")])
def test_covariances_that_disagree_raise_the_accuracy_indicator(growth, level):
    a, b = tables(PASS, 630.0, 600.0)
    segment = a.segments[0]
    covs = segment.covs * np.where(segment.times > EPOCH, growth, 1.0)[:, None, None]
    result = ephemeris_pc(with_segment(a, covs=covs), b, 10.0)
    ends = [ephemeris_pc(with_segment(a, covs=k * segment.covs), b, 10.0).nc for k in (1, growth)]
    assert result.accuracy >= 0.95 * max(abs(end / result.nc - 1) for end in ends)
    assert (result.accuracy_level, result.doubtful) == (level, False)
    assert level == "ok" or result.pc_range[0] < min(ends) < max(ends) < result.pc_range[1]


def test_ripples_from_rough_covariances_are_not_encounters():
    a, b = tables(NEIGHBOURS, 0.0, 2 * PERIOD_S)
    covs = a.segments[0].covs
    rough = covs * np.random.default_rng(1).uniform(0.9, 1.1, (len(covs), 1, 1))
    smooth, result = ephemeris_pc(a, b, 10.0), ephemeris_pc(with_segment(a, covs=rough), b, 10.0)
    assert abs(len(result.encounters) - len(smooth.encounters)) <= 1
    assert sum(each.pc for each in result.encounters) == near(result.nc, 1e-6)
    assert any(each.blended for each in result.encounters)


@pytest.mark.parametrize("doubt", [False, True])
def test_a_readers_caveat_is_passed_on_with_its_doubt(doubt):
    a, b = tables(PASS, 600.0, 600.0)
    a = replace(a, caveats=(Caveat("from-the-reader", "A line is odd.", doubt=doubt),))
    result = ephemeris_pc(a, b, 10.0)
    assert result.caveats == (Caveat("from-the-reader", "A: A line is odd.", doubt=doubt),)
    assert result.doubtful == doubt


def test_a_caveat_of_two_segments_is_given_once_and_keeps_its_doubt():
    _, b = tables(PASS, 1200.0, 540.0)
    times = EPOCH + np.arange(-1200.0, 600.0, 60.0)
    first, second = (segment_from(PASS.primary, EPOCH, part) for part in (times[:11], times[10:]))
    first.covs[3], second.covs[3] = 0.0, 4e15 * np.eye(6)
    result = ephemeris_pc(named(first, second), b, 10.0)
    assert [(each.code, each.doubt) for each in result.caveats] == [("covariance-unusable", True)]


def test_bounds_keep_their_digits():
    assert pc_bounds(np.array([1e-20, 3e-20]))[1][-1] == near(4e-20, 1e-12)
    assert [bound[-1] for bound in pc_bounds(np.array([0.5, 0.2]))] == near([0.5, 0.6], 1e-12)


def test_inputs_and_result_survive_pickling_and_read_only_arrays():
    pair = pickle.loads(pickle.dumps(tables(PASS, 600.0, 600.0)))
    for table in pair:
        table.segments[0].states.flags.writeable = table.segments[0].covs.flags.writeable = False
    result = pickle.loads(pickle.dumps(ephemeris_pc(*pair, 10.0)))
    assert result.nc == ephemeris_pc(*tables(PASS, 600.0, 600.0), 10.0).nc


def test_cancel():
    progress = Progress(lambda text, *_: text.startswith("Integrating") and progress.cancel())
    with pytest.raises(Cancelled):
        ephemeris_pc(*tables(PASS, 600.0, 600.0), 10.0, progress=progress)


@pytest.mark.parametrize("hbr_m", [0.0, -1.0, np.nan])
def test_a_radius_must_be_positive(hbr_m):
    with pytest.raises(UnusableValue, match="hard-body radius"):
        ephemeris_pc(*tables(PASS, 600.0, 600.0), hbr_m)
