import pytest

from pcdesk.desk.assess.recommendation import recommendation
from pcdesk.desk.assess.wording import reason
from pcdesk.desk.policy.settings import ObjectSettings, Settings, load_settings, save_settings
from tests.made import (
    GREEN,
    PAST,
    RED,
    YELLOW,
    ahead,
    assessed,
    cdm,
    small_disc_pc,
    without_covariance,
)


def test_levels_and_their_order(database):
    texts = [cdm(miss, pair=("100", str(200 + i))) for i, miss in enumerate((GREEN, RED, YELLOW))]
    blind = cdm(both=without_covariance(GREEN, "primary", "secondary"), pair=("100", "300"))
    events = assessed(database, *texts, blind)
    assert [one.level for one in events] == ["red", "unknown", "yellow", "green"]
    assert events[0].pc_result.pc == pytest.approx(small_disc_pc(RED), rel=0.02, abs=0)
    assert events[1].pc_result.pc is None
    assert reason(events[1]).startswith("There is no Pc.")


def test_an_update_without_a_pc_does_not_clear_an_event(database):
    blind = cdm(both=without_covariance(GREEN, "primary", "secondary"), before_h=10)
    [event] = assessed(database, cdm(GREEN, before_h=20), blind)
    assert (event.level, recommendation(event)) == ("unknown", "Get usable data")


def test_one_missing_covariance_gives_the_worst_case(database):
    [event] = assessed(database, cdm(both=without_covariance(GREEN, "secondary")))
    assert event.pc_result.worst_case
    assert event.pc_result.pc > 1e6 * small_disc_pc(GREEN)
    assert "worst case" in reason(event)


def test_a_replay_leaves_later_messages_out(database):
    [event] = assessed(database, cdm(RED, before_h=100), cdm(GREEN, before_h=20))
    assert (event.past, event.time_to_tca_s) == (True, pytest.approx(20 * 3600))
    [then] = assessed(database, as_of=PAST - 96 * 3600)
    assert (then.level, then.event.message_count, then.dst_class) == ("red", 1, 2)
    assert then.time_to_tca_s == 96 * 3600
    assert assessed(database, as_of=PAST - 200 * 3600) == []


def test_a_satellites_own_deadline_and_thresholds(database):
    texts = cdm(tca=ahead(30), before_h=40), cdm(tca=ahead(40), before_h=50, pair=("101", "201"))
    assert [one.satellite for one in assessed(database, *texts)] == ["100", "101"]
    settings = Settings().with_object("101", ObjectSettings(deadline_h=36))
    assert [one.satellite for one in assessed(database, settings=settings)] == ["101", "100"]
    settings = settings.with_object("101", ObjectSettings(red=0.5))
    assert [one.level for one in assessed(database, settings=settings)] == ["red", "yellow"]
    save_settings(database, settings)
    assert load_settings(database) == settings


def test_a_message_dated_after_tca_replaces_nothing(database):
    [event] = assessed(database, cdm(GREEN, before_h=-100), cdm(RED, before_h=20))
    assert event.level == "red"


def test_the_secondarys_thresholds_cannot_loosen_the_primarys(database):
    settings = Settings().with_object("200", ObjectSettings(red=0.5, yellow=0.2))
    assert assessed(database, cdm(RED), settings=settings)[0].level == "red"
