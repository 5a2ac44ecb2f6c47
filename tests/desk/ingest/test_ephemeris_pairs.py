import pytest

from pcdesk.desk.assess.logbook import record_decision
from pcdesk.desk.events.decisions import Status, all_decisions
from pcdesk.desk.ingest.ephemeris_pairs import (
    add_ephemeris_pairs,
    remove_ephemeris_pair,
    renew_ephemeris_pairs,
)
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.ingest.watching import Watcher
from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.errors import UserFacingError
from pcdesk.store import changes, ephemerides
from pcdesk.store.backup import back_up, check_backup
from tests.made import GREEN, PAST, RED, assessed, cdm, small_disc_pc, write_oems


def compare(database, paths, **more):
    first, second = import_paths(database, paths).ephemerides
    add_ephemeris_pairs(database, first.sha256, [second.sha256], **more)


def test_a_newer_watched_ephemeris_is_compared_as_the_last_was(database, tmp_path):
    compare(database, write_oems(tmp_path / "old", GREEN), hbr_m=10)
    watcher, inbox = Watcher(database), tmp_path / "inbox"
    write_oems(inbox, RED, created=PAST - 3600)
    write_oems(inbox, RED, names=("300", "400"))
    watcher.poll([str(inbox)])
    assert watcher.poll([str(inbox)]).uncompared == 2
    new, old = assessed(database)
    assert (new.pc_result.pc, old.level) == (
        pytest.approx(small_disc_pc(RED), rel=0.02, abs=0),
        "green",
    )


def test_comparing_again_keeps_the_radius(database, tmp_path):
    paths = write_oems(tmp_path / "oems")
    compare(database, paths, hbr_m=7)
    compare(database, paths)
    assert [one.pc_result.radius.metres for one in assessed(database)] == [7]


def test_a_satellites_settings_reach_its_ephemerides_by_its_launch_designator(database, tmp_path):
    compare(database, write_oems(tmp_path / "oems", names=("2020-001A", "200")), hbr_m=10)
    known = cdm(GREEN, pair=("100", "300"), first={"INTERNATIONAL_DESIGNATOR": "2020-001A"})
    settings = Settings().with_object("100", ObjectSettings(red=0.5))
    event = assessed(database, known, settings=settings)[0]
    assert (event.event.designators, event.level) == (("100", "200"), "yellow")


def test_a_removed_comparison_keeps_its_log_and_can_be_made_again(database, tmp_path):
    compare(database, paths := write_oems(tmp_path / "oems"), hbr_m=7)
    [event] = assessed(database)
    record_decision(database, event, status=[*Status][-1], decision="Wrong", reason="", who="A")
    before = changes.mark(database)
    remove_ephemeris_pair(database, event.event)
    assert changes.since(database, before)[1] == {event.event.anchor.pair}
    assert (assessed(database), len(ephemerides.listed(database))) == ([], 2)
    assert [entry.snapshot.event for entry in all_decisions(database)] == [event.id]
    compare(database, paths)
    assert [(e.id, e.pc_result.radius.metres) for e in assessed(database)] == [(event.id, 7)]
    assert ephemerides.removed_pairs(database) == set()


def test_a_watched_folder_does_not_bring_a_removed_comparison_back(database, tmp_path):
    compare(database, write_oems(tmp_path / "old", GREEN))
    paths = write_oems(tmp_path / "inbox", RED, created=PAST - 3600)
    renew_ephemeris_pairs(database, import_paths(database, paths).ephemerides)
    new, old = assessed(database)
    remove_ephemeris_pair(database, new.event)
    watcher, folders = Watcher(database), [str(tmp_path / "inbox")]
    watcher.poll(folders)
    assert len(watcher.poll(folders).ephemerides) == 2
    assert [event.id for event in assessed(database)] == [old.id]


def test_a_nightly_backup_goes_on_after_a_removal(database, tmp_path):
    compare(database, write_oems(tmp_path / "oems"))
    back_up(database, nightly := tmp_path / "nightly.sqlite")
    remove_ephemeris_pair(database, assessed(database)[0].event)
    check_backup(database.path, nightly)
    with pytest.raises(UserFacingError):
        check_backup(nightly, database.path)


def test_an_event_from_messages_cannot_be_removed(database):
    with pytest.raises(UserFacingError, match="Archive"):
        remove_ephemeris_pair(database, assessed(database, cdm())[0].event)
