from dataclasses import replace

import pytest

from pcdesk.desk.assess.alerts import deserves_alert
from pcdesk.desk.assess.logbook import record_decision
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.events.overrides import Override, save_overrides
from tests.made import FAR, GREEN, RED, ahead, assessed, cdm, codes, conjunction


def test_a_closed_event_opens_again_when_it_gets_worse(database):
    tca = ahead(20)
    [before] = assessed(database, cdm(GREEN, tca=tca, before_h=40))
    record_decision(
        database, before, status=Status.CLOSED, decision="No burn", reason="", who="night shift"
    )
    [closed] = assessed(database)
    assert (closed.status, is_open(closed)) == ("closed", False)
    [after] = assessed(database, cdm(RED, tca=tca + 3, before_h=30))
    assert is_open(after)
    assert deserves_alert(before, after)
    assert not deserves_alert(after, before)
    assert after.event.decisions[0].snapshot.pc == before.pc_result.pc


def test_a_red_message_after_the_burn_opens_the_event_again(database):
    tca = ahead(20)
    [event] = assessed(database, cdm(RED, tca=tca, before_h=40))
    record_decision(
        database, event, status=Status.MANOEUVRED, decision="Burned", reason="", who="day shift"
    )
    [burned] = assessed(database)
    [after] = assessed(database, cdm(RED + 1, tca=tca, before_h=30))
    assert (is_open(burned), is_open(after), deserves_alert(burned, after)) == (False, True, True)


def log(database, *statuses):
    for status in statuses:
        [event] = assessed(database)
        record_decision(database, event, status=status, decision="So", reason="", who="night shift")
    [event] = assessed(database)
    assert not is_open(event)
    return event


def later(tca, kind):
    both = conjunction(FAR, tca)
    blind = replace(both, primary=replace(both.primary, cov=None))
    return cdm(
        **{"radial_m": FAR, "tca": tca, "before_h": 25}
        | {
            "green": {},
            "red": {"radial_m": RED},
            "no Pc": {"both": replace(blind, secondary=replace(both.secondary, cov=None))},
            "worst case": {"both": blind},
            "default covariance": {"second": {"COVARIANCE_METHOD": "DEFAULT"}},
            "radius shrank": {"radial_m": RED, "hbr_m": 0.01},
            "diluted": {"radial_m": RED, "scale": 60},
            "provider red": {"header": {"COLLISION_PROBABILITY": "1e-3"}},
            "other series red": {"radial_m": RED, "header": {"ORIGINATOR": "OTHER"}},
        }[kind]
    )


BAD_NEWS = ["red", "no Pc", "worst case", "default covariance", "provider red", "other series red"]


@pytest.mark.parametrize("statuses", [[Status.MANOEUVRED], [Status.MANOEUVRED, Status.CLOSED]])
@pytest.mark.parametrize("kind", ["green", *BAD_NEWS])
def test_only_a_trusted_lower_pc_shows_that_a_burn_worked(database, statuses, kind):
    tca = ahead(20)
    assessed(database, cdm(RED, tca=tca, before_h=40))
    settled = log(database, *statuses)
    [after] = assessed(database, later(tca, kind))
    assert is_open(after) == ("worse-since-decision" in codes(after)) == (kind != "green")
    assert deserves_alert(settled, after) == (kind != "green")


@pytest.mark.parametrize("kind", ["green", *BAD_NEWS])
def test_a_closed_green_reopens_on_any_bad_news(database, kind):
    tca = ahead(20)
    [event] = assessed(database, cdm(FAR + 1, tca=tca, before_h=40))
    chosen = Override(series_id=event.series.id, series_label=event.series.label)
    save_overrides(database, [(event.event.anchor, chosen)])
    log(database, Status.CLOSED)
    [after] = assessed(database, later(tca, kind))
    assert is_open(after) == (kind != "green")
    if kind != "green":
        log(database, Status.CLOSED)  # the operator has now seen it, so it can be closed again


def test_a_closed_red_stays_closed_until_it_leaves_the_red_and_comes_back(database):
    tca = ahead(20)
    assessed(database, cdm(RED, tca=tca, before_h=40))
    log(database, Status.CLOSED)
    steps = ((RED + 1, 35), (FAR, 30), (RED, 25))
    states = [is_open(assessed(database, cdm(m, tca=tca, before_h=h))[0]) for m, h in steps]
    assert states == [False, False, True]


def test_a_closed_event_does_not_reopen_because_its_data_ages(database):
    tca = ahead(200)
    assessed(database, cdm(FAR, tca=tca, before_h=201))
    log(database, Status.CLOSED)
    [event] = assessed(database, as_of=tca - 3600)
    assert (codes(event)["data-old"], is_open(event)) == (True, False)


@pytest.mark.parametrize("kind", ["radius shrank", "diluted"])
def test_a_lower_pc_on_the_same_orbits_does_not_show_that_a_burn_worked(database, kind):
    tca = ahead(20)
    assessed(database, cdm(RED, tca=tca, before_h=40))
    log(database, Status.MANOEUVRED)
    [after] = assessed(database, later(tca, kind))
    assert after.level != "red"
    assert is_open(after)


def test_a_manoeuvred_event_does_not_reopen_as_the_deadline_nears(database):
    tca = ahead(200)
    assessed(database, cdm(RED, tca=tca, before_h=201))
    log(database, Status.MANOEUVRED)
    assert not is_open(assessed(database, as_of=tca - 3600)[0])


def test_a_red_message_reopens_an_event_though_a_green_one_came_with_it(database):
    tca = ahead(20)
    assessed(database, cdm(FAR, tca=tca, before_h=40))
    log(database, Status.CLOSED)
    [event] = assessed(database, cdm(RED, tca=tca, before_h=30), cdm(FAR + 1, tca=tca, before_h=25))
    assert is_open(event)
