import functools
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import assess_event
from pcdesk.desk.assess.event_caveats import is_uncertain
from pcdesk.desk.assess.logbook import record_decision
from pcdesk.desk.assess.ranking import open_action, urgency
from pcdesk.desk.assess.remedies import is_usable
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.assess.wording import headline
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.events.event import SampledPc
from pcdesk.desk.policy.actions import Action
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.sampling.result import Estimate
from pcdesk.store.database import Database
from tests.made import (
    FAR,
    PAST,
    RED,
    YELLOW,
    ahead,
    assessed,
    cdm,
    run,
    run_json,
    without_covariance,
    write,
)
from tests.reference import DATA, needs_data

NO, YES = {"MANEUVERABLE": "NO"}, {"MANEUVERABLE": "YES", "OPERATOR_EMAIL": "ops@example.org"}
UPDATES = {
    "red": {"radial_m": RED},
    "yellow": {"radial_m": YELLOW},
    "far": {"radial_m": FAR},
    "no radius": {"radial_m": 150, "hbr_m": None},
    "diluted": {"radial_m": RED, "scale": 30},
    "provider red": {"radial_m": FAR, "header": {"COLLISION_PROBABILITY": "1e-3"}},
    "worst case": {"both": without_covariance(RED, "secondary")},
    "no Pc": {"both": without_covariance(FAR, "primary", "secondary")},
    "dead": {"radial_m": RED, "first": NO},
}


@functools.cache
def computed(history):
    texts = [cdm(**UPDATES[name], before_h=170 - 8 * i) for i, name in enumerate(history)]
    with tempfile.TemporaryDirectory() as folder:
        database = Database(Path(folder) / "desk.sqlite")
        [event] = assessed(database, *texts)
        database.close()
    return event.event, event.results


@st.composite
def open_events(draw):
    history = tuple(draw(st.lists(st.sampled_from(list(UPDATES)), min_size=1, max_size=3)))
    policy = Settings(
        red=draw(st.sampled_from([1e-5, 1e-4, 1e-2])), deadline_h=draw(st.sampled_from([2, 12, 96]))
    )
    as_of = PAST - HOUR_S * draw(st.sampled_from([1, 13, 50, 100, 150]))
    return assess_event(*computed(history), Conditions(settings=policy, as_of=as_of))


@settings(max_examples=300)
@given(open_events())
def test_only_a_sure_green_needs_nothing_and_a_trusted_red_is_always_acted_on(event):
    verdict, result = verdict_on(event), event.pc_result
    assert is_open(event)
    assert (verdict.action == "none") == (event.level == "green" and not is_uncertain(event))
    trusted = result.pc is not None and not result.worst_case
    assert verdict.action.is_red == (trusted and result.pc >= event.thresholds.red)
    assert verdict.remedies or not verdict.action.needs_decision
    assert all(is_usable(remedy, event) for remedy in verdict.remedies)


@settings(max_examples=300)
@given(open_events(), open_events())
def test_headline_colour_and_rank_follow_from_the_action_and_the_deadline(one, other):
    def basis(event):
        return verdict_on(event).action, event.deadline, event.deadline <= event.as_of

    if basis(one) == basis(other):
        assert (headline(one), open_action(one)) == (headline(other), open_action(other))
    tiers = {"coordinate": 0, "manoeuvre": 0, "review": 0, "prepare": 1, "monitor": 2, "none": 3}
    first, second = ((tiers[verdict_on(each).action], each.deadline) for each in (one, other))
    assert (urgency(one) < urgency(other)) == (first < second)


@pytest.mark.parametrize(
    ("history", "hours", "action", "words"),
    [
        (("red",), 50, "manoeuvre", "red starts at 1.0e-4"),
        (("red", "red"), 100, "prepare", "about 11 updates"),
        (("dead",), 100, "coordinate", "ask the operator of SAT 200"),
        (("worst case",), 50, "review", "only a worst case"),
        (("no Pc",), 50, "review", "There is no Pc"),
        (("no radius",), 50, "review", "default"),
        (("provider red",), 150, "review", "provider's own Pc"),
        (("red", "red", "far"), 50, "review", "an earlier message gave"),
        (("red", "red", "far"), 110, "monitor", "come up for review"),
        (("diluted",), 120, "monitor", "which is yellow"),
        (("far",), 150, "none", "< 1e-10"),
    ],
)
def test_the_table(history, hours, action, words):
    verdict = verdict_on(assess_event(*computed(history), Conditions(as_of=PAST - hours * HOUR_S)))
    assert verdict.action == action
    assert words in verdict.reason


def test_a_near_deadline_counts_like_a_near_tca():
    conditions = Conditions(settings=Settings(deadline_h=96), as_of=PAST - 110 * HOUR_S)
    actions = [
        verdict_on(assess_event(*computed(history), conditions)).action
        for history in (("red",), ("red", "red", "far"))
    ]
    assert actions == ["manoeuvre", "review"]


def test_the_class_orders_a_burn_only_by_a_setting():
    conditions = Conditions(settings=Settings(class_orders_burn=True), as_of=PAST - 50 * HOUR_S)
    event = assess_event(*computed(("red", "red", "far")), conditions)
    assert (event.dst_class, verdict_on(event).action) == (0, "manoeuvre")


def test_a_miss_inside_the_radius_is_red_whatever_the_pc(database):
    [event] = assessed(database, cdm(5.0, scale=30))
    assert (event.level, verdict_on(event).action) == ("yellow", "manoeuvre")


@pytest.mark.parametrize(
    ("first", "second", "setting", "action", "words"),
    [
        (NO, NO, None, "coordinate", "Neither object can move"),
        (NO, {"OBJECT_NAME": "FENGYUN 1C DEB"}, None, "coordinate", "Neither object can move"),
        (NO, YES, None, "coordinate", "ops@example.org"),
        (NO, YES, True, "manoeuvre", "agree who moves"),
        (YES, NO, False, "coordinate", "Neither"),
    ],
)
def test_who_can_move(database, first, second, setting, action, words):
    policy = Settings(objects={"100": ObjectSettings(can_manoeuvre=setting)})
    [event] = assessed(database, cdm(first=first, second=second), settings=policy)
    assert verdict_on(event).action == action
    assert words in verdict_on(event).reason


def test_a_doubtful_red_is_trusted_once_sampling_confirms_it():
    event = assess_event(*computed(("red",)), Conditions(as_of=PAST - 50 * HOUR_S))
    doubtful = replace(event, pc_result=replace(event.pc_result, doubtful=True))
    assert verdict_on(doubtful).remedies[0] == "Verify by sampling"
    for pc, action in ((7e-3, "manoeuvre"), (1e-6, "review")):
        estimate = Estimate(estimator="", dynamics="", seed=0, pc=pc, ci95=(0.9 * pc, 1.1 * pc))
        sampled = SampledPc(at=0.0, data_id="", hbr_m=10.0, estimate=estimate)
        assert verdict_on(replace(doubtful, sampled=sampled)).action == action


def test_a_logged_review_ranks_with_monitor_until_it_gets_worse(database):
    tca = ahead(20)
    [event] = assessed(database, cdm(**UPDATES["provider red"], tca=tca, before_h=40))
    record_decision(database, event, status=Status.WATCHING, decision="Seen", reason="", who="me")
    [logged] = assessed(database)
    assert (verdict_on(logged).action, urgency(logged)[1]) == ("review", Action.MONITOR.tier)
    [worse] = assessed(database, cdm(**UPDATES["no radius"], tca=tca, before_h=30))
    assert (verdict_on(worse).action, urgency(worse)[1]) == ("review", 0)


def test_the_shell_gives_the_same_answer_and_says_a_warning_once(capsys, tmp_path):
    tca = ahead(20)
    folder = write(tmp_path / "in", *(cdm(tca=tca, pair=("100", f"20{n}")) for n in range(3)))
    record = run_json(capsys, "assess", folder)[0]
    assert (record["action"], record["miss_rtn_m"][0]) == (
        "manoeuvre",
        pytest.approx(RED, abs=0.01),
    )
    assert record["deadline"] == f"{format_time(tca - 12 * HOUR_S)}Z"
    assert record["verdict"].startswith("Manoeuvre: commit by")
    _, out, err = run(capsys, "assess", folder)
    assert out.count("▲ Manoeuvre") == 3
    assert (
        err.count("The class is provisional") == err.count("(and 2 more like it): The class") == 1
    )


@needs_data
def test_the_reference_folders(capsys):
    real = run_json(capsys, "assess", DATA / "cara/cdm")
    assert {each["action"] for each in real if each["level"] == "red"} == {"manoeuvre", "prepare"}
    assert sum(each["action"] == "review" for each in real) <= 3
    for name, action in (
        ("steady-low-late", "none"),
        ("steady-low-middle", "none"),
        ("conflicting-late", "review"),
        ("last-one-reassures", "review"),
    ):
        assert [
            each["action"] for each in run_json(capsys, "assess", DATA / "sequences" / name)
        ] == [action]
