import pytest

from pcdesk.desk.ingest.ephemeris_pairs import add_ephemeris_pairs
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.ingest.watching import Watcher
from pcdesk.desk.policy.settings import ObjectSettings, Settings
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
