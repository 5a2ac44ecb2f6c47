from collections import Counter
from dataclasses import replace

import pytest

import pcdesk
from pcdesk.cli.main import main
from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.evaluation.advice import advice_by_practice
from pcdesk.desk.evaluation.evaluate import evaluate
from pcdesk.desk.evaluation.known_events import KnownEvent, kelvins_events, simulated_events
from pcdesk.desk.evaluation.replay import assessment_at, cdm_text, usable_arrivals
from pcdesk.desk.parallel.runners import threads
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.synthetic.known_outcomes import simulate_event
from tests.cli.test_commands import run_json

PLACEHOLDER_M = 63_781_370


def test_the_counts_match_a_direct_tally():
    [counts] = evaluate(simulated_events(40, 5, 3.0)).by_days
    outcomes = Counter()
    for event in simulated_events(40, 5, 3.0).events:
        last = [one for one in event.samples if one.time_to_tca_s >= DAY_S][-1]
        red = collision_probability(last.conjunction, event.hbr_m).pc >= 1e-4
        outcomes[event.collision, red] += 1
    last_message, cnes, cautious, evidence, action = counts.scores
    assert (counts.events, counts.collisions) == (40, outcomes[True, True] + outcomes[True, False])
    assert last_message.missed == outcomes[True, False] > 0
    assert last_message.false_alarms == outcomes[False, True]
    # Each of these alarms whenever the last message's Pc does.
    assert cautious.missed <= cnes.missed <= last_message.missed >= evidence.missed
    classes, actions = counts.classes_of_others, counts.actions_of_others
    assert evidence.advice_on_others == {
        "manoeuvre": classes[1] + classes[2],
        "uncertain": classes[0] + classes[3],
        "clear": classes[4] + classes[5],
    }
    assert evidence.false_alarms == sum(classes[:4])
    assert action.advice_on_others == {
        "manoeuvre": actions["coordinate"] + actions["manoeuvre"] + actions["prepare"],
        "uncertain": actions["review"],
        "clear": actions["monitor"] + actions["none"],
    }


def test_a_replay_gives_what_assess_gives_for_the_same_files(tmp_path):
    for index, event in enumerate(simulated_events(4, 5, exact_velocity=True).events):
        (folder := tmp_path / str(index)).mkdir()
        for number in range(len(event.samples)):
            (folder / f"{number}.cdm").write_text(cdm_text(event, number))
        replayed = assessment_at(usable_arrivals(event), 1.0)
        [shown] = pcdesk.assess(folder, as_of=pcdesk.format_time(replayed.as_of)).itertuples()
        assert shown.cdm_count == replayed.event.message_count < len(event.samples)
        assert (shown.pc, shown.dst_class) == (replayed.pc_result.pc, replayed.dst_class)
        assert shown.action == verdict_on(replayed).action


def test_the_last_message_goes_by_the_valid_method():
    bent = simulate_event(195, exact_velocity=True)  # its 2D Pc is 3% too low
    arrivals = usable_arrivals(KnownEvent(samples=bent.samples, hbr_m=bent.hbr_m, collision=False))
    last, assessment = bent.samples[-1].conjunction, assessment_at(arrivals, 0.0)
    plain, valid = plane_pc(last, bent.hbr_m).pc, collision_probability(last, bent.hbr_m).pc
    assert plain < 0.99 * valid
    stricter = replace(assessment, criteria=replace(assessment.criteria, pc0=0.99 * valid))
    assert advice_by_practice(stricter)["Last message"] == "manoeuvre"


def test_messages_seconds_apart_keep_their_order_although_tca_moves():
    event = simulate_event(304, exact_velocity=True)
    arrivals = usable_arrivals(KnownEvent(samples=event.samples, hbr_m=event.hbr_m, collision=True))
    last = [sample for sample in event.samples if sample.time_to_tca_s >= DAY_S][-1]
    shown = assessment_at(arrivals, 1.0).pc_result
    assert shown.miss_rtn_m == pytest.approx(last.conjunction.miss_rtn_m(), abs=1e-3)


def test_threads_give_the_same_counts():
    with threads(2) as runner:
        assert evaluate(simulated_events(5), (), runner) == evaluate(simulated_events(5))


def test_it_can_be_cancelled():
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        evaluate(simulated_events(), progress=progress)


def kelvins_row(event, days, radial_m, risk, **changes):
    row = {"event_id": event, "time_to_tca": days, "risk": risk, "t_j2k_sma": 7000}
    for kind, values in (("position", (radial_m, 30, 30)), ("velocity", (0, -7500, 7500))):
        row |= {f"relative_{kind}_{axis}": v for axis, v in zip("rtn", values, strict=True)}
    for of in "tc":
        row |= {f"{of}_sigma_r": 30, f"{of}_sigma_t": 200 + days, f"{of}_sigma_n": 30}
        row |= {f"{of}_span": 10, f"{of}_ct_r": 0, f"{of}_cn_r": 0, f"{of}_cn_t": 0}
    return row | changes


def kelvins_table(folder, *rows):
    path = folder / "train_data.csv"
    lines = [rows[0], *(row.values() for row in rows)]
    path.write_text("\n".join(",".join(map(str, line)) for line in lines))
    return path


def advice_on_the_one_collision(counts):
    return [max(s.advice_on_collisions, key=s.advice_on_collisions.get) for s in counts.scores]


def test_kelvins_decides_two_days_ahead_and_is_judged_by_the_last_risk(tmp_path):
    path = kelvins_table(
        tmp_path,
        *(kelvins_row(1, days, 10, -2.2) for days in (4, 3, 2, 0.5)),  # caught
        *(kelvins_row(2, days, 3000, -30) for days in (4, 3, 2, 0.5)),  # cleared
        *(kelvins_row(3, days, 3000, -30) for days in (4, 3, 2)),
        kelvins_row(3, 0.5, 10, -2.2),  # a late surprise
        kelvins_row(4, 3, 10, -2.2),  # no outcome
        kelvins_row(5, 0.5, 10, -2.2),  # nothing to decide on
    )
    evaluation = evaluate(kelvins_events(path))
    [counts] = evaluation.by_days
    assert (counts.events, counts.collisions, counts.messages, counts.skipped) == (3, 2, 9, 2)
    assert [(score.missed, score.false_alarms) for score in counts.scores] == [(1, 0)] * 5
    assert "left out: 2 at 2 d" in evaluation.caveats[0].text


def test_a_steady_red_is_uncertain_until_each_practice_may_act(tmp_path):
    path = kelvins_table(tmp_path, *(kelvins_row(1, d, 10, -2.2) for d in (8, 7, 6, 5, 4, 3, 0.5)))
    early, middle, at_t1 = evaluate(kelvins_events(path), (6, 4, 3)).by_days
    assert advice_on_the_one_collision(early) == ["uncertain"] * 4 + ["manoeuvre"]
    assert advice_on_the_one_collision(middle) == ["uncertain"] + ["manoeuvre"] * 4
    assert advice_on_the_one_collision(at_t1) == ["manoeuvre"] * 5
    assert early.actions_of_collisions["prepare"] == at_t1.actions_of_collisions["manoeuvre"] == 1
    assert (early.messages, middle.messages, at_t1.messages) == (3, 5, 6)


def test_a_placeholder_covariance_changes_no_count_and_no_outcome(tmp_path):
    rows = [kelvins_row(1, days, 3000, -30) for days in (4, 3, 0.5)]
    rows += [kelvins_row(2, days, 10, -2.2) for days in (4, 3, 0.5)]
    without = evaluate(kelvins_events(kelvins_table(tmp_path, *rows)))
    for event, days in ((1, 2.5), (2, 2.5), (2, 0.1)):
        rows.append(kelvins_row(event, days, 10, -14, c_sigma_t=PLACEHOLDER_M))
    evaluation = evaluate(kelvins_events(kelvins_table(tmp_path, *rows)))
    assert evaluation.by_days == without.by_days
    assert evaluation.by_days[0].collisions == 1
    assert "every practice: 3." in evaluation.caveats[0].text


@pytest.mark.parametrize("flags", [[], ["--json"], ["--days", "0,2"]])
def test_the_command_fails_when_no_event_is_left(tmp_path, capsys, flags):
    placeholder = kelvins_row(1, 3, 10, -14, c_sigma_t=PLACEHOLDER_M)
    path = kelvins_table(tmp_path, placeholder, kelvins_row(1, 0.5, 10, -2.2))
    assert main(["evaluate", *flags, str(path)]) == 1
    out, err = capsys.readouterr()
    assert (out, "no event is left to score at 2 d" in err) == ("", True)


def test_the_first_of_the_days_fills_the_released_keys(tmp_path, capsys):
    path = kelvins_table(tmp_path, *(kelvins_row(1, days, 10, -2.2) for days in (4, 3, 2, 0.5)))
    record = run_json(capsys, "evaluate", "--days", "3,2", "--days", "0,3", path)
    assert [(c["decision_days"], c["messages"]) for c in record["by_days"]] == [
        (3, 2),
        (2, 3),
        (0, 4),
    ]
    assert record["by_days"][0].items() <= record.items()
    assert [score["practice"] for score in record["scores"]] == [
        "Last message",
        "CNES scaled Pc",
        "CNES with geometric caution",
        "Dempster-Shafer",
        "Action",
    ]


@pytest.mark.parametrize("days", ["-1", "nan", "1,,2", "soon"])
def test_days_that_are_not_a_time_are_a_wrong_call(days):
    assert main(["evaluate", "--days", days]) == 2
