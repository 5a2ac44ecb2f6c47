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


def test_an_archived_event_returns_with_a_new_message(database):
    set_archived(database, [assessed(database, cdm(before_h=30))[0].event])
    assert assessed(database) == []
    assert len(assessed(database, archived=True)) == 1
    assert len(assessed(database, cdm(before_h=20))) == 1
