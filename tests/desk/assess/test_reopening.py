from pcdesk.desk.assess.alerts import deserves_alert
from pcdesk.desk.assess.logbook import record_decision
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.events.decisions import Status
from tests.made import GREEN, RED, ahead, assessed, cdm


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
