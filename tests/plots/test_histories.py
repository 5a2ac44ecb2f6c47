import math
from dataclasses import replace

import pytest

from pcdesk.desk.policy.settings import Settings
from pcdesk.plots.figures import history, scaled_history
from tests.made import GREEN, RED, YELLOW, cdm, disc_pc, without_covariance
from tests.plots.drawing import detail_of, shown


def test_the_history_is_the_miss_in_r_t_and_n(database):
    with shown(history.draw, detail_of(database, cdm(RED, before_h=36), cdm(YELLOW))) as figure:
        assert [plot.y_axis.labelText[0] for plot in figure.canvas.plots] == list("RTN")
        assert [mark.y for mark in figure.marks()] == pytest.approx([RED, YELLOW], abs=0.01)


def test_the_scaled_pc_of_each_arrival_takes_the_factors_of_the_settings(database):
    usual = Settings()
    settings = replace(usual, evidence=replace(usual.evidence, kp_greatest=2.0, ks_greatest=2.0))
    detail = detail_of(database, cdm(GREEN, before_h=36), cdm(300.0), settings=settings)
    with shown(scaled_history.draw, detail) as figure:
        scaled = [mark.y for mark in figure.marks() if mark.symbol == "d"]
        expected = [math.log10(disc_pc(miss, scale=2.0)) for miss in (GREEN, 300.0)]
        assert scaled == pytest.approx(expected, abs=0.01)
        assert "5.0e-4 for red and 1.0e-4 for orange" in figure.words
    assert detail.contents.steps[-1].scaled.pc == detail.assessment.scaled.pc


def test_a_message_without_both_covariances_has_no_scaled_pc(database):
    worst = cdm(both=without_covariance(YELLOW, "secondary"))
    steps = detail_of(database, cdm(before_h=36), worst).contents.steps
    assert [step.scaled is None for step in steps] == [False, True]
