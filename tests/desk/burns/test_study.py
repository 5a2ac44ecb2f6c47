import numpy as np
import pytest

from pcdesk.desk.burns.plan import plan_for, save_plan
from pcdesk.desk.burns.study import study_stored_plan
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.progress import Progress
from tests.made import RED, ahead, assessed, cdm


@pytest.fixture
def red_event(database):
    [event] = assessed(database, cdm(RED, tca=ahead(20), before_h=30))
    return event


def test_a_stored_plan_that_has_become_impossible_says_so(database, red_event):
    save_plan(database, red_event.event, plan_for(red_event, max_lead_s=-60))
    study = study_stored_plan(database, red_event, Conditions(), [], Progress())
    assert (study.space, study.outcome) == (None, None)
    assert [caveat.code for caveat in study.caveats] == ["stored-plan-unusable"]


def test_a_bug_in_planning_is_not_taken_for_an_impossible_plan(database, red_event, monkeypatch):
    save_plan(database, red_event.event, plan_for(red_event))
    monkeypatch.setattr(
        "pcdesk.desk.burns.study.trade_space", lambda *_, **__: np.ones(2) + [1] * 3
    )
    with pytest.raises(ValueError, match="broadcast"):
        study_stored_plan(database, red_event, Conditions(), [], Progress())
