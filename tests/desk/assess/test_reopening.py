from dataclasses import replace

import pytest

from pcdesk.desk.assess import triage
from pcdesk.desk.assess.assessment import deserves_alert, assess_event
from pcdesk.desk.events.event import Conditions
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.assess.json_and_csv import events_csv
from pcdesk.desk.assess.fleet import satellite_risks
from pcdesk.desk.assess.logbook import record_decision
from pcdesk.desk.events.overrides import Override, save_overrides
from pcdesk.desk.policy.settings import ObjectSettings, Settings, load_settings, save_settings
from pcdesk.desk.assess.wording import grounds, headline, headline_colour, is_uncertain
from tests.made import GREEN, PAST, RED, YELLOW, ahead, assessed, cdm, codes, without_covariance, small_disc_pc


def test_a_closed_event_opens_again_when_it_gets_worse(database):
    tca = ahead(20)
    [before] = assessed(database, cdm(GREEN, tca=tca, before_h=40))
    record_decision(database, before, status=Status.CLOSED, decision="No burn", reason="", who="night shift")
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
    record_decision(database, event, status=Status.MANOEUVRED, decision="Burned", reason="", who="day shift")
    [burned] = assessed(database)
    [after] = assessed(database, cdm(RED + 1, tca=tca, before_h=30))
    assert (is_open(burned), is_open(after), deserves_alert(burned, after)) == (False, True, True)
