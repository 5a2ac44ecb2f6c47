from pcdesk.desk.assess import triage
from pcdesk.desk.assess.wording import reason
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.desk.policy.settings import Settings
from pcdesk.engine.progress import Progress, run_serially
from tests.made import GREEN, RED, YELLOW, assessed, cdm, codes


def test_only_the_event_with_a_new_message_is_computed_again(database, monkeypatch):
    before = assessed(database, cdm(YELLOW), cdm(GREEN, pair=("100", "201")))
    examined, examine = [], triage.results_from_messages
    monkeypatch.setattr(
        triage, "results_from_messages", lambda ts: examined.extend(ts) or examine(ts)
    )
    cached = assessed(database, settings=Settings(red=1e-6))
    assert not examined
    assert [(one.pc_result, one.classification.area) for one in cached] == [
        (one.pc_result, one.classification.area) for one in before
    ]
    assert (before[0].dst_class, cached[0].dst_class) == (5, 1)
    assessed(database, cdm(RED, pair=("100", "201"), before_h=10))
    assert [task.event.anchor.pair for task in examined] == ["100|201"]


def test_the_first_look_puts_the_urgent_before_the_clear(database):
    texts = [cdm(RED if i == 37 else GREEN, pair=("100", str(200 + i))) for i in range(40)]
    assessed(database, *texts)
    stream = triage.TriageRun(database, Conditions(hbr_m=11), run_serially, Progress()).batches()
    events = [one for batch in stream for one in batch]
    assert [one.results.complete for one in events] == [False] * 40 + [True] * 40
    assert events[40].level == "red"


def test_a_failure_in_one_event_leaves_it_unknown_and_the_others_alone(database):
    assessed(database, cdm(GREEN), cdm(GREEN, pair=("100", "201")))
    with database.writing() as db:
        db.execute("UPDATE originals SET zlib = x'00' WHERE message = 1")
    events = triage.triage(database, Conditions(hbr_m=12))
    assert [one.level for one in events] == ["unknown", "green"]
    assert codes(events[0]) == {"assessment-failed": True}
    assert "damaged" in reason(events[0])
