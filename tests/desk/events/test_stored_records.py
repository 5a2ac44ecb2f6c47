"""A record belongs to one event, and a damaged row costs that event alone."""

import json
from dataclasses import replace

import pytest

from pcdesk.desk.assess.logbook import record_decision
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.burns.plan import load_plan, plan_for, save_plan
from pcdesk.desk.detail.loading import load_report_data
from pcdesk.desk.detail.report_data import ReportScope
from pcdesk.desk.events.decisions import Status
from pcdesk.desk.events.overrides import Override, save_overrides
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.progress import Progress
from pcdesk.store import records
from pcdesk.store.record_formats import OVERRIDE_KIND, PLAN_KIND, SAMPLING_KIND
from tests.made import GREEN, PAST, ahead, assessed, cdm, codes, run, run_json, write_oems
from tests.store.desks import sql

JUNK = ["'{\"hbr_m\": 1'", "'{}'", "'[]'", "'null'", "CAST(x'7bff7d' AS TEXT)", "x'00'", "7"]


def decide(database, assessment, status=Status.CLOSED):
    record_decision(database, assessment, status=status, decision="So", reason="", who="me")


def by_tca(assessments):
    return sorted(assessments, key=lambda each: each.event.anchor.first_tca)


def doubts(assessment):
    return [caveat.code for caveat in assessment.event.caveats if caveat.doubt]


@pytest.mark.parametrize("which", [0, 1])
def test_a_record_belongs_to_one_of_two_events_that_a_small_gap_splits(database, which):
    start, minutes = ahead(20), (0, 5, 10, 15, 20, 26, 31, 36, 41, 46)
    events = by_tca(assessed(database, *(cdm(tca=start + 60 * m) for m in minutes)))
    decide(database, events[which])
    save_overrides(database, [(events[which].event.anchor, Override(hbr_m=3.0))])
    save_plan(database, events[which].event, plan_for(events[which]))
    events, own = by_tca(assessed(database)), [which == 0, which == 1]
    assert [each.status is Status.CLOSED for each in events] == own
    assert [each.event.override.hbr_m == 3.0 for each in events] == own
    assert [load_plan(database, each.event) is not None for each in events] == own


def test_a_replay_gives_no_event_the_radius_of_one_that_came_later(database):
    early = [cdm(tca=PAST + 60 * m, before_h=40) for m in (0, 5, 10, 15, 20)]
    late = [cdm(tca=PAST + 60 * m, before_h=10) for m in (26, 31, 36, 41, 46)]
    second = by_tca(assessed(database, *early, *late))[1]
    save_overrides(database, [(second.event.anchor, Override(hbr_m=3.0))])
    [first] = assessed(database, as_of=PAST - 20 * 3600)
    assert first.event.override.hbr_m is None


def test_a_series_chosen_by_its_label_is_followed_when_the_label_changes(database):
    [event] = assessed(database, cdm(GREEN, before_h=30))
    stored = json.dumps({"hbr_m": None, "series": event.series.label, "archived_with": None})
    records.put_on_events(database, OVERRIDE_KIND, [("100|200", PAST, stored)])
    [later] = assessed(database, cdm(tca=PAST + 300, before_h=20), cdm(GREEN, before_h=20))
    assert later.series.label != event.series.label
    assert (later.series.chosen, later.series.message_count, later.tca) == (True, 2, PAST)
    assert doubts(later) == []


@pytest.mark.parametrize("series_id", [None, "gone"])
def test_a_chosen_series_that_cannot_be_found_is_a_doubt(database, series_id):
    [event] = assessed(database, cdm())
    choice = Override(series_id=series_id, series_label="OTHER, tracking")
    save_overrides(database, [(event.event.anchor, choice)])
    assert doubts(assessed(database)[0]) == ["chosen-series-lost"]


@pytest.fixture
def two(database):
    """The first of two events that lie ahead."""
    texts = (cdm(tca=ahead(hours), pair=("100", f"2{hours}")) for hours in (10, 20))
    return by_tca(assessed(database, *texts))[0]


@pytest.mark.parametrize("junk", JUNK)
@pytest.mark.parametrize("kind", [OVERRIDE_KIND, PLAN_KIND, SAMPLING_KIND])
def test_a_damaged_record_is_a_doubt_on_its_event(database, two, kind, junk):
    records.put_on_events(database, kind, [("100|210", two.tca, "")])
    sql(database.path, f"UPDATE notes SET json = {junk}")
    first, second = by_tca(assessed(database))
    assert (doubts(first), doubts(second)) == (["record-damaged"], [])
    assert load_plan(database, first.event) is None


@pytest.mark.parametrize(
    "damage",
    ["json = replace(json, 'hbr_m', 'hbr_n')", "json = replace(json, '12', '-2')", "tca = 'x'"],
)
def test_a_slightly_damaged_radius_is_noticed_until_it_is_set_again(database, two, damage):
    radius = [(two.event.anchor, Override(hbr_m=12.0))]
    save_overrides(database, radius)
    sql(database.path, f"UPDATE notes SET {damage}")
    assert doubts(by_tca(assessed(database))[0]) == ["record-damaged"]
    save_overrides(database, radius)
    assert doubts(by_tca(assessed(database))[0]) == []


def test_a_damaged_decision_opens_its_event_and_stops_only_the_backup(database, two, capsys):
    backup = ("backup", "--db", database.path, "--out", database.path.with_name("copy"))
    decide(database, two)
    save_overrides(database, [(two.event.anchor, replace(two.event.override, archived_with=1))])
    assert run(capsys, *backup)[0] == 0
    records.append_decisions(database, ("100|210", two.tca, '{"at": 1'))
    first, second = by_tca(assessed(database))
    assert (is_open(first), doubts(first), doubts(second)) == (True, ["record-damaged"], [])
    log = run_json(capsys, "log", "--db", database.path)
    assert (len(log["decisions"]), log["damaged"]) == (1, 1)
    assert "log entry is damaged" in run(capsys, *backup)[2]
    decide(database, first)
    [first, _] = by_tca(assessed(database, archived=True))
    assert (is_open(first), doubts(first), len(first.event.caveats)) == (False, [], 1)
    assert run(capsys, *backup)[0] == 0


@pytest.mark.parametrize("junk", JUNK)
def test_damaged_settings_are_a_doubt_on_every_event(database, two, capsys, junk):
    sql(database.path, f"INSERT INTO settings VALUES ('settings', {junk})")
    assert [doubts(each) for each in assessed(database)] == [["settings-damaged"]] * 2
    assert len(run_json(capsys, "assess", "--db", database.path)) == 2
    assert run(capsys, "backup", "--db", database.path, "--out", f"{database.path}.copy")[0] == 1


@pytest.mark.parametrize(
    "damage", ["tca = 'x'", "created = x'01'", "originator = CAST(x'ff' AS TEXT)", "tca = 1e300"]
)
def test_a_damaged_row_of_the_index_is_rebuilt_from_its_message(database, two, damage):
    before = [each.event.entries for each in assessed(database)]
    sql(database.path, f"UPDATE messages SET {damage} WHERE id = 1")
    assert [each.event.entries for each in triage(database, Conditions())] == before


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE ephemerides SET zlib = x'00' WHERE designator = '400'",
        "UPDATE ephemerides SET zlib = 'text', start = 'x' WHERE designator = '400'",
        "DELETE FROM ephemerides WHERE designator = '400'",
    ],
)
def test_a_damaged_ephemeris_costs_one_open_event_until_it_is_imported_again(
    database, two, capsys, tmp_path, damage
):
    oems = write_oems(tmp_path / "oems", tca=ahead(30), names=("300", "400"))
    run(capsys, "eph", *oems, "--hbr", 10, "--db", database.path)
    sql(database.path, damage)
    *sound, failed = sorted(assessed(database), key=lambda each: each.results.failed)
    assert [each.level for each in sound] == ["red", "red"]
    assert (failed.level, is_open(failed)) == ("unknown", True)
    assert codes(failed)["assessment-failed"]
    assert run(capsys, "backup", "--db", database.path, "--out", tmp_path / "copy")[0] == 1
    run(capsys, "import", oems[1], "--db", database.path)
    assert [each.level for each in assessed(database)] == ["red"] * 3


def test_a_plan_with_an_impossible_value_is_a_doubt(database, two):
    save_plan(database, two.event, plan_for(two))
    sql(database.path, "UPDATE notes SET json = replace(json, 'along-track', 'along-trick')")
    assert doubts(by_tca(assessed(database))[0]) == ["record-damaged"]


def test_a_message_damaged_after_it_was_assessed_does_not_stop_the_report(database, two):
    events = assessed(database)
    sql(database.path, "UPDATE originals SET zlib = x'00' WHERE message = 1")
    data = load_report_data(
        database, events, Conditions(), Progress(), scope=ReportScope(in_full=2)
    )
    assert sorted(each.assessment.results.failed for each in data.details) == [False, True]
