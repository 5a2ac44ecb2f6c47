"""No command destroys a database or an input, or takes a lost database for a quiet desk."""

import os
import shutil
from contextlib import closing

import pytest

from pcdesk.desk.events.anchor import Anchor
from pcdesk.desk.events.overrides import Override, save_overrides
from pcdesk.desk.policy.settings import Settings, save_settings
from pcdesk.store.database import Database, default_path
from tests.formats.test_files import zipped
from tests.made import PAST, cdm, run, run_json, write, write_oems
from tests.store.desks import refusal, spoil_header, sql

CLOSE = ("--event", "200", "--status", "closed", "--decision", "Done", "--who", "me")
EXPORTS = [("assess", "--csv"), ("report", "--out"), ("maneuver", "--opm"), ("maneuver", "--oem")]


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "in", cdm())


@pytest.fixture
def desk(capsys, folder):
    run(capsys, "import", folder)
    return default_path()


def refused(capsys, root, *call):
    """The reason why a command gave up, having changed no file."""

    def files():
        return {path: path.read_bytes() for path in root.rglob("[!.]*") if path.is_file()}

    before = files()
    line = refusal(*run(capsys, *call))
    assert files() == before
    return line


@pytest.mark.parametrize(("command", "flag"), [*EXPORTS, ("convert", "--out")])
def test_no_export_replaces_a_database(capsys, tmp_path, folder, desk, command, flag):
    other, spoiled = tmp_path / "songs.dat", shutil.copy(desk, tmp_path / "spoiled")
    sql(other, "CREATE TABLE songs (title)")
    spoil_header(spoiled)
    targets = [desk, f"{desk}-wal", f"{desk}-shm", other, f"{other}-journal", spoiled]
    if os.name == "posix":
        targets += [tmp_path / "soft", tmp_path / "hard"]
        targets[-2].symlink_to(f"{other}-wal")
        targets[-1].hardlink_to(other)
    for target in targets:
        assert "database" in refused(capsys, tmp_path, command, folder, flag, target)


@pytest.mark.parametrize(("command", "flag"), EXPORTS)
def test_no_export_replaces_an_input(capsys, tmp_path, folder, command, flag):
    message, archive = folder / "000.cdm", folder / "a.zip"
    archive.write_bytes(zipped({"b.cdm": cdm(30)}))
    for given, target in [(message, message), (folder, message), (folder, archive)]:
        assert "being read" in refused(capsys, tmp_path, command, given, flag, target)
    assert "inside" in refused(capsys, tmp_path, command, archive, flag, archive / "b.cdm")


def test_a_path_after_a_burn_does_not_replace_an_ephemeris_in_use(capsys, tmp_path):
    primary, secondary = write_oems(tmp_path / "oems")
    for target in (primary, secondary):
        refused(capsys, tmp_path, "maneuver", primary.parent, "--primary", primary, "--oem", target)


def test_the_demo_does_not_replace_a_database(capsys, tmp_path, desk):
    shutil.copy(desk, tmp_path / "report.pdf")
    assert "database" in refused(capsys, tmp_path, "demo", "--out", tmp_path)


def test_an_export_replaces_its_like_among_the_inputs(capsys, folder):
    burn = ("--lead", 3000, "--dv", 0, 0.1, 0, "--opm", folder / "burn.opm")
    for _ in range(2):
        assert run(capsys, "assess", folder, "--csv", folder / "list.csv")[0] == 0
        assert run(capsys, "maneuver", folder, *burn)[0] == 0


def test_a_file_is_converted_in_place_only_if_nothing_is_lost(capsys, tmp_path, folder):
    message, archive = folder / "000.cdm", tmp_path / "a.zip"
    assert run(capsys, "convert", message, "--out", message)[0] == 0
    archive.write_bytes(zipped({"b.cdm": cdm()}))
    refused(capsys, tmp_path, "convert", archive, "--out", archive)
    message.write_text(text := cdm() + cdm(30).replace("X_DOT", "X_DIT"))
    assert run(capsys, "convert", message, "--out", message)[0] == 1
    assert message.read_text() == text


def test_convert_tells_the_caveats_of_a_message(capsys, tmp_path):
    (tmp_path / "a.cdm").write_bytes(cdm().replace("SAT 100", "CAFÉ").encode("cp1252"))
    assert "Windows-1252" in run(capsys, "convert", tmp_path / "a.cdm", "--out", tmp_path / "b")[2]


def _change(path, work):
    with closing(Database(path)) as database:
        work(database)


def _radius(metres):
    return lambda db: save_overrides(db, [(Anchor("100|200", PAST), Override(hbr_m=metres))])


@pytest.mark.parametrize("news", ["message", "decision", "radius", "settings", "none"])
def test_a_backup_replaces_an_older_one_but_never_the_reverse(capsys, tmp_path, desk, news):
    copy = tmp_path / "nightly"
    _change(desk, _radius(5.0))
    _change(desk, lambda db: save_settings(db, Settings(red=2e-4)))
    assert run(capsys, "backup", "--out", copy)[0] == 0
    if news != "none":
        assert run(capsys, "log", "--db", copy)[0] == 0  # it is now opened like the live one
    {
        "message": lambda: run(capsys, "import", write(tmp_path / "more", cdm(30))),
        "decision": lambda: run(capsys, "log", *CLOSE),
        "radius": lambda: _change(desk, _radius(6.0)),
        "settings": lambda: _change(desk, lambda db: save_settings(db, Settings(red=3e-4))),
        "none": lambda: None,
    }[news]()
    refused(capsys, tmp_path, "backup", "--db", copy, "--out", desk)
    assert run(capsys, "backup", "--out", copy)[0] == 0


def test_a_backup_replaces_no_other_file_of_value(capsys, tmp_path, folder, desk):
    other, songs = tmp_path / "other", tmp_path / "songs"
    run(capsys, "import", write(tmp_path / "more", cdm(30)), "--db", other)
    sql(songs, "CREATE TABLE songs (title)")
    for target in (other, songs, folder / "000.cdm", f"{desk}-wal"):
        refused(capsys, tmp_path, "backup", "--out", target)


@pytest.mark.parametrize("lose", [os.unlink, lambda path: os.truncate(path, 0)])
def test_a_lost_database_is_no_quiet_desk_and_replaces_no_backup(capsys, tmp_path, desk, lose):
    copy = tmp_path / "nightly"
    run(capsys, "backup", "--out", copy)
    lose(desk)
    for call in (["assess"], ["log"], ["assess", "--db", desk], ["backup", "--out", copy]):
        assert "restore a backup" in refused(capsys, tmp_path, *call)
    assert run(capsys, "backup", "--restore", copy)[0] == 0
    assert len(run_json(capsys, "assess")) == 1


def test_a_database_begun_afresh_says_so_and_replaces_no_backup(capsys, tmp_path, desk):
    run(capsys, "backup", "--out", tmp_path / "nightly")
    desk.unlink()
    assert "a new database" in run(capsys, "import", write(tmp_path / "nothing"))[2]
    assert "holds no events" in run(capsys, "assess")[2]
    assert "lacks" in refused(capsys, tmp_path, "backup", "--out", tmp_path / "nightly")


def test_the_first_start_is_no_error_and_leaves_no_database(capsys, tmp_path):
    status, _, err = run(capsys, "assess")
    assert (status, "no database" in err, default_path().exists()) == (0, True, False)
    refused(capsys, tmp_path, "backup", "--out", tmp_path / "copy")


def test_a_file_that_never_was_a_database_is_not_restored_over(capsys, tmp_path, folder, desk):
    (tmp_path / "notes.txt").write_text("Call the flight director. " * 9)
    run(capsys, "backup", "--out", tmp_path / "copy")
    for target in (folder / "000.cdm", tmp_path / "notes.txt"):
        call = ("backup", "--restore", tmp_path / "copy", "--db", target)
        assert "not a database" in refused(capsys, tmp_path, *call)


@pytest.mark.parametrize(
    "call",
    [
        "report --out r.pdf --past 99999999999999999999",
        "evaluate --events 99999999999999999999",
        "evaluate --understate 1e300",
        "maneuver --lead 3000 --dv 0 1e300 0",
        "maneuver --lead 1e300 --dv 0 1 0",
    ],
)
def test_a_huge_number_gets_a_message(capsys, desk, call):
    status, out, err = run(capsys, *call.split())
    assert (status > 0, out, "pcdesk" in err) == (True, "", True)
