import math
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver import prepared_conjunction
from pcdesk.engine.maneuver.burn import apply_burn, burn_effect
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.twobody import period_s
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.rate.probability import collision_probability
from tests.engine.maneuver.reference import (
    PERFECT,
    TCA,
    ZONAL,
    codes,
    crossing,
    doubt_codes,
    flown,
    flown_conjunction,
    mover,
    neighbour,
    orbit,
    relative_error,
    with_primary_cov,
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
    monkeypatch.setattr(prepared_conjunction, "FULL_FORCES", ZONAL)  # as in SciPy's flight
    to_avoid, burn = crossing(state), Burn(TCA - lead_s, dv, duration_s)
    effect = burn_effect(to_avoid, burn, PERFECT)
    assert relative_error(effect.displacement_rtn_m, flown(to_avoid.conjunction, burn)[1]) < 5e-3


@pytest.mark.parametrize("dv", [(0.5, 0.0, 0.0), (0.0, 0.05, 0.0), (0.0, 0.0, 0.5)])
@pytest.mark.parametrize("state", [orbit(6.85e6, 51.6), orbit(7.0e6, 180.0), orbit(42164e3, 0.1)])
def test_an_early_burn_matches_the_full_force_model(state, dv):
    area = AreaToMass(drag_m2_kg=0.05)
    to_avoid, burn = replace(crossing(state), area_to_mass=area), Burn(TCA - 3.0 * DAY_S, dv)
    effect = burn_effect(to_avoid, burn, PERFECT)
    truth = flown(to_avoid.conjunction, burn, mover(ForceModel(), area))[1]
    assert relative_error(effect.displacement_rtn_m, truth) < 0.01
    assert "area-to-mass-assumed" not in codes(effect)
    after = apply_burn(to_avoid.conjunction, burn, PERFECT, area)
    assert (after.primary.state == effect.conjunction.primary.state).all()


@pytest.mark.parametrize(
    ("angle_deg", "along_m", "dv_mps"), [(70, 300, 0.005), (179, 3000, 0.03), (20, 30000, -0.02)]
)
def test_pc_and_miss_match_a_numerical_flight(angle_deg, along_m, dv_mps):
    to_avoid = crossing(angle_deg=angle_deg, along_m=along_m)
    burn = Burn(TCA - 11.0 * HOUR_S, (0.0, dv_mps, 0.0))
    effect, after = (
        burn_effect(to_avoid, burn, PERFECT),
        flown_conjunction(to_avoid.conjunction, burn),
    )
    truth = collision_probability(after, to_avoid.hbr_m)
    assert 1e-12 < truth.pc < 0.7 * effect.pc_before
    assert effect.pc_after == pytest.approx(truth.pc, rel=0.01, abs=0)
    assert effect.miss_distance_m == pytest.approx(truth.miss_distance_m, rel=1e-3)
    assert effect.method_after is truth.method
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
    to_avoid = crossing()
    effect = burn_effect(to_avoid, burn, BurnModel())
    assert apply_burn(to_avoid.conjunction, burn, BurnModel()) is to_avoid.conjunction
    assert effect.pc_after == effect.pc_before
    assert not effect.doubtful


def test_a_burn_takes_the_duration_of_the_thruster():
    to_avoid, model = crossing(), BurnModel(acceleration_mps2=1e-5)
    short, long = (Burn(TCA - DAY_S, (0.02, 0.0, 0.0), duration) for duration in (0.0, 2000.0))
    assert burn_effect(to_avoid, short, model).displacement_rtn_m == pytest.approx(
        burn_effect(to_avoid, long, BurnModel()).displacement_rtn_m
    )


def test_an_early_radial_burn_without_pointing_error_is_flagged():
    burn = Burn(TCA - DAY_S, (0.1, 0.0, 0.0))
    assert "burn-sensitive-to-pointing" in codes(burn_effect(crossing(), burn, PERFECT))
    assert codes(burn_effect(crossing(), burn, BurnModel())) == {"area-to-mass-assumed"}


def test_missing_covariances_stay_missing():
    to_avoid, burn = crossing(), Burn(TCA - DAY_S, (0.0, 0.05, 0.0))
    effect = burn_effect(with_primary_cov(to_avoid, None), burn, BurnModel())
    assert effect.conjunction.primary.cov is None
    assert doubt_codes(effect) == {"covariance-missing"}
    assert "execution-error-omitted" in codes(effect)
    position = np.zeros((6, 6))
    position[:3, :3] = to_avoid.conjunction.primary.cov[:3, :3]
    effect = burn_effect(with_primary_cov(to_avoid, position), burn, BurnModel())
    assert not effect.conjunction.primary.has_velocity_cov
    assert effect.conjunction.primary.cov.trace() > 10.0 * position.trace()
    assert "velocity-covariance-missing" in codes(effect)


def test_execution_error_does_not_hide_a_broken_covariance():
    to_avoid = with_primary_cov(crossing(), np.diag([100.0, -50.0, 100.0, 1e-4, 1e-4, 1e-4]))
    assert burn_effect(to_avoid, Burn(TCA - DAY_S, (0.0, 1.0, 0.0)), BurnModel()).doubtful


@pytest.mark.parametrize(
    ("burn", "code", "words"),
    [
        (Burn(TCA - 100.0, (0.0, 0.1, 0.0), 400.0), "burn-running-at-tca", "75% flown"),
        (Burn(TCA - HOUR_S, (0.0, 40.0, 0.0)), "burn-too-large", "above 15 m/s"),
        (Burn(TCA - 40.0 * DAY_S, (0.0, 0.1, 0.0)), "burn-not-computed", "30 days"),
        (Burn(TCA - HOUR_S, (0.0, 9000.0, 0.0)), "burn-not-computed", "too large"),
    ],
)
def test_a_burn_out_of_range_is_doubtful(burn, code, words):
    effect = burn_effect(crossing(), burn, BurnModel())
    assert effect.doubtful
    assert doubt_codes(effect) == {code}
    assert words in effect.warnings[0]
    assert (
        (effect.pc_after is None) == (effect.method_after is None) == (code == "burn-not-computed")
    )


def test_a_burn_that_drifts_through_a_neighbour_is_doubtful():
    # Lowering the orbit by 15 m carries the satellite past one that was 500 m ahead.
    to_avoid = neighbour(500.0)
    time = TCA - 12.0 * period_s(to_avoid.conjunction.primary.state)
    through = burn_effect(to_avoid, Burn(time, (0.0, -0.008, 0.0)), PERFECT)
    assert through.pc_after < 1e-10
    assert through.doubtful
    assert "risk-moved" in doubt_codes(through)
    away = burn_effect(to_avoid, Burn(time, (0.0, 0.008, 0.0)), PERFECT)
    assert not away.doubtful
    assert "risk-may-move" in codes(away)


def test_a_burn_that_leaves_grave_risk_before_tca_is_doubtful():
    effect = burn_effect(neighbour(60.0), Burn(TCA - 3.0 * HOUR_S, (0.0, 0.03, 0.0)), PERFECT)
    assert effect.pc_after < 1e-7
    assert effect.doubtful
    assert doubt_codes(effect) & {"risk-moved", "risk-remains"}


def test_the_look_for_risk_at_other_times_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        burn_effect(neighbour(60.0), Burn(TCA - DAY_S, (0.0, 0.03, 0.0)), PERFECT, progress)


@pytest.mark.parametrize("offset_s", [-600.0, 600.0])
def test_a_burn_within_a_slow_encounter_is_doubtful(offset_s):
    effect = burn_effect(neighbour(100.0), Burn(TCA + offset_s, (0.0, 0.1, 0.0)), PERFECT)
    assert effect.doubtful
    assert "burn-within-encounter" in doubt_codes(effect)


@pytest.mark.parametrize("lead_s", [-600.0, 50.0, 3.0 * HOUR_S, 8.0 * DAY_S, 40.0 * DAY_S])
@pytest.mark.parametrize("dv_mps", [0.0, 0.03, 40.0])
@pytest.mark.parametrize(
    "to_avoid",
    [
        crossing(),
        neighbour(220.0),
        with_primary_cov(crossing(), np.diag([900.0, 900, 900, 0, 0, 0])),
        with_primary_cov(crossing(), np.diag([9.0, -9, 9, 1e-6, 1e-6, 1e-6])),
        with_primary_cov(crossing(), np.diag([9.0, 9, 9, math.nan, 1e-6, 1e-6])),
    ],
)
def test_an_effect_has_a_doubt_exactly_when_it_is_doubtful(to_avoid, dv_mps, lead_s):
    effect = burn_effect(to_avoid, Burn(TCA - lead_s, (0.0, dv_mps, 0.0), 200.0), BurnModel())
    assert effect.uncertain == effect.doubtful
    assert effect.doubtful or effect.pc_after is not None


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
    with pytest.raises(UnusableValue, match=r"must|needs"):
        make()


@pytest.mark.parametrize(("dv_mps", "falls"), [(-500.0, True), (-170.0, True), (-120.0, False)])
def test_a_burn_that_re_enters_has_no_pc(dv_mps, falls):
    """By vis-viva, about 147 m/s take the perigee from 622 km down to 120 km."""
    effect = burn_effect(crossing(), Burn(TCA - 3000.0, (0.0, dv_mps, 0.0)), BurnModel())
    assert ("burn-re-enters" in doubt_codes(effect)) == falls
    assert (effect.pc_after is None) == falls
    assert effect.doubtful


def test_the_thresholds_judge_the_risk_at_other_times():
    burn = Burn(TCA - 3.0 * HOUR_S, (0.0, 0.03, 0.0))
    lenient = replace(neighbour(60.0), notable_pc=0.5, grave_pc=0.9)
    assert not codes(burn_effect(lenient, burn, PERFECT)) & {"risk-moved", "risk-remains"}
    for grave_pc, doubt in ((1e-7, True), (0.9, False)):
        effect = burn_effect(replace(neighbour(60.0), grave_pc=grave_pc), burn, PERFECT)
        assert "risk-remains" in codes(effect)
        assert ("risk-remains" in doubt_codes(effect)) == doubt
