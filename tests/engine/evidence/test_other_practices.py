import pytest

from pcdesk.engine.evidence.other_practices import cnes_verdict, last_message_verdict
from pcdesk.engine.evidence.parameters import Criteria
from pcdesk.engine.orbit.constants import DAY_S


@pytest.mark.parametrize(
    ("pc", "days", "act", "start"),
    [
        (1e-4, 3.0, True, "Manoeuvre"),
        (1e-3, 3.5, False, "Escalate"),
        (9e-5, 1.0, False, "No action"),
        (None, 1.0, False, "No verdict"),
    ],
)
def test_last_message_rule(pc, days, act, start):
    verdict = last_message_verdict(pc, days * DAY_S, Criteria())
    assert (verdict.act, verdict.words.split(":")[0]) == (act, start)


@pytest.mark.parametrize(
    ("pc", "miss_m", "days", "act", "start"),
    [
        (6e-4, (900, 9e3, 0), 2.0, True, "Red alert"),
        (2e-4, (900, 9e3, 0), 2.0, True, "Orange alert"),
        (6e-4, (900, 9e3, 0), 4.5, False, "Under study"),
        (1e-6, (300, 600, 0), 2.0, False, "Caution"),
        (1e-6, (-150, 9e3, 0), 2.0, False, "Caution"),
        (1e-6, (900, 9e3, 0), 2.0, False, "No action"),
        (None, None, 2.0, False, "No verdict"),
    ],
)
def test_cnes_rule(pc, miss_m, days, act, start):
    verdict = cnes_verdict(pc, miss_m, days * DAY_S, Criteria())
    assert (verdict.act, verdict.words.split(":")[0]) == (act, start)
