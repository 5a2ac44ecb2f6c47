from pcdesk.desk.assess.assessment import assess_event
from pcdesk.desk.assess.json_and_csv import events_csv
from pcdesk.desk.policy.conditions import Conditions
from tests.made import assessed, cdm


def test_a_name_like_a_formula_stays_text_in_csv(database):
    events = assessed(database, cdm(second={"OBJECT_NAME": "=SUM(A1)"}))
    assert ",'=SUM(A1)," in events_csv(events).decode("utf-8-sig")
    assert (
        assess_event(events[0].event, events[0].results, Conditions()).title == "SAT 100 × =SUM(A1)"
    )
