"""Files that are damaged, newer or not ours; migrations; and the append-only log."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from pcdesk.store import records, schema
from pcdesk.store.database import DamagedError, Database, StoreError
from tests import made
from tests.store import desks
from tests.store.desks import fill, held, refusal, sql, texts

CURRENT = len(schema.MIGRATIONS)
_NEWER = f"PRAGMA user_version = {CURRENT + 1}"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "desk.sqlite"


def files(path):
    """All but the -shm file, which is SQLite's scratch space."""
    found = path.parent.glob(f"{path.name}*")
    return {one.name: one.read_bytes() for one in found if not one.name.endswith("-shm")}


def refusals(capsys, path):
    """What reading and writing commands say. They must leave every byte as it was."""
    more, before = made.write(path.parent / "more", *texts(100, 101)), files(path)
    lines = [
        refusal(*made.run(capsys, *command, "--db", path))
        for command in (["import", more], ["assess"])
    ]
    assert files(path) == before
    assert all(str(path) in line for line in lines)
    return lines


def leave_log(path, script):
    """As a program does that is killed after `script`: the change is in the -wal file alone."""
    source = path.with_name("running.sqlite")
    path.rename(source)
    with closing(sqlite3.connect(source)) as db:
        db.executescript(script)
        shutil.copyfile(source, path)
        shutil.copyfile(f"{source}-wal", f"{path}-wal")


def version(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("damage", desks.DAMAGE)
def test_a_damaged_file_is_refused_untouched(path, capsys, damage):
    fill(path)
    damage(path)
    assert all("damaged" in line and "restore a backup" in line for line in refusals(capsys, path))


def test_an_emptied_file_does_not_cost_its_log(path, capsys):
    fill(path)
    leave_log(path, "INSERT INTO decisions VALUES (NULL, 'a|b', 0, '1')")
    path.write_bytes(b"")
    assert all("damaged" in line for line in refusals(capsys, path))


def test_a_damaged_message_makes_its_event_unknown_and_spares_the_others(path, capsys):
    fill(path, stop=3)
    desks.spoil_blob(path)
    events = {
        one["secondary"]: one for one in made.run_json(capsys, "assess", "--db", path, status=1)
    }
    assert [events[name]["level"] for name in ("1000", "1001", "1002")] == ["unknown", "red", "red"]
    assert events["1000"]["pc"] is None
    assert "damaged" in " ".join(events["1000"]["warnings"])


def test_importing_a_damaged_message_again_mends_it(path, capsys):
    before = fill(path, stop=3)
    desks.spoil_blob(path)
    made.run_json(capsys, "import", path.parent / "in-0", "--db", path)
    assert held(path) == before


@pytest.mark.parametrize("spoiled", ["replace(json, '0.007', '0.000')", "substr(json, 9)"])
def test_a_damaged_result_is_computed_again(path, capsys, spoiled):
    fill(path, stop=1)
    sound = made.run_json(capsys, "assess", "--db", path)
    assert str(sound[0]["pc"]).startswith("0.007")
    sql(path, f"UPDATE results SET json = {spoiled}")
    assert made.run_json(capsys, "assess", "--db", path) == sound


def test_text_that_is_no_longer_text_counts_as_damage(database):
    sql(database.path, "INSERT INTO settings VALUES ('key', CAST(x'7bff7d' AS TEXT))")
    with pytest.raises(DamagedError, match="unreadable"):
        records.setting(database, "key")


@pytest.mark.parametrize("write", [sql, leave_log])
def test_a_newer_format_is_refused_untouched(path, capsys, write):
    fill(path)
    write(path, _NEWER)
    assert all("upgrade pcdesk" in line for line in refusals(capsys, path))


def test_a_running_pcdesk_stops_writing_once_a_newer_one_has_upgraded_the_file(database):
    sql(database.path, _NEWER)
    with pytest.raises(StoreError, match="newer pcdesk"):
        records.append_decisions(database, ("a|b", 0.0, "1"))


@pytest.mark.parametrize(
    "script",
    [
        "CREATE TABLE songs (title)",
        "CREATE TABLE messages (text); PRAGMA user_version = 1",
        "CREATE TABLE songs (title); PRAGMA user_version = 99",
        "PRAGMA journal_mode = WAL; CREATE TABLE songs (title)",
        "PRAGMA application_id = 7",
    ],
)
def test_another_programs_database_is_refused_untouched(path, capsys, script):
    sql(path, script)
    assert all("another program's" in line for line in refusals(capsys, path))


def test_a_message_named_as_the_database_is_refused_untouched(path, capsys):
    path.write_text(made.cdm())
    assert all("not a database" in line for line in refusals(capsys, path))


def test_a_migration_keeps_a_copy_in_the_old_format(path, monkeypatch):
    before = fill(path)
    step = "ALTER TABLE decisions ADD COLUMN shift TEXT;\nCREATE TABLE shifts (name);\n"
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, step])
    for _ in range(2):
        with closing(Database(path)) as database, database.reading() as db:
            assert db.execute("SELECT shift FROM decisions").fetchall() == [(None,)]
    (copy,) = path.parent.glob(f"desk.sqlite.format-{CURRENT}-*")
    assert (version(copy), held(copy)) == (CURRENT, before)
    assert (version(path), held(path)) == (CURRENT + 1, before)


def test_a_failing_migration_changes_nothing(path, capsys, monkeypatch):
    fill(path)
    steps = ["DELETE FROM originals;\n", "DROP TABLE notes;\nDROP TABLE missing;\n"]
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, *steps])
    assert all("changed nothing" in line for line in refusals(capsys, path))


def test_there_is_no_migration_without_its_copy(path, capsys, monkeypatch):
    fill(path)
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "DELETE FROM originals;\n"])
    monkeypatch.setattr("pcdesk.store.database.sibling", lambda *_: path.parent / "no" / "room")
    assert all("can be written" in line for line in refusals(capsys, path))


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM decisions",
        "UPDATE decisions SET json = '2'",
        "REPLACE INTO decisions VALUES (1, 'a|b', 0, '2')",
    ],
)
def test_the_decision_log_is_append_only(database, statement):
    records.append_decisions(database, ("a|b", 0.0, "1"))
    with pytest.raises(StoreError, match="append-only"), database.writing() as db:
        db.execute(statement)
    assert held(database.path) == {"1"}
