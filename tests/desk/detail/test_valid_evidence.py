"""An event's evidence and geometry where the 2D Pc is not valid, or the fit statistics mislead."""

import pytest

from pcdesk.desk.detail.contents import load_contents
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.levels import Level
from pcdesk.engine.evidence.results import Basis
from pcdesk.engine.progress import Progress
from tests.bent import HBR_M, curved, slow
from tests.made import GREEN, RED, assessed, cdm


@pytest.mark.parametrize(
    ("make", "jump_m", "basis"),
    [(curved, 100.0, Basis.EFFECTIVE_PLANE), (slow, 600.0, Basis.OWN_PCS)],
)
def test_four_reds_and_a_green_leave_red_plausible(database, make, jump_m, basis):
    raised_m = (0.0, 1.0, 2.0, 3.0, jump_m)
    texts = [cdm(both=make(m), hbr_m=HBR_M, before_h=60 - 8 * i) for i, m in enumerate(raised_m)]
    [event] = assessed(database, *texts)
    assert (event.level, event.dst_class) == (Level.GREEN, 0)
    assert event.evidence_series.evidence.basis is basis
    assert event.classification.plausibility > 0.5
    assert event.classification.messages_disagree


@pytest.mark.parametrize("make", [curved, slow])
def test_a_red_that_the_2d_pc_misses_is_plausible(database, make):
    [event] = assessed(database, cdm(both=make(), hbr_m=HBR_M))
    assert event.pc_result.pc_2d < 1e-10
    assert (event.level, event.dst_class, event.classification.plausibility) == (Level.RED, 1, 1.0)
    assert event.scaled.pc >= event.pc_result.pc
    assert event.evidence_series.evidence.plausibility(event.pc_result.pc) == 1.0


def test_other_states_with_the_same_fit_statistics_are_no_repeat(database):
    fit = {"OBS_USED": "100", "WEIGHTED_RMS": "1.1"}
    texts = [
        cdm(radial_m, before_h=60 - 8 * i, first=fit, second=fit)
        for i, radial_m in enumerate([RED] * 5 + [GREEN])
    ]
    [event] = assessed(database, *texts)
    assert (event.level, event.dst_class) == (Level.GREEN, 0)
    assert event.evidence_series.evidence.sample_count == 2
    messages = load_contents(database, event, Conditions(), Progress()).messages
    assert [shown.fresh for shown in messages[-2:]] == [(False, False), (False, True)]
