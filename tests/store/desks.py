"""Databases with something to lose, ways to damage them, and pcdesk as a process of its own."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import cache

from pcdesk.desk.ingest.importing import import_paths
from pcdesk.store import messages, records
from pcdesk.store.database import Database
from tests import made

ACKNOWLEDGED = 20


@cache
def _template():
    return made.cdm(pair=("100", "@SECOND"))


def texts(start, stop):
    """Each is an event of its own."""
    return [_template().replace("@SECOND", str(1000 + number)) for number in range(start, stop)]


def fill(path, start=0, stop=ACKNOWLEDGED):
    """Messages and a decision. Returns what the database then holds."""
    with closing(Database(path)) as database:
        import_paths(database, [made.write(path.parent / f"in-{start}", *texts(start, stop))])
        records.append_decisions(database, ("no|event", made.PAST, f"decision {start}"))
    return held(path)


def held(path):
    """Every message's text and every decision, once SQLite has found the file sound."""
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        packed = db.execute("SELECT zlib FROM messages LEFT JOIN originals ON id = message")
        found = [messages.unpack(data).decode() for (data,) in packed]
        found += [text for (text,) in db.execute("SELECT json FROM decisions")]
    assert len(set(found)) == len(found)
    return set(found)


def sql(path, script):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(script)


def _overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)


def spoil_header(path):
    _overwrite(path, 0, b"\xff" * 100)


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def spoil_page(path):
    with closing(sqlite3.connect(path)) as db:
        page, size = db.execute(
            "SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size "
            "WHERE name = 'originals'"
        ).fetchone()
    _overwrite(path, (page - 1) * size, b"\xa5" * size)


def spoil_schema(path):
    _overwrite(path, path.read_bytes().index(b"TABLE files"), b"\xfd" * 5)


def spoil_blob(path):
    """One bit of the first message, which SQLite itself cannot notice."""
    with closing(sqlite3.connect(path)) as db:
        (data,) = db.execute("SELECT zlib FROM originals WHERE message = 1").fetchone()
        db.execute(
            "UPDATE originals SET zlib = ? WHERE message = 1",
            (data[:300] + bytes([data[300] ^ 4]) + data[301:],),
        )
        db.commit()


DAMAGE = [spoil_header, cut_short, spoil_page, spoil_schema]


def start(*arguments, first="", through=()):
    """The real command. `first` is Python that runs in its process beforehand."""
    script = f"import sys\n{first}\nfrom pcdesk.cli.main import main\nsys.exit(main())"
    return subprocess.Popen(
        [*through, sys.executable, "-c", script, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )


def finish(process):
    out, err = process.communicate(timeout=120)
    return process.returncode, out, err


def refusal(status, out, err):
    """The one line with which a command gave up."""
    assert (status, out) == (1, ""), err
    (line,) = (line for line in err.splitlines() if not line.startswith("Compiling"))
    assert line.startswith("pcdesk: ")
    return line
