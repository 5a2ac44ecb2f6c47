"""A kill, a full disk, a read-only folder and a second program lose nothing acknowledged."""

import json
import os
import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from pcdesk.desk.ingest.importing import import_paths
from pcdesk.store import changes, records
from pcdesk.store import database as store
from pcdesk.store.database import Database, StoreError
from tests import made
from tests.store.desks import fill, finish, held, refusal, start, texts


def not_on_windows(reason):
    return pytest.mark.skipif(os.name == "nt", reason=reason)


# Commits each file, then stops with the 31st message written and its transaction open.
_STALL = """
from pcdesk.desk.ingest import importing
from pcdesk.store import messages
importing.COMMIT_EVERY_S, importing.FILES_PER_TASK = -1, 1
add, added = messages.add, []
def add_and_stall(db, *what):
    added.append(add(db, *what))
    if len(added) > 30:
        db.execute("PRAGMA cache_size = 1")  # so that uncommitted pages reach the log file
        db.execute("INSERT INTO reports VALUES (NULL, 0, '', zeroblob(500000))")
        print("stalled", flush=True)
        sys.stdin.read()
    return added[-1]
messages.add = add_and_stall
"""
_ON_SIGNAL = """
from pcdesk.cli.commands import import_files
from pcdesk.desk.ingest import importing
importing.COMMIT_EVERY_S = 0.002
print("ready", flush=True)
sys.stdin.readline()
"""


def test_an_import_killed_inside_a_transaction_is_finished_by_the_next(tmp_path, capsys):
    path = tmp_path / "desk.sqlite"
    before = fill(path)
    more = made.write(tmp_path / "more", *texts(100, 160))
    process = start("import", more, "--db", path, first=_STALL)
    assert process.stdout.readline() == "stalled\n"
    process.kill()
    assert finish(process)[0] != 0

    again = made.run_json(capsys, "import", more, "--db", path)
    assert (again["added"], again["duplicates"]) == (30, 30)
    assert held(path) == before | set(texts(100, 160))
    with closing(Database(path)) as database:
        assert records.past_reports(database) == []


@not_on_windows("Windows has no limit on the size of a process's files")
def test_a_full_disk_stops_the_import_with_one_line(tmp_path, capsys):
    path = tmp_path / "desk.sqlite"
    before = fill(path)
    more = made.write(tmp_path / "more", *texts(100, 400))
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (250_000, 250_000))"
    line = refusal(*finish(start("import", more, "--db", path, first=limit)))
    assert "disk is full" in line
    assert str(path) in line
    assert before <= held(path) < before | set(texts(100, 400))

    made.run_json(capsys, "import", more, "--db", path)
    assert held(path) == before | set(texts(100, 400))


def test_an_open_database_works_again_once_there_is_room(tmp_path, database):
    before = fill(database.path)
    more = made.write(tmp_path / "more", *texts(100, 150))
    with database.reading() as db:
        db.execute("PRAGMA max_page_count = 1")  # SQLite takes the present size instead
    with pytest.raises(StoreError, match="disk is full"):
        import_paths(database, [more])
    with pytest.raises(StoreError, match="disk is full"):
        records.append_decisions(database, ("a|b", 0.0, "x" * 100_000))
    assert before <= held(database.path)

    with database.reading() as db:
        db.execute("PRAGMA max_page_count = 100000")
    import_paths(database, [more])
    assert held(database.path) == before | set(texts(100, 150))


@not_on_windows("a folder has no mode on Windows")
@pytest.mark.parametrize("name", ["desk.sqlite", "new/desk.sqlite"])
def test_a_read_only_folder_is_named_and_left_alone(tmp_path, name):
    through = ()
    if os.geteuid() == 0:  # the command gives up root's right to ignore a file's mode
        if not shutil.which("setpriv"):
            pytest.skip("root may write anywhere")
        through = ("setpriv", "--bounding-set=-dac_override")
    folder = tmp_path / "locked"
    fill(folder / "desk.sqlite")
    before = (folder / "desk.sqlite").read_bytes()
    more = made.write(tmp_path / "more", *texts(100, 101))
    folder.chmod(0o555)
    try:
        line = refusal(*finish(start("import", more, "--db", folder / name, through=through)))
    finally:
        folder.chmod(0o755)
    assert str(folder) in line
    assert "can be written" in line or "Permission denied" in line
    assert (folder / "desk.sqlite").read_bytes() == before


def test_two_commands_create_and_fill_one_database_at_once(tmp_path):
    path = tmp_path / "new" / "desk.sqlite"
    folders = [made.write(tmp_path / f"from-{n}", *texts(n, n + 200)) for n in (0, 100)]
    processes = [start("import", one, "--db", path, "--json", first=_ON_SIGNAL) for one in folders]
    for process in processes:
        assert process.stdout.readline() == "ready\n"
    for process in processes:
        print(file=process.stdin, flush=True)
    ends = [finish(process) for process in processes]
    assert [status for status, _, _ in ends] == [0, 0], ends
    assert sum(json.loads(out)["added"] for _, out, _ in ends) == 300
    assert held(path) == set(texts(0, 300))


def test_many_connections_create_one_database_at_once(tmp_path):
    def create(path, number):
        together.wait()
        with closing(Database(path, durable=False)) as database:
            records.append_decisions(database, ("a|b", 0.0, str(number)))

    together = threading.Barrier(4)
    with ThreadPoolExecutor(4) as pool:
        for attempt in range(15):
            path = tmp_path / f"{attempt}.sqlite"
            list(pool.map(create, [path] * 4, range(4)))
            assert held(path) == set("0123")


def test_an_open_desk_logs_decisions_during_a_command_and_sees_its_messages(tmp_path, database):
    mark, logged = changes.mark(database), set()
    process = start("import", made.write(tmp_path / "in", *texts(0, 200)), "--db", database.path)
    while process.poll() is None:
        logged.add(text := str(len(logged)))
        records.append_decisions(database, ("a|b", 0.0, text))
        threading.Event().wait(0.01)
    assert finish(process)[0] == 0
    assert held(database.path) == logged | set(texts(0, 200))
    assert len(changes.since(database, mark)[1]) == 201


def test_a_writer_that_never_finishes_is_reported_and_does_not_stop_readers(
    tmp_path, capsys, monkeypatch
):
    path = tmp_path / "desk.sqlite"
    before = fill(path, stop=2)
    more = made.write(tmp_path / "more", *texts(100, 101))
    monkeypatch.setattr(store, "LOCK_WAIT_S", 0.05)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "Another program" in refusal(*made.run(capsys, "import", more, "--db", path))
        assert len(made.run_json(capsys, "assess", "--db", path)) == 2
    assert held(path) == before


@not_on_windows("Windows deletes no open file")
def test_nothing_is_acknowledged_into_a_deleted_file(database):
    records.append_decisions(database, ("a|b", 0.0, "1"))
    database.path.unlink()
    with pytest.raises(StoreError, match="moved or deleted"):
        records.append_decisions(database, ("a|b", 0.0, "2"))


@not_on_windows("Windows allows no colon in a name")
def test_a_database_named_memory_is_a_file(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made.run_json(capsys, "import", made.write(tmp_path / "in", *texts(0, 1)), "--db", ":memory:")
    assert held(tmp_path / ":memory:") == set(texts(0, 1))
