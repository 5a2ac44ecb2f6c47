from dataclasses import replace

import numpy as np
import pytest

from pcdesk import message_risk
from pcdesk.desk.pc.data_quality import checks
from pcdesk.desk.pc.force_model_checks import force_model_checks
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.shape import orbit_shape
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.orbit.twobody import propagate
from pcdesk.formats.read import read_message
from tests.made import FAR, GREEN, PAST, RED, cdm, conjunction

SOUND = {
    "OBJECT_TYPE": "PAYLOAD",
    "SEDR": "0.002",
    "ACTUAL_OD_SPAN": "4",
    "RESIDUALS_ACCEPTED": "99",
    "WEIGHTED_RMS": "1.1",
    "TIME_LASTOB_END": format_time(PAST - 2 * 86400),
    "GRAVITY_MODEL": "EGM-96: 36D 36O",
    "ATMOSPHERIC_MODEL": "JBH09",
    "N_BODY_PERTURBATIONS": "MOON,SUN",
    "SOLAR_RAD_PRESSURE": "YES",
    "EARTH_TIDES": "YES",
    "CD_AREA_OVER_MASS": "0.02",
    "CR_AREA_OVER_MASS": "0.01",
}
AGE, BEYOND = "Age of last observation", "Prediction beyond the fit"


def seen(days_before_tca):
    return {"TIME_LASTOB_END": format_time(PAST - days_before_tca * 86400)}


def failed(text, previous=None):
    found = checks(read_message(text.encode()), 1, previous and read_message(previous.encode()))
    return [check.name for check in found if check.passed is False]


@pytest.mark.parametrize(
    ("change", "names"),
    [
        ({}, []),
        (seen(5.5) | {"ACTUAL_OD_SPAN": "8"}, [AGE]),
        (seen(4.5), [BEYOND]),
        (seen(1) | {"ACTUAL_OD_SPAN": "1.2"}, ["Fit span"]),
        ({"GRAVITY_MODEL": "EGM-96: 24D 24O"}, ["Gravity degree"]),
        ({"ATMOSPHERIC_MODEL": "NONE"}, ["Drag"]),
        ({"SOLAR_RAD_PRESSURE": "NO"}, ["Radiation pressure"]),
        ({"N_BODY_PERTURBATIONS": "MOON"}, ["Pull of Sun and Moon"]),
        ({"EARTH_TIDES": "NO"}, ["Pull of the solid tides"]),
        ({"CD_AREA_OVER_MASS": "-0.02"}, []),
        ({"CD_AREA_OVER_MASS": "0.15"}, ["Drag's Cd·A/m"]),
        ({"CD_AREA_OVER_MASS": "0.15", "OBJECT_TYPE": "ROCKET BODY"}, []),
        ({"CR_AREA_OVER_MASS": "0"}, ["Radiation's Cr·A/m"]),
        ({"ACTUAL_OD_SPAN": "15"}, ["Fit span"]),
        ({"RESIDUALS_ACCEPTED": "79"}, ["Residual acceptance"]),
        ({"WEIGHTED_RMS": "1.6"}, ["Weighted RMS"]),
        ({"WEIGHTED_RMS": "1.6", "OBJECT_TYPE": "DEBRIS"}, []),
        ({"COVARIANCE_METHOD": "DEFAULT"}, ["Position uncertainty"]),
    ],
)
def test_each_limit(change, names):
    assert failed(cdm(second=SOUND | change)) == names


def test_what_is_not_given_is_neither_passed_nor_failed():
    found = checks(read_message(cdm().encode()), 1, None)
    assert [check.name for check in found if check.passed is not None] == ["Position uncertainty"]


def test_the_age_runs_to_tca_only_within_three_days_of_it():
    old = SOUND | seen(5.5) | {"ACTUAL_OD_SPAN": "8"}
    assert (failed(cdm(second=old, before_h=70)), failed(cdm(second=old, before_h=74))) == (
        [AGE],
        [],
    )


@pytest.mark.parametrize(
    ("perigee_km", "eccentricity", "needs"),
    [
        (400, 0.7, ("at least 36", "on", "off")),
        (700, 0.0, ("at least 36", "on", "on")),
        (950, 0.2, ("at least 24", "on", "on")),
        (700, 0.3, ("at least 24", "on", "on")),
        (1500, 0.3, ("at least 18", "off", "on")),
        (5000, 0.0, ("at least 12", "off", "on")),
        (35786, 0.0, ("at least 8", "off", "on")),
    ],
)
def test_the_forces_that_each_orbit_needs(perigee_km, eccentricity, needs):
    radius_m = EARTH_RADIUS_M + perigee_km * 1e3
    speed = (MU_M3_S2 * (1 + eccentricity) / radius_m) ** 0.5
    shape = orbit_shape(np.array([radius_m, 0, 0, 0, speed, 0]))
    made = list(force_model_checks(read_message(cdm(second=SOUND).encode()).secondary, shape))
    assert tuple(check.limit for check in made[:3]) == needs


@pytest.mark.parametrize(
    ("radial_m", "change", "code", "doubt"),
    [
        (RED, {"WEIGHTED_RMS": "9"}, "data-for-review", False),
        (GREEN, {"EARTH_TIDES": "NO"}, "data-for-review", False),
        (RED, {"SEDR": "1e-4", "ACTUAL_OD_SPAN": "3.48"}, "data-check-failed", False),
        (FAR, seen(4.5), "data-check-failed", False),
        (GREEN, seen(4.5), "data-check-failed", True),
        (RED, seen(70), "data-unfit", True),
        (FAR, {"ACTUAL_OD_SPAN": "29"}, "data-unfit", True),
    ],
)
def test_what_a_failed_check_weighs(radial_m, change, code, doubt):
    result = message_risk(read_message(cdm(radial_m, second=SOUND | change).encode()))
    assert {caveat.code: caveat.doubt for caveat in result.caveats}[code] is doubt


def test_an_implausible_sigma_is_a_doubt_even_on_a_red():
    result = message_risk(read_message(cdm(1.0, scale=0.001).encode()))
    assert result.pc > 0.9
    assert "data-unfit" in {caveat.code for caveat in result.caveats if caveat.doubt}


def test_a_jump_is_measured_in_the_previous_covariance():
    assert failed(cdm(20 + 3 * 30), cdm(20)) == []
    assert failed(cdm(20 + 5 * 30), cdm(20, swapped=True)) == ["Jump since last message"]


def test_a_later_tca_on_the_same_orbit_is_no_jump():
    both = conjunction()
    later = replace(both.secondary, state=propagate(both.secondary.state, 60.0)[0])
    moved = replace(both, tca=PAST + 60, secondary=later)
    assert failed(cdm(both=moved), cdm()) == []
