from contextlib import closing

import pytest

from pcdesk.engine.orbit.time import format_time, now
from pcdesk.store import records
from pcdesk.store.database import Database, default_path
from tests.made import FAR, RED, YELLOW, ahead, cdm, run, run_json, write
from tests.report.reading import pages_of

TCA = ahead(30)


def message(miss, other, before_h=40):
    return cdm(miss, tca=TCA + int(other) - 200, before_h=before_h, pair=("100", other))


def store_record(text):
    with closing(Database(default_path())) as database:
        records.put_setting(database, "handover", text)


@pytest.fixture
def report(capsys, tmp_path):
    """Reports on a database with a red, a yellow and a green event."""
    texts = (message(RED, "200"), message(YELLOW, "201"), message(FAR, "202"))
    run(capsys, "import", write(tmp_path / "in", *texts))

    def pages(*flags):
        assert run(capsys, "report", *flags, "--out", tmp_path / "r.pdf")[0] == 0
        return pages_of(tmp_path / "r.pdf")

    return pages


def test_the_handover_is_followed_by_the_sheets_that_need_a_decision(report):
    handover, sheet = report()
    places = [handover.index(f"SAT 100 × SAT {other}") for other in (200, 201, 202)]
    assert places == sorted(places)
    assert "1 event needs a decision. Its sheet follows." in handover
    assert "This is the first handover" in handover
    assert "Decision sheet: SAT 100 × SAT 200" in sheet
    assert len(report("--brief")) == 1


def test_details_gives_so_many_events_in_full(report, capsys, tmp_path):
    text = " ".join(report("--details", "2"))
    assert [f"Annex: SAT 100 × SAT {n}" in text for n in (200, 201, 202)] == [True, True, False]
    assert "Risk by satellite" in text
    assert "Decision sheet" not in " ".join(report("--details", "0"))
    assert run(capsys, "report", "--brief", "--details", "2", "--out", tmp_path / "r.pdf")[0] == 2


def test_it_says_what_changed_since_the_last_one(report, capsys, tmp_path):
    report("--brief")
    assert "Nothing has changed." in report("--brief")[0]
    later = (message(RED, "201", before_h=32), message(FAR, "203"))
    run(capsys, "import", write(tmp_path / "later", *later))
    run_json(capsys, "maneuver", "--event", "200", "--adopt", "--who", "Ana", "--reason", "Red")
    burn = run_json(capsys, "burn", "--event", "200")["id"]
    text = " ".join(report("--brief"))
    for wanted in (
        "From “Monitor” to “Manoeuvre”. 1 new message. Pc went from",
        "Newly open: No action",
        f"Burn {burn} is adopted",
        f"Logged by Ana: Adopted burn {burn}.",
        "Not screened yet.",
    ):
        assert wanted in text


def test_an_event_that_has_left_the_list_is_named(report):
    store_record(
        '{"at":1.0,"events":[{"event":"e","pair":"100|999","title":"SAT 100 × SAT 999",'
        '"tca":2.0,"deadline":1.5,"action":"review","level":"red","pc":0.001,'
        '"uncertain":true,"message_count":3,"burn":""}]}'
    )
    assert "SAT 999" not in " ".join(report("--brief", "--event", "100"))
    text = " ".join(report("--brief"))
    assert "No longer listed" in text
    assert "It stood at “Review”, with Pc 1.0e-3." in text


def test_only_the_whole_desk_as_it_stands_counts_as_a_handover(report, capsys, tmp_path):
    assert "A replay is not compared" in report("--brief", "--as-of", format_time(now()))[0]
    report("--brief", "--event", "100")
    report("--brief", "--event", "200")
    report("--brief", "--hbr", "50")
    assert "made from files" in report("--brief", tmp_path / "in", "--db", default_path())[0]
    assert run(capsys, "report", "--out", tmp_path / "in" / "000.cdm" / "r.pdf")[0] != 0
    assert "This is the first handover" in report("--brief")[0]


def test_a_damaged_record_does_not_read_as_no_change(report):
    store_record("{")
    assert "The last handover's record is damaged" in report("--brief")[0]
    assert "Nothing has changed." in report("--brief")[0]


def test_a_large_desk_takes_two_pages_and_counts_what_it_leaves_out(report, capsys, tmp_path):
    report("--brief")
    more = (message(FAR, str(other)) for other in range(300, 400))
    run(capsys, "import", write(tmp_path / "later", *more))
    pages = report("--brief")
    assert len(pages) <= 2
    assert "Not listed here: 79 events: 79 no action." in " ".join(pages)
    assert "more events, with no worse action or level." in " ".join(pages)
