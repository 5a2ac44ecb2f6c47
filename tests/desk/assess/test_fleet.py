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


def test_a_satellites_risk_adds_up_over_its_events(database):
    texts = [cdm(130, tca=ahead(10 + i), pair=("100", str(200 + i))) for i in range(3)]
    events = assessed(database, *texts, cdm(RED, pair=("100", "300")))  # the last is past
    [satellite] = satellite_risks(events, Settings())
    assert {one.level for one in satellite.events} == {"yellow"}
    assert satellite.pc == pytest.approx(1 - (1 - events[0].pc_result.pc) ** 3, rel=1e-6)
    assert satellite.level == "red"
