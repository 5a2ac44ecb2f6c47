import pytest

from pcdesk.desk.assess.triage import triage
from pcdesk.desk.events import history_cut
from pcdesk.desk.events.event import load_events
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from tests.made import PAST, ahead, assessed, cdm


def listed(database, **conditions):
    return [(each.id, each.entries) for each in load_events(database, Conditions(**conditions))]


@pytest.mark.parametrize("hours", [(-60, -40, -20, 2), (-80, -60, -40, -20, -12)])
def test_an_event_that_reaches_past_the_cut_is_loaded_whole(database, hours):
    assessed(database, cdm(), *(cdm(tca=ahead(each), before_h=40) for each in hours))
    settings = Settings(window_min=1440)
    whole = listed(database, settings=settings)
    assert listed(database, settings=settings, history_cut=ahead(-72)) == whole[1:] != []


def test_a_damaged_tca_does_not_hide_a_message_behind_the_cut(database):
    assessed(database, cdm(tca=ahead(20), before_h=40))
    sound = listed(database)
    with database.writing() as db:
        db.execute("UPDATE messages SET tca = -1e300")
    assert listed(database, history_cut=ahead(-72)) == sound


def test_an_event_that_is_asked_for_is_found_behind_the_cut(database, monkeypatch):
    monkeypatch.setattr(history_cut, "_FEW_PAIRS", 0)
    (old,) = assessed(database, cdm(tca=PAST))
    found = triage(database, Conditions(history_cut=ahead(-72)), anchors=[old.event.anchor])
    assert [each.id for each in found] == [old.id]
