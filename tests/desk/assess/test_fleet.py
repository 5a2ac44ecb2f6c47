import pytest

from pcdesk.desk.assess.fleet import satellite_risks
from tests.made import RED, ahead, assessed, cdm


def test_a_satellites_risk_adds_up_over_its_events(database):
    texts = [cdm(130, tca=ahead(10 + i), pair=("100", str(200 + i))) for i in range(3)]
    events = assessed(database, *texts, cdm(RED, pair=("100", "300")))  # the last is past
    [satellite] = satellite_risks(events)
    assert {one.level for one in satellite.events} == {"yellow"}
    assert satellite.pc == pytest.approx(1 - (1 - events[0].pc_result.pc) ** 3, rel=1e-6, abs=0)
    assert satellite.level == "red"
