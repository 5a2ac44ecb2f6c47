import pickle
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import BurnModel, ConjunctionToAvoid
from pcdesk.engine.maneuver.trade_space.compute import trade_space
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.rate.hull import even_directions
from pcdesk.engine.rate.probability import collision_probability
from tests.cases import cara_cases
from tests.engine.maneuver.dense_search import dense_least_mps
from tests.engine.maneuver.reference import (
    TCA,
    coast,
    codes,
    crossing,
    doubt_codes,
    neighbour,
    orbit,
    with_primary_cov,
)
from tests.reference import needs_data

EARLIEST, TARGET = TCA - 6.0 * HOUR_S, 1e-6
TIMES = np.linspace(EARLIEST, TCA, 400)
LOW_THRUST = BurnModel(acceleration_mps2=5e-6)


def space_of(conjunctions, model=None, **more):
    options = {"earliest": EARLIEST, "target_pc": TARGET} | more
    return trade_space(conjunctions, model or BurnModel(), **options)


def assert_cells_match_single_burns(space, conjunctions, count=60):
    compared = 0
    for i, j in np.random.default_rng(1).integers(0, space.pc.shape, (count, 2)):
        if space.allowed[i, j]:
            burn = space.burn_at(space.times[i], space.dv_mps[j])
            effects = [burn_effect(to_avoid, burn, space.model) for to_avoid in conjunctions]
            pc = -np.expm1(np.log1p([-effect.pc_after for effect in effects]).sum())
            assert space.pc[i, j] == pytest.approx(pc, rel=0.05, abs=1e-13)
            compared += pc > 1e-12
    assert compared >= count // 8


@pytest.mark.parametrize(
    ("to_avoid", "model"),
    [
        (crossing(), BurnModel()),
        (crossing(), LOW_THRUST),
        (crossing(angle_deg=175.0, along_m=2e4, miss_rtn_m=(10.0, 9000.0, 0.0)), BurnModel()),
        (crossing(), BurnModel(magnitude_error=0.2, pointing_error_deg=10.0)),
        (with_primary_cov(crossing(), np.diag([900.0, 900, 900, 0, 0, 0])), BurnModel()),
    ],
)
def test_map_and_marked_burn(to_avoid, model):
    space = space_of([to_avoid], model)
    assert_cells_match_single_burns(space, [to_avoid])
    assert space.best_pc == burn_effect(to_avoid, space.best, model).pc_after <= TARGET
    assert space.best.dv_mps == pytest.approx(dense_least_mps(space, [to_avoid], TIMES), rel=0.02)
    assert space.best.start >= EARLIEST
    assert not space.uncertain


def test_no_single_burn_two_per_cent_cheaper_reaches_the_target():
    to_avoid = crossing()
    space = space_of([to_avoid])
    size = 0.98 * space.best.dv_mps
    burns = [space.burn_at(time, sign * size) for time in TIMES for sign in (1.0, -1.0)]
    assert min(burn_effect(to_avoid, burn, space.model).pc_after for burn in burns) > TARGET


def test_any_direction():
    to_avoid, earliest = crossing(), TCA - 900.0
    space = space_of([to_avoid], direction=None, earliest=earliest)
    times = np.linspace(earliest, TCA, 5)
    least = dense_least_mps(space, [to_avoid], times, even_directions(2000))
    assert space.best.dv_mps == pytest.approx(least, rel=0.02)
    assert space.best.dv_mps < 0.95 * space_of([to_avoid], earliest=earliest).best.dv_mps
    assert np.linalg.norm(space.directions, axis=1) == pytest.approx(1.0)
    again = space.burn_at(space.best.time, space.signed_dv_mps(space.best))
    assert again.dv_rtn_mps == pytest.approx(space.best.dv_rtn_mps)
    assert_cells_match_single_burns(space, [to_avoid])


def test_a_second_event_rules_out_the_cheapest_burn():
    first = crossing()
    alone, later = space_of([first]), TCA + 9.0 * HOUR_S
    second = crossing(coast(orbit(), TCA, later), tca=later)
    shift = burn_effect(second, alone.best, BurnModel()).displacement_rtn_m
    conjunctions = [first, crossing(coast(orbit(), TCA, later), miss_rtn_m=shift, tca=later)]
    space = space_of(conjunctions)
    assert space.best.dv_mps > 1.03 * alone.best.dv_mps
    least = dense_least_mps(space, conjunctions, TIMES, rings=(0.9, 0.8, 0.7, 0.6, 0.5))
    assert space.best.dv_mps == pytest.approx(least, rel=0.02)
    assert_cells_match_single_burns(space, conjunctions)


@pytest.mark.parametrize("model", [BurnModel(), LOW_THRUST])
def test_blackouts(model):
    to_avoid = crossing()
    free = space_of([to_avoid], model).best
    begins, ends = free.time - 900.0, free.time + 900.0
    space = space_of([to_avoid], model, blackouts=[(begins, ends)])
    assert space.best.stop < begins or space.best.start > ends
    least = dense_least_mps(space, [to_avoid], TIMES, blackouts=[(begins, ends)])
    assert space.best.dv_mps == pytest.approx(least, rel=0.02)
    half_s = 0.5 * np.abs(space.dv_mps) * model.seconds_per_mps
    starts, stops = space.times[:, None] - half_s, space.times[:, None] + half_s
    clear = ((stops < begins) | (starts > ends)) & (starts >= EARLIEST) & (stops <= TCA)
    assert (space.allowed == clear).all()
    assert np.isfinite(space.pc[clear]).all()


def test_a_long_lead_shows_a_window_and_searches_it_all():
    to_avoid, earliest = crossing(), TCA - 3.0 * DAY_S
    space = space_of([to_avoid], earliest=earliest)
    assert space.times[0] <= space.best.time <= space.times[-1] < TCA - DAY_S
    assert "map-part-of-span" in codes(space)
    whole = space_of([to_avoid], earliest=earliest, latest=TCA)
    assert (whole.times[0], whole.times[-1]) == (earliest, TCA)
    assert "map-coarse" in codes(whole)
    least = dense_least_mps(space, [to_avoid], np.linspace(earliest, TCA, 2500))
    assert whole.best.dv_mps == space.best.dv_mps == pytest.approx(least, rel=0.02)


def test_slow_encounter():
    to_avoid = neighbour(220.0)
    space = space_of([to_avoid], shape=(6, 24), earliest=TCA - 3.0 * HOUR_S)
    effect = burn_effect(to_avoid, space.best, space.model)
    assert effect.pc_after <= TARGET
    assert not effect.doubtful
    assert space.doubtful[-1].all()
    assert "risk-may-move" in codes(space)
    assert_cells_match_single_burns(space, [to_avoid], 24)


def test_no_burn_is_needed():
    space = space_of([crossing(miss_rtn_m=(400.0, 0.0, 0.0))], shape=(10, 10))
    assert space.best.dv_mps == 0.0
    assert space.best_pc == space.pc_before < TARGET


@pytest.mark.parametrize(
    ("to_avoid", "options", "code"),
    [
        (crossing(), {"max_dv_mps": 1e-4}, "target-not-reached"),
        (crossing(), {"blackouts": [(-1e9, 1e9)]}, "no-time-to-burn"),
        (
            with_primary_cov(crossing(), np.diag([9.0, -9, 9, 1e-6, 1e-6, 1e-6])),
            {},
            "only-doubtful-burns",
        ),
    ],
)
def test_says_why_no_burn_is_marked(to_avoid, options, code):
    space = space_of([to_avoid], shape=(10, 10), **options)
    assert space.best is space.best_pc is None
    assert code in doubt_codes(space)


def test_an_event_without_a_pc_is_named_and_never_zero():
    known = crossing()
    bare = with_primary_cov(known, None).conjunction
    bare = replace(bare, secondary=Body(state=bare.secondary.state, cov=None))
    unknown = ConjunctionToAvoid("UNKNOWN", bare, 10.0)
    space = space_of([unknown], shape=(5, 5))
    assert np.isnan(space.pc).all()
    assert space.pc_before is space.best is None
    assert doubt_codes(space) == {"event-left-out", "no-pc-to-lower"}
    both = space_of([known, unknown], shape=(5, 5))
    assert doubt_codes(both) == {"event-left-out"}
    assert both.warnings[0].startswith("UNKNOWN is left out")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"earliest": TCA + 1.0}, "nothing to plan"),
        ({"latest": EARLIEST}, "latest burn"),
        ({"target_pc": 0.0}, "target Pc"),
        ({"direction": (0.0, 0.0, 0.0)}, "direction"),
        ({"max_dv_mps": 0.0}, "greatest Δv"),
        ({"blackouts": [(2.0, 1.0)]}, "blackout"),
        ({"shape": (1, 100)}, "at least two"),
    ],
)
def test_bad_requests_are_refused(options, words):
    with pytest.raises(UnusableValue, match=words):
        space_of([crossing()], **options)


def test_work_can_be_sent_away_and_cancelled():
    sent = []

    def runner(function, tasks):
        tasks = list(tasks)
        sent.extend(tasks)
        return (
            call(task) for call, task in pickle.loads(pickle.dumps([(function, t) for t in tasks]))
        )

    space = pickle.loads(pickle.dumps(space_of([crossing()], runner=runner)))
    assert sent
    assert (space.pc == space_of([crossing()]).pc).all()
    progress = Progress(lambda text, *_: progress.cancel() if "Mapping" in text else None)
    with pytest.raises(Cancelled):
        space_of([crossing()], progress=progress)


@needs_data
@pytest.mark.parametrize("row", [0, 16, 19, 29])
def test_cara_conjunctions(row):
    case = cara_cases()[row]
    to_avoid, tca = (
        ConjunctionToAvoid(case.name, case.conjunction, case.hbr_m),
        case.conjunction.tca,
    )
    space = space_of([to_avoid], earliest=tca - DAY_S, target_pc=1e-8)
    assert_cells_match_single_burns(space, [to_avoid])
    least = dense_least_mps(space, [to_avoid], np.linspace(tca - DAY_S, tca, 1000))
    assert space.best.dv_mps == pytest.approx(least, rel=0.02)


@needs_data
@pytest.mark.parametrize("row", [16, 33, 34])
def test_shortcuts_for_slow_cells_match_the_full_calculation(row):
    case = cara_cases()[row]
    to_avoid, tca = (
        ConjunctionToAvoid(case.name, case.conjunction, case.hbr_m),
        case.conjunction.tca,
    )
    options = {"earliest": tca - DAY_S, "latest": tca - 20.0 * HOUR_S, "shape": (4, 50)}
    space = space_of([to_avoid], target_pc=1e-8, **options)
    for i, j in np.ndindex(space.pc.shape):
        after = apply_burn(
            case.conjunction, space.burn_at(space.times[i], space.dv_mps[j]), space.model
        )
        truth = collision_probability(after, case.hbr_m)
        assert space.pc[i, j] == pytest.approx(truth.pc, rel=0.03, abs=1e-13)
        assert space.doubtful[i, j] == truth.doubtful
