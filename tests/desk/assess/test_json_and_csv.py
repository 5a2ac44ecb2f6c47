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


def test_a_name_like_a_formula_stays_text_in_csv(database):
    events = assessed(database, cdm(second={"OBJECT_NAME": "=SUM(A1)"}))
    assert ",'=SUM(A1)," in events_csv(events).decode("utf-8-sig")
    assert assess_event(events[0].event, events[0].results, Conditions()).title == "SAT 100 × =SUM(A1)"
