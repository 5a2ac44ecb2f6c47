from pcdesk.desk.assess.alerts import AlertTracker
from tests.made import FAR, GREEN, RED, YELLOW, ahead, assessed, cdm


def test_an_event_alerts_when_it_gets_worse_and_only_once(database):
    tracker, tca = AlertTracker(), ahead(20)

    def alerts_after(*texts):
        return len(tracker.alerts_among(assessed(database, *texts), unprompted=True))

    assert alerts_after(cdm(GREEN, tca=tca, before_h=40)) == 0
    assert alerts_after(cdm(RED, tca=tca, before_h=30)) == 1
    assert alerts_after() == 0
    assert alerts_after(cdm(YELLOW, tca=tca, before_h=25)) == 0


def test_what_the_operator_opens_alerts_only_if_it_updates_a_known_event(database):
    tracker, tca = AlertTracker(), ahead(20)
    opened = assessed(database, cdm(YELLOW, tca=tca, before_h=40))
    assert tracker.alerts_among(opened, unprompted=False) == []
    updated = assessed(database, cdm(RED, tca=tca, before_h=30))
    assert tracker.alerts_among(updated, unprompted=False) == updated


def test_a_past_event_never_alerts(database):
    assert AlertTracker().alerts_among(assessed(database, cdm(RED)), unprompted=True) == []


def test_a_green_alerts_once_when_its_provider_turns_red(database):
    tracker, tca, red = AlertTracker(), ahead(20), {"COLLISION_PROBABILITY": "1e-3"}
    updates = [cdm(FAR, tca=tca, before_h=h, header=red if h < 40 else {}) for h in (40, 30, 25)]
    alerts = [tracker.alerts_among(assessed(database, text), True) for text in updates]
    assert list(map(len, alerts)) == [0, 1, 0]
