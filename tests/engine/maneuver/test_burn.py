import math
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.maneuver import correction, scene
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import Burn, BurnModel, ConjunctionToAvoid
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.twobody import period_s, propagate
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.rate.choice import collision_probability
from tests.engine.maneuver.reference import (
    PERFECT,
    TCA,
    ZONAL,
    crossing,
    flown,
    flown_conjunction,
    mover,
    orbit,
    relative_error,
    uncertain,
)


def with_primary_cov(threat, cov):
    primary = Body(state=threat.conjunction.primary.state, cov=cov)
    return replace(threat, conjunction=replace(threat.conjunction, primary=primary))


def says(effect, words):
    return any(words in warning for warning in effect.warnings)


def neighbour(ahead_m):
    """A secondary on the primary's own orbit."""
    state = orbit()
    other = propagate(state, ahead_m / np.linalg.norm(state[3:]))[0]
    other[3:] += 0.01 * rtn_axes(state)[2]
    bodies = [uncertain(each, [0.2, 10.0, 10.0, 10.0, 10.0, 40.0]) for each in (state, other)]
    return ConjunctionToAvoid(
        "neighbour", Conjunction(tca=TCA, primary=bodies[0], secondary=bodies[1]), 10.0
    )


@pytest.mark.parametrize(
    ("state", "lead_s", "dv", "duration_s"),
    [
        (orbit(), 3.0 * DAY_S, (0.0, 2.0, 0.0), 0.0),
        (orbit(6.8e6, 51.6), DAY_S, (1.0, 0.0, 0.0), 0.0),
        (orbit(6.8e6, 28.5), DAY_S, (0.0, 0.0, 1.0), 0.0),
        (orbit(inclination_deg=180.0), 5.0 * HOUR_S, (0.02, -0.05, 0.03), 0.0),
        (orbit(), 30.0, (0.0, 0.5, 0.0), 0.0),
        (orbit(), 10.0 * HOUR_S, (0.3, 0.1, 0.5), 8000.0),
        (orbit(), 10.0 * HOUR_S, (1.0, 0.0, 1.0), 900.0),
        (orbit(), 1000.0, (0.0, 0.4, 0.0), 6000.0),  # still running at TCA
        (orbit(42164e3, 0.0), 2.2 * DAY_S, (0.1, 0.1, 0.1), 0.0),
        (orbit(6.9e6, 63.4, 1.31), 1.7 * DAY_S, (0.0, -0.3, 0.0), 0.0),
    ],
)
def test_displacement_matches_a_numerical_flight(state, lead_s, dv, duration_s, monkeypatch):
    for module in (scene, correction):
        monkeypatch.setattr(module, "FULL_FORCES", ZONAL)  # the forces that scipy's flight has
    threat, burn = crossing(state), Burn(TCA - lead_s, dv, duration_s)
    effect = burn_effect(threat, burn, PERFECT)
    assert relative_error(effect.displacement_rtn_m, flown(threat.conjunction, burn)[1]) < 5e-3


@pytest.mark.parametrize("dv", [(0.5, 0.0, 0.0), (0.0, 0.05, 0.0), (0.0, 0.0, 0.5)])
@pytest.mark.parametrize("state", [orbit(6.85e6, 51.6), orbit(7.0e6, 180.0), orbit(42164e3, 0.1)])
def test_an_early_burn_matches_the_full_force_model(state, dv):
    area = AreaToMass(drag_m2_kg=0.05)
    threat, burn = replace(crossing(state), area_to_mass=area), Burn(TCA - 3.0 * DAY_S, dv)
    effect = burn_effect(threat, burn, PERFECT)
    truth = flown(threat.conjunction, burn, mover(ForceModel(), area))[1]
    assert relative_error(effect.displacement_rtn_m, truth) < 0.01
    assert not says(effect, "drag assumes")
    after = apply_burn(threat.conjunction, burn, PERFECT, area)
    assert (after.primary.state == effect.conjunction.primary.state).all()


@pytest.mark.parametrize(
    ("angle_deg", "along_m", "dv_mps"), [(70, 300, 0.005), (179, 3000, 0.03), (20, 30000, -0.02)]
)
def test_pc_and_miss_match_a_numerical_flight(angle_deg, along_m, dv_mps):
    threat = crossing(angle_deg=angle_deg, along_m=along_m)
    burn = Burn(TCA - 11.0 * HOUR_S, (0.0, dv_mps, 0.0))
    effect, after = burn_effect(threat, burn, PERFECT), flown_conjunction(threat.conjunction, burn)
    truth = collision_probability(after, threat.hbr_m)
    assert 1e-12 < truth.pc < 0.7 * effect.pc_before
    assert effect.pc_after == pytest.approx(truth.pc, rel=0.01, abs=0)
    assert effect.miss_distance_m == pytest.approx(truth.miss_distance_m, rel=1e-3)
    assert effect.conjunction.tca == pytest.approx(after.tca, abs=1e-3)


def test_covariance_turns_with_the_satellite():
    before = crossing().conjunction
    after = apply_burn(before, Burn(TCA - 3.0 * DAY_S, (0.0, 2.0, 0.0)), PERFECT)
    assert np.linalg.norm(after.primary.state[:3] - before.primary.state[:3]) > 5e5
    axes = rtn_axes(after.primary.state)
    sigmas = np.sqrt(np.diag(axes @ after.primary.cov[:3, :3] @ axes.T))
    axes = rtn_axes(before.primary.state)
    assert sigmas == pytest.approx(
        np.sqrt(np.diag(axes @ before.primary.cov[:3, :3] @ axes.T)), rel=0.1
    )


def test_execution_error_is_the_scatter_of_imperfect_burns():
    conjunction, time, dv = crossing().conjunction, TCA - 4.0 * HOUR_S, np.array([0.0, 0.05, 0.0])
    model = BurnModel(magnitude_error=0.03, pointing_error_deg=4.0)
    added = (
        apply_burn(conjunction, Burn(time, tuple(dv)), model).primary.cov
        - apply_burn(conjunction, Burn(time, tuple(dv)), PERFECT).primary.cov
    )
    sigmas = 0.05 * np.array([math.radians(4.0), 0.03, math.radians(4.0)])
    mean = flown(conjunction, Burn(time, tuple(dv)))[0]
    shifts = np.array([flown(conjunction, Burn(time, tuple(dv + e)))[0] for e in np.diag(sigmas)])
    scatter = (shifts - mean)[:, :3].T @ (shifts - mean)[:, :3]
    assert np.linalg.eigvalsh(added[:3, :3]) == pytest.approx(np.linalg.eigvalsh(scatter), rel=0.02)


@pytest.mark.parametrize("burn", [Burn(TCA + 1.0, (0.0, 1.0, 0.0)), Burn(0.0, (0.0, 0.0, 0.0))])
def test_a_late_or_empty_burn_changes_nothing(burn):
    threat = crossing()
    effect = burn_effect(threat, burn, BurnModel())
    assert apply_burn(threat.conjunction, burn, BurnModel()) is threat.conjunction
    assert effect.pc_after == effect.pc_before
    assert not effect.doubtful


def test_a_burn_takes_the_duration_of_the_thruster():
    threat, model = crossing(), BurnModel(acceleration_mps2=1e-5)
    short, long = (Burn(TCA - DAY_S, (0.02, 0.0, 0.0), duration) for duration in (0.0, 2000.0))
    assert burn_effect(threat, short, model).displacement_rtn_m == pytest.approx(
        burn_effect(threat, long, BurnModel()).displacement_rtn_m
    )


def test_an_early_radial_burn_without_pointing_error_is_flagged():
    burn = Burn(TCA - DAY_S, (0.1, 0.0, 0.0))
    assert says(burn_effect(crossing(), burn, PERFECT), "sensitive to its direction")
    (only,) = burn_effect(crossing(), burn, BurnModel()).warnings
    assert "drag assumes" in only


def test_missing_covariances_stay_missing():
    threat, burn = crossing(), Burn(TCA - DAY_S, (0.0, 0.05, 0.0))
    effect = burn_effect(with_primary_cov(threat, None), burn, BurnModel())
    assert effect.conjunction.primary.cov is None
    assert says(effect, "worst case")
    assert says(effect, "execution error is not in the Pc")
    position = np.zeros((6, 6))
    position[:3, :3] = threat.conjunction.primary.cov[:3, :3]
    effect = burn_effect(with_primary_cov(threat, position), burn, BurnModel())
    assert not effect.conjunction.primary.has_velocity_cov
    assert effect.conjunction.primary.cov.trace() > 10.0 * position.trace()
    assert says(effect, "could not be checked")


def test_execution_error_does_not_hide_a_broken_covariance():
    threat = with_primary_cov(crossing(), np.diag([100.0, -50.0, 100.0, 1e-4, 1e-4, 1e-4]))
    assert burn_effect(threat, Burn(TCA - DAY_S, (0.0, 1.0, 0.0)), BurnModel()).doubtful


@pytest.mark.parametrize(
    ("burn", "words"),
    [
        (Burn(TCA - 100.0, (0.0, 0.1, 0.0), 400.0), "75% flown"),
        (Burn(TCA - HOUR_S, (0.0, 40.0, 0.0)), "no longer a small change"),
        (Burn(TCA - 40.0 * DAY_S, (0.0, 0.1, 0.0)), "30 days"),
        (Burn(TCA - HOUR_S, (0.0, 9000.0, 0.0)), "too large"),
    ],
)
def test_a_burn_out_of_range_is_doubtful(burn, words):
    effect = burn_effect(crossing(), burn, BurnModel())
    assert effect.doubtful
    assert says(effect, words)


def test_a_burn_that_drifts_through_a_neighbour_is_doubtful():
    # Lowering the orbit by 15 m carries the satellite past one that was 500 m ahead.
    threat = neighbour(500.0)
    time = TCA - 12.0 * period_s(threat.conjunction.primary.state)
    through = burn_effect(threat, Burn(time, (0.0, -0.008, 0.0)), PERFECT)
    assert through.pc_after < 1e-10
    assert through.doubtful
    assert says(through, "moves risk to another time")
    away = burn_effect(threat, Burn(time, (0.0, 0.008, 0.0)), PERFECT)
    assert not away.doubtful
    assert says(away, "may only move the risk")


def test_a_burn_that_leaves_grave_risk_before_tca_is_doubtful():
    effect = burn_effect(neighbour(60.0), Burn(TCA - 3.0 * HOUR_S, (0.0, 0.03, 0.0)), PERFECT)
    assert effect.pc_after < 1e-7
    assert effect.doubtful
    assert says(effect, "another time: about")


def test_the_look_for_risk_at_other_times_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        burn_effect(neighbour(60.0), Burn(TCA - DAY_S, (0.0, 0.03, 0.0)), PERFECT, progress)


@pytest.mark.parametrize("offset_s", [-600.0, 600.0])
def test_a_burn_within_a_slow_encounter_is_doubtful(offset_s):
    effect = burn_effect(neighbour(100.0), Burn(TCA + offset_s, (0.0, 0.1, 0.0)), PERFECT)
    assert effect.doubtful
    assert says(effect, "within this slow encounter")


@pytest.mark.parametrize(
    "make",
    [
        lambda: BurnModel(magnitude_error=2.0),
        lambda: BurnModel(pointing_error_deg=math.nan),
        lambda: BurnModel(acceleration_mps2=-1.0),
        lambda: Burn(0.0, (0.0, math.inf, 0.0)),
        lambda: Burn(0.0, (0.0, 1.0, 0.0), -1.0),
    ],
)
def test_bad_settings_are_refused(make):
    with pytest.raises(ValueError, match=r"must|needs"):
        make()
