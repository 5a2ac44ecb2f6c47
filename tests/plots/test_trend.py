import math
from dataclasses import replace

import pytest

from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.time import parse_time
from pcdesk.plots.axes import UtcAxis
from pcdesk.plots.figures import history, trend
from pcdesk.plots.margins import Signposts, spread
from pcdesk.plots.theme import LIGHT
from tests.made import FAR, RED, YELLOW, ahead, cdm, disc_pc, without_covariance
from tests.plots.drawing import detail_of, pair_detail, shown


def moments(figure):
    [strip] = figure.items(Signposts)
    return {post.wordings[-1]: post.at for post in strip.posts}


def test_each_pc_stands_at_its_time_and_a_negligible_one_on_the_floor(database):
    texts = [cdm(miss, before_h=hours) for miss, hours in ((RED, 48), (YELLOW, 36), (FAR, 24))]
    with shown(trend.draw, detail_of(database, *texts)) as figure:
        marks, [plot] = figure.marks(), figure.canvas.plots
        assert [mark.x / HOUR_S for mark in marks] == pytest.approx([-48, -36, -24])
        expected = [math.log10(disc_pc(RED)), math.log10(disc_pc(YELLOW)), -10]
        assert [mark.y for mark in marks] == pytest.approx(expected, abs=0.01)
        assert plot.viewRange()[1] == pytest.approx([-10, -2], abs=0.5)
        assert plot.y_axis.text(-10, 2) == "< 1e-10"
        told = figure.canvas.readout(-35 * HOUR_S, -5)
        assert told.startswith("9 Mar 00:00 UTC")
        assert "miss 160 m, new tracking" in told


def test_the_axis_is_raised_for_a_higher_pc(database):
    with shown(trend.draw, detail_of(database, cdm(0.0, hbr_m=25.0))) as figure:
        [mark] = figure.marks()
        assert -2 < mark.y < figure.canvas.plots[0].viewRange()[1][1] < 0


def test_now_the_deadline_and_tca_are_in_view(database):
    detail = detail_of(database, cdm(tca=ahead(30), before_h=40))
    with shown(trend.draw, detail) as figure:
        due = detail.assessment.deadline - detail.assessment.tca
        expected = {"now": -30 * HOUR_S, "deadline": due, "TCA": 0}
        assert moments(figure) == pytest.approx(expected, abs=120)
        left, right = figure.canvas.plots[0].viewRange()[0]
        assert left < -40 * HOUR_S < 0 < right


def test_a_past_event_has_no_now(database):
    with shown(trend.draw, detail_of(database, cdm())) as figure:
        assert set(moments(figure)) == {"deadline", "TCA"}


def test_a_message_without_new_tracking_is_hollow_and_a_worst_case_a_star(database):
    worst = cdm(both=without_covariance(YELLOW, "secondary"), before_h=12)
    detail = detail_of(database, cdm(before_h=36), cdm(before_h=24), worst)
    with shown(trend.draw, detail) as figure:
        looks = [(mark.symbol, mark.filled) for mark in figure.marks()]
        assert looks == [("o", True), ("o", False), ("star", True)]
        assert "worst case" in figure.words


def test_the_providers_pc_shows_only_at_another_level(database):
    texts = [
        cdm(before_h=hours, header={"COLLISION_PROBABILITY": pc})
        for hours, pc in ((36, "2e-3"), (24, "1e-6"))
    ]
    with shown(trend.draw, detail_of(database, *texts)) as figure:
        [cross] = [mark for mark in figure.marks() if mark.symbol == "x"]
        assert (cross.x, cross.y) == pytest.approx((-DAY_S, -6))


@pytest.mark.parametrize("draw", [trend.draw, history.draw])
def test_a_message_that_was_left_out_is_grey(database, draw):
    detail = detail_of(database, cdm(RED, before_h=36), cdm(YELLOW))
    first, last = detail.contents.messages
    contents = replace(detail.contents, messages=(replace(first, left_out=True), last))
    with shown(draw, replace(detail, contents=contents)) as figure:
        assert [mark.colour == LIGHT.accent for mark in figure.marks()] == [False, True]
        assert "left out" in figure.words


def test_an_ephemeris_pair_shows_its_encounter_at_tca(database, tmp_path):
    with shown(trend.draw, pair_detail(database, tmp_path / "oem")) as figure:
        mark = max(figure.marks(), key=lambda mark: mark.y)
        assert (mark.x, mark.y) == pytest.approx((0, math.log10(disc_pc(RED))), abs=0.02)


def test_ticks_stand_at_round_hours_of_utc():
    axis = UtcAxis("bottom", parse_time("2024-03-10T07:13:20"))
    [(step, ticks)] = axis.tickValues(-2 * DAY_S, 0, 250)
    assert axis.tickStrings(ticks, 1, step) == ["12:00", "9 Mar", "12:00", "10 Mar"]


def test_labels_of_close_lines_move_apart_and_stay_inside():
    lefts = spread([280, 285, 295], [30, 60, 30], 300)
    assert lefts[0] + 30 < lefts[1] < lefts[1] + 60 < lefts[2] <= 270
