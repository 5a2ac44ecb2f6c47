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


def test_the_radius_comes_from_the_first_that_has_one(database):
    def radius(**conditions):
        [event] = assessed(database, **conditions)
        assert event.pc_result.pc == pytest.approx(
            small_disc_pc(RED, event.pc_result.radius.metres), rel=0.05
        )
        return event.pc_result.radius.metres, event.pc_result.radius.warning is not None

    [event] = assessed(database, cdm(hbr_m=None, before_h=30))
    assert radius() == (20, True)
    assessed(database, cdm(hbr_m=8, before_h=20))
    assert radius() == (8, False)
    one = Settings().with_object("100", ObjectSettings(radius_m=7))
    assert radius(settings=one) == (7 + 8 / 2, True)
    both = one.with_object("200", ObjectSettings(radius_m=2))
    assert radius(settings=both) == (9, False)
    save_overrides(database, [(event.event.anchor, Override(hbr_m=5))])
    assert radius(settings=both) == (5, False)
