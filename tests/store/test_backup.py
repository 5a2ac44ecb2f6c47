import os
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote, urlsplit

import pytest

from pcdesk.store import backup, records, schema
from pcdesk.store import database as store
from pcdesk.store.database import DamagedError, Database, StoreError
from tests.store import desks
from tests.store.desks import fill, held, sql

renames_open_files = pytest.mark.skipif(os.name == "nt", reason="Windows renames no open file")


@pytest.fixture
def saved(tmp_path):
    """A backup, the database that has grown since, and what each holds."""
    path, copy = tmp_path / "desk.sqlite", tmp_path / "backups" / "copy #1%20.sqlite"
    copy.parent.mkdir()
    then = fill(path)
    with closing(Database(path)) as database:
        backup.back_up(database, copy)
    return copy, path, then, fill(path, 50, 55)


def test_a_backup_is_one_file_with_what_is_committed_and_nothing_else(tmp_path, database):
    records.append_decisions(database, ("a|b", 0.0, "only in the log so far"))
    (tmp_path / "out").mkdir()
    with database.writing() as db:
        db.execute("INSERT INTO decisions VALUES (NULL, 'a|b', 0, 'not committed')")
        backup.back_up(database, tmp_path / "out" / "copy")
    (copy,) = (tmp_path / "out").iterdir()
    assert held(copy) == {"only in the log so far"}


def test_a_backup_never_replaces_a_database_in_use(tmp_path, database):
    with closing(Database(tmp_path / "other.sqlite")) as other:
        records.append_decisions(other, ("a|b", 0.0, "1"))
        for target in (database.path, other.path):
            with pytest.raises(StoreError, match="in use"):
                backup.back_up(database, target)
    assert held(other.path) == {"1"}


def test_a_backup_to_nowhere_names_the_place(tmp_path, database):
    with pytest.raises(StoreError, match="unplugged"):
        backup.back_up(database, tmp_path / "unplugged" / "copy")


@pytest.mark.parametrize("damage", [desks.spoil_page, desks.spoil_blob])
def test_a_damaged_database_does_not_replace_the_last_sound_backup(saved, damage):
    copy, path, then, _ = saved
    damage(path)
    with closing(Database(path)) as database, pytest.raises(DamagedError, match="not written"):
        backup.back_up(database, copy)
    assert held(copy) == then
    assert len(list(copy.parent.glob("*.damaged-*"))) == 1


def test_a_restore_keeps_what_it_replaces(saved):
    copy, path, then, now = saved
    before = copy.read_bytes()
    kept = backup.restore(copy, path)
    assert (held(path), held(kept), copy.read_bytes()) == (then, now, before)
    backup.restore(kept, path)
    assert held(path) == now


def test_a_restore_makes_a_missing_database(saved, tmp_path):
    copy, _, then, _ = saved
    assert backup.restore(copy, tmp_path / "new" / "desk.sqlite") is None
    assert held(tmp_path / "new" / "desk.sqlite") == then


def test_an_open_database_goes_on_with_what_was_restored(saved):
    copy, path, then, now = saved
    with closing(Database(path)) as database:
        records.append_decisions(database, ("a|b", 0.0, "before"))
        kept = backup.restore(copy, path)
        assert "a|b" not in records.decisions(database)
        records.append_decisions(database, ("a|b", 0.0, "after"))
    assert (held(path), held(kept)) == (then | {"after"}, now | {"before"})


def test_nothing_can_be_stored_between_the_safety_copy_and_the_restore(saved, monkeypatch):
    copy, path, then, now = saved

    def copy_then_write(db, target):
        store.copy_database(db, target)
        with pytest.raises(StoreError, match="Another program"):
            records.append_decisions(other, ("a|b", 0.0, "would be in neither file"))

    monkeypatch.setattr(store, "LOCK_WAIT_S", 0.05)
    monkeypatch.setattr(backup, "copy_database", copy_then_write)
    with closing(Database(path)) as other:
        kept = backup.restore(copy, path)
    assert (held(path), held(kept)) == (then, now)


def test_a_restore_of_an_empty_desk_with_no_safety_copy_changes_nothing(
    saved, tmp_path, monkeypatch
):
    _, path, _, now = saved
    with closing(Database(tmp_path / "empty.sqlite")) as empty:
        backup.back_up(empty, tmp_path / "smallest")
    monkeypatch.setattr(backup, "sibling", lambda *_: tmp_path / "no" / "room")
    with pytest.raises(StoreError):
        backup.restore(tmp_path / "smallest", path)
    assert held(path) == now


def test_a_restore_does_not_wait_for_ever_on_a_writer(saved, monkeypatch):
    copy, path, _, now = saved
    monkeypatch.setattr(store, "LOCK_WAIT_S", 0.05)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StoreError, match="Nothing was restored"):
            backup.restore(copy, path)
    assert held(path) == now


@pytest.mark.parametrize("damage", desks.DAMAGE)
def test_a_restore_onto_a_damaged_file_keeps_that_too(saved, damage):
    copy, path, then, _ = saved
    damage(path)
    broken = path.read_bytes()
    kept = backup.restore(copy, path)
    assert held(path) == then
    assert kept.read_bytes()[100:] == broken[100:]


@renames_open_files
@pytest.mark.parametrize("damage", desks.DAMAGE)
def test_a_database_damaged_while_open_writes_to_the_restored_file(saved, damage):
    copy, path, then, _ = saved
    with closing(Database(path)) as database:
        records.decisions(database)
        damage(path)
        backup.restore(copy, path)
        records.append_decisions(database, ("a|b", 0.0, "after"))
    assert held(path) == then | {"after"}


@renames_open_files
def test_an_open_database_that_is_set_aside_starts_afresh(saved):
    _, path, _, now = saved
    with closing(Database(path)) as database:
        records.append_decisions(database, ("a|b", 0.0, "before"))
        kept = backup.set_aside(path)
        records.append_decisions(database, ("a|b", 0.0, "after"))
    assert (held(path), held(kept)) == ({"after"}, now | {"before"})


@pytest.mark.parametrize("damage", desks.DAMAGE)
def test_a_released_database_is_restored_and_written_to_again(saved, damage):
    copy, path, then, _ = saved
    with closing(Database(path)) as database:
        records.decisions(database)
        with database.released():
            assert not Path(f"{path}-wal").exists()  # the last connection takes its log along
            damage(path)
            backup.restore(copy, path)
        records.append_decisions(database, ("a|b", 0.0, "after"))
    assert held(path) == then | {"after"}


def test_a_release_waits_for_a_reader_and_holds_back_a_writer(saved):
    def set_aside():
        with database.released():
            assert read.is_set()
            writer = pool.submit(records.append_decisions, database, ("a|b", 0.0, "after"))
            with pytest.raises(TimeoutError):
                writer.result(0.1)
            return backup.set_aside(path), writer

    _, path, _, now = saved
    read = threading.Event()
    with closing(Database(path)) as database, ThreadPoolExecutor(2) as pool:
        with database.reading():
            setting_aside = pool.submit(set_aside)
            with pytest.raises(TimeoutError):
                setting_aside.result(0.1)
            records.decisions(database)  # a reader may still take a second connection
            read.set()
        kept, writer = setting_aside.result()
        writer.result()
    assert (held(path), held(kept)) == ({"after"}, now)


def test_a_release_does_not_wait_for_ever(database, monkeypatch):
    monkeypatch.setattr(store, "LOCK_WAIT_S", 0.01)
    with database.reading(), pytest.raises(StoreError, match="still being read"):
        database.released().__enter__()


@pytest.mark.skipif(os.name != "nt", reason="other systems rename an open file")
def test_a_database_that_another_program_has_open_is_not_set_aside(saved):
    _, path, _, now = saved
    with closing(Database(path)) as other:
        records.decisions(other)
        with pytest.raises(StoreError, match="open in another program"):
            backup.set_aside(path)
    assert held(path) == now
    assert not list(path.parent.glob("*damaged*"))


@pytest.mark.parametrize("name", [r"\\server\share\a #1.sqlite", r"\\?\C:\ø%20", r"C:\desk"])
def test_the_uri_of_a_windows_path_has_no_host(name):
    uri = urlsplit(store.file_uri(PureWindowsPath(name)))
    assert (uri.netloc, unquote(uri.path), uri.query, uri.fragment) == ("", name, "", "")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        *((damage, "Nothing was restored") for damage in desks.DAMAGE),
        (lambda copy: copy.write_bytes(b""), "Nothing was restored"),
        (lambda copy: sql(copy, "PRAGMA user_version = 99"), "newer pcdesk"),
        (lambda copy: sql(copy, "PRAGMA application_id = 7"), "another program's"),
        (Path.unlink, "not a backup"),
    ],
)
def test_a_bad_backup_restores_nothing(saved, spoil, words):
    copy, path, _, _ = saved
    spoil(copy)
    before = path.read_bytes()
    with pytest.raises(StoreError, match=words):
        backup.restore(copy, path)
    assert path.read_bytes() == before


def test_an_older_backup_is_brought_to_the_current_format(saved, monkeypatch):
    copy, path, then, _ = saved
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "CREATE TABLE shifts (x);\n"])
    backup.restore(copy, path)
    sql(path, "SELECT * FROM shifts")
    assert held(path) == then
