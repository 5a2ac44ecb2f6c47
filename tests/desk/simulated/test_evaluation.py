import pytest

from pcdesk.desk.simulated.evaluation import PRACTICES, evaluate_kelvins, evaluate_simulated
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.progress import Cancelled, Progress
from pcdesk.engine.synthetic.known_outcomes import simulate_event


def test_the_counts_match_a_direct_tally():
    found = evaluate_simulated(40, seed=5, understate=3.0)
    outcomes = []
    for event in (simulate_event(index, 5, understate=3.0) for index in range(40)):
        last = [one for one in event.samples if one.time_to_tca_s >= DAY_S][-1]
        outcomes.append((event.collision, plane_pc(last.conjunction, event.hbr_m).pc >= 1e-4))
    last_message, cnes, cautious, evidence = found.scores
    assert (found.events, found.collisions) == (40, sum(hit for hit, _ in outcomes))
    assert last_message.missed == outcomes.count((True, False)) > 0
    assert last_message.false_alarms == outcomes.count((False, True))
    # Each of these alarms whenever the last message's Pc does.
    assert cautious.missed <= cnes.missed <= last_message.missed >= evidence.missed
    assert evidence.missed == sum(found.classes_of_collisions[4:])
    assert evidence.false_alarms == sum(found.classes_of_others[:4])


def test_it_can_be_cancelled():
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        evaluate_simulated(500, progress=progress)


def kelvins_row(event, days, radial_m, risk):
    row = {"event_id": event, "time_to_tca": days, "risk": risk, "t_j2k_sma": 7000}
    for kind, values in (("position", (radial_m, 30, 30)), ("velocity", (0, -7500, 7500))):
        row |= {f"relative_{kind}_{axis}": v for axis, v in zip("rtn", values, strict=True)}
    for of in "tc":
        row |= {f"{of}_sigma_r": 30, f"{of}_sigma_t": 200 + days, f"{of}_sigma_n": 30}
        row |= {f"{of}_span": 10, f"{of}_ct_r": 0, f"{of}_cn_r": 0, f"{of}_cn_t": 0}
    return row


def test_kelvins_decides_two_days_ahead_and_is_judged_by_the_last_risk(tmp_path):
    table = [
        *(kelvins_row(1, days, 10, -2.2) for days in (4, 3, 2, 0.5)),  # caught
        *(kelvins_row(2, days, 3000, -30) for days in (4, 3, 2, 0.5)),  # cleared
        *(kelvins_row(3, days, 3000, -30) for days in (4, 3, 2)),
        kelvins_row(3, 0.5, 10, -2.2),  # a late surprise
        kelvins_row(4, 3, 10, -2.2),  # no outcome
        kelvins_row(5, 0.5, 10, -2.2),  # nothing to decide on
    ]
    path = tmp_path / "train_data.csv"
    lines = [table[0], *(row.values() for row in table)]
    path.write_text("\n".join(",".join(map(str, line)) for line in lines))
    found = evaluate_kelvins(path)
    assert (found.events, found.collisions, found.messages, found.skipped) == (3, 2, 9, 2)
    assert [(s.missed, s.false_alarms) for s in found.scores] == [(1, 0)] * len(PRACTICES)
    assert "left out: 2" in found.caveats[0].text
