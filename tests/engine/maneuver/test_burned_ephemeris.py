"""The reference is the burn flown with the operator's dynamics, which the engine is not told."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.ephemeris.interpolation.interpolator import body_at
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.maneuver.burn import burn_effect
from pcdesk.engine.maneuver.burned_ephemeris import burned_ephemeris
from pcdesk.engine.maneuver.ephemeris_effect import ephemeris_effect
from pcdesk.engine.maneuver.export import burned_path
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.orbit import twobody
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.synthetic.ephemerides import demo_pair
from tests.engine.maneuver.reference import TCA, codes, crossing, doubt_codes, orbit, rates

MODEL = BurnModel()
DRAG = np.array([0.0, -2e-6, 0.0])
LISTED = Burn(30_000.0, (0.0, 0.5, 0.2))
NO_COVS = {"cov_times": np.empty(0), "covs": np.empty((0, 6, 6))}


def operators_path(burns, state, stop=DAY_S):
    """Zonal gravity and a steady drag, with a segment between any two burn times."""
    edges, segments = sorted({0.0, stop, *(t for b in burns for t in (b.start, b.stop))}), []
    for a, b in pairwise(edges):
        thrust = DRAG
        for burn in burns:
            dv = np.array(burn.dv_rtn_mps)
            if burn.start == a and burn.duration_s:
                thrust = DRAG + dv / burn.duration_s
            elif burn.start == a:
                state = state + np.r_[0.0, 0.0, 0.0, dv @ rtn_axes(state)]
        times = np.linspace(a, b, max(round((b - a) / 60.0), 8) + 1)
        options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-6, "args": (thrust,)}
        states = solve_ivp(rates, (a, b), state, t_eval=times, **options).y.T.copy()
        segments.append(
            Segment(times=times, states=states, usable_start=a, usable_stop=b, **NO_COVS)
        )
        state = states[-1]
    return Ephemeris(name="SAT", designator="1", segments=tuple(segments))


def pair_of(to_avoid):
    """Both objects of a conjunction, flown on the full model."""
    span = {"start": TCA - 12.0 * HOUR_S, "stop": TCA + 0.3 * HOUR_S}
    no_burn = Burn(span["start"], (0.0, 0.0, 0.0))
    return [
        burned_path(both, no_burn, MODEL, name=name, designator=name, **span)
        for name, both in (("A", to_avoid.conjunction), ("B", to_avoid.conjunction.swapped()))
    ]


@pytest.mark.parametrize(
    ("burn", "state"),
    [
        (Burn(4000.3, (0.0, 0.25, 0.0)), orbit()),
        (Burn(4000.0, (0.1, -0.25, 0.1), 1500.0), orbit()),
        (Burn(100.0, (0.0, 0.25, 0.0), 20.0), orbit(speed_factor=1.1, inclination_deg=179.0)),
    ],
)
def test_it_keeps_the_operators_drag_and_listed_burn(burn, state):
    ours, truth = operators_path([LISTED], state), operators_path([LISTED, burn], state)
    burned = burned_ephemeris(ours, burn, MODEL)
    spans = [[(s.times[0], s.times[-1]) for s in each.segments] for each in (burned, truth)]
    assert spans[0] == spans[1]
    assert np.linalg.norm(body_at(ours, DAY_S).state - body_at(truth, DAY_S).state) > 50e3
    for t in (50.0, burn.time + 1.0, 20_000.0, 60_000.0, DAY_S):
        expected = body_at(truth, t).state
        error_m = rtn_axes(expected) @ (body_at(burned, t).state - expected)[:3]
        assert (np.abs(error_m) < (5.0, 25.0, 5.0)).all()


def test_a_burn_before_the_file_is_flown_back():
    ours, burn = pair_of(crossing())[0], Burn(TCA - 14.0 * HOUR_S, (0.0, 0.2, 0.0), 300.0)
    burned = burned_ephemeris(ours, burn, MODEL)
    span = {"start": burn.start, "stop": TCA + 60.0}
    direct = burned_path(crossing().conjunction, burn, MODEL, name="A", designator="A", **span)
    assert "burn-before-ephemeris" in codes(burned)
    assert burned.segments[0].times[0] == ours.segments[0].times[0]
    assert body_at(burned, TCA).state == pytest.approx(body_at(direct, TCA).state, abs=0.5)


def test_the_covariance_is_that_of_sampled_orbits_and_burns():
    ours, burn, rng = demo_pair(0.0)[0], Burn(5000.0, (0.0, 0.3, 0.0)), np.random.default_rng(1)
    start, model = body_at(ours, burn.time), BurnModel(magnitude_error=0.001)
    states = rng.multivariate_normal(start.state, start.cov, 3000)
    dvs = rng.normal(
        burn.dv_rtn_mps, 0.3 * np.array([np.radians(1), 0.001, np.radians(1)]), (3000, 3)
    )
    states[:, 3:] += dvs @ rtn_axes(start.state)
    ends = np.array([twobody.propagate(state, DAY_S)[0] for state in states])
    burned = burned_ephemeris(ours, burn, model)
    end = body_at(burned, burn.time + DAY_S)
    axes = rtn_axes(end.state)
    sigmas = np.sqrt(np.diag(axes @ end.cov[:3, :3] @ axes.T))
    assert sigmas == pytest.approx((ends[:, :3] @ axes.T).std(axis=0), rel=0.05)
    assert np.linalg.norm(ends.mean(axis=0) - end.state) < 0.1 * sigmas[1]
    assert "burn-two-body" in codes(burned)


def test_sparse_covariances_of_position_alone_stay_so():
    ours = pair_of(crossing())[0]
    (segment,) = ours.segments
    covs = segment.covs[::10].copy()
    covs[:, 3:, :] = covs[:, :, 3:] = 0.0
    sparse = replace(segment, cov_times=segment.times[::10] + 7.0, covs=covs)
    burn = Burn(TCA - 6.0 * HOUR_S, (0.0, 0.1, 0.0))
    after = burned_ephemeris(replace(ours, segments=(sparse,)), burn, MODEL).segments[-1]
    assert 30 < len(after.covs) < 50
    assert not after.covs[:, 3:].any()


def test_a_fast_pass_agrees_with_the_single_conjunction():
    to_avoid, burn = crossing(), Burn(TCA - 6.0 * HOUR_S, (0.0, 0.004, 0.0))
    ours, other = pair_of(to_avoid)
    before, single = ephemeris_pc(ours, other, 10.0), burn_effect(to_avoid, burn, MODEL)
    effect = ephemeris_effect("pair", ours, other, before, 10.0, burn, MODEL)
    assert effect.pc_before == before.pc_max
    at_tca = ephemeris_pc(burned_ephemeris(ours, burn, MODEL), other, 10.0)
    assert effect.pc_after == at_tca.pc_max
    encounter = min(at_tca.encounters, key=lambda each: abs(each.tca - TCA))
    assert encounter.pc == pytest.approx(single.pc_after, rel=0.02)
    assert effect.displacement_rtn_m == pytest.approx(single.displacement_rtn_m, abs=1.0)
    assert not effect.doubtful


def test_no_burn_and_a_late_one_change_nothing():
    ours, other = pair_of(crossing())
    before = ephemeris_pc(ours, other, 10.0)
    for burn in (Burn(0.0, (0.0, 0.0, 0.0)), Burn(TCA + DAY_S, (0.0, 1.0, 0.0))):
        effect = ephemeris_effect("pair", ours, other, before, 10.0, burn, MODEL)
        assert effect.pc_after == before.pc_max
    assert "burn-after-tca" in codes(effect)


@pytest.mark.parametrize(
    ("burn", "code"),
    [
        (Burn(0.0, (0.0, -500.0, 0.0)), "burn-re-enters"),
        (Burn(-40.0 * DAY_S, (0.0, 0.1, 0.0)), "burn-not-computed"),
    ],
)
def test_what_cannot_be_computed_is_a_doubt(burn, code):
    ours, other = pair_of(crossing())
    effect = ephemeris_effect("pair", ours, other, ephemeris_pc(ours, other, 10), 10, burn, MODEL)
    assert (effect.pc_after, effect.doubtful, doubt_codes(effect)) == (None, True, {code})


def test_files_without_covariance_or_shared_time_give_no_pc():
    ours, other = pair_of(crossing())
    bare = [replace(e, segments=(replace(e.segments[0], **NO_COVS),)) for e in (ours, other)]
    for pair in (bare, (ours, demo_pair(9.0 * DAY_S)[0])):
        before, burn = ephemeris_pc(*pair, 10.0), Burn(0.0, (0.0, 0.1, 0.0))
        effect = ephemeris_effect("pair", *pair, before, 10.0, burn, MODEL)
        assert effect.pc_after is None
        assert effect.doubtful
        assert effect.uncertain
