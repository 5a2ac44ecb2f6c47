import pytest

from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.recommendation import recommendation
from pcdesk.desk.assess.wording import grounds, headline_colour
from tests.made import GREEN, PAST, RED, ahead, assessed, cdm, codes


def test_dilution_and_a_provider_at_another_level_are_warned_of(database):
    [event] = assessed(database, cdm(RED, scale=30, header={"COLLISION_PROBABILITY": "1e-3"}))
    assert event.level == "yellow"
    assert codes(event).items() >= {("dilution", False), ("provider-differs", True)}


def test_a_stale_red_series_is_not_left_out_of_the_verdict(database):
    trial = cdm(GREEN, before_h=24, first={"EPHEMERIS_NAME": "trial.oem"})
    [event] = assessed(database, cdm(RED, before_h=50), trial)
    assert (event.level, recommendation(event)) == ("green", "Check the red series")
    assert (is_uncertain(event), headline_colour(event)) == (True, "unknown")
    assert "is red" in grounds(event)


@pytest.mark.parametrize(
    ("update", "words"),
    [
        ({"radial_m": RED, "hbr_m": 0.01}, "shrinks the radius"),
        ({"radial_m": GREEN, "tca": PAST + 400}, "moves TCA by 6 min"),
        ({"radial_m": GREEN, "second": {"OBJECT_NAME": "OTHER"}}, "names another object"),
    ],
)
def test_an_odd_update_that_clears_a_red_is_marked(database, update, words):
    [event] = assessed(database, cdm(RED, before_h=130), cdm(before_h=125, **update))
    assert (event.level, is_uncertain(event)) == ("green", True)
    assert words in grounds(event)


def test_old_data_is_called_old(database):
    [event] = assessed(database, cdm(GREEN, tca=ahead(20), before_h=140))
    assert "The data is 5.0 d old." in grounds(event)
