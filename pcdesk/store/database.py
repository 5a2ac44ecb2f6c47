"""The SQLite file: opening, upgrading, transactions, and its failures in plain words."""

import os
import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path, PurePath
from urllib.parse import quote

import platformdirs

from pcdesk.engine.errors import UserFacingError
from pcdesk.formats.file_names import check_name
from pcdesk.formats.files import read_head
from pcdesk.formats.output import DATABASE_LOGS, holds_data, is_database_log, rename, same_file
from pcdesk.formats.recognise import is_database
from pcdesk.store import schema

LOCK_WAIT_S = 30.0
PARTS = ("", *DATABASE_LOGS)  # the endings of the files that make up one database
_HEADER_BYTES = 100

FileId = tuple[int, int]  # device and inode


class StoreError(UserFacingError):
    """The database cannot be used. The text says why and what to do."""


class DamagedError(StoreError):
    """The file is not a sound pcdesk database."""


class DamagedRow(DamagedError):
    """One row cannot be read. The rest of the database can still be used."""


class MissingError(DamagedError):
    """There is no file where a database should be."""


def data_folder() -> Path:
    """Where the user's database, the demo and the log live."""
    return default_path().parent


def default_path() -> Path:
    named = os.environ.get("PCDESK_DB")
    if named:
        return Path(named).expanduser()
    return platformdirs.user_data_path("pcdesk", appauthor=False) / "pcdesk.sqlite"


def was_used(path: Path) -> bool:
    """Whether a database has been opened under this name, even if it is gone by now."""
    return _trace(path).exists()


def is_first_start(path: Path) -> bool:
    return not (os.path.lexists(path) or was_used(path))


def _trace(path: Path) -> Path:
    return path.parent / f".{path.name}.used"


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.ProgrammingError:
        raise
    except sqlite3.Error as error:
        raise _explained(error, path) from error
    except UnicodeDecodeError as error:  # SQLite's message quotes a damaged schema
        raise damaged(path, "its schema is unreadable") from error
    except OSError as error:
        raise StoreError(f"{error.filename or path}: {error.strerror or error}") from error


def damaged(path: Path, cause: object) -> DamagedError:
    return DamagedError(
        f"{path} is damaged or is not a database ({cause}). It was left as it is: "
        "restore a backup, or name another file with --db."
    )


def missing(path: Path) -> MissingError:
    if was_used(path):
        return MissingError(
            f"{path}: the database is missing. Put it back, or restore a backup. To begin a new "
            "one, import some files."
        )
    return MissingError(f"{path}: there is no such database. `pcdesk import` makes one.")


def _explained(error: sqlite3.Error, path: Path) -> StoreError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return damaged(path, error)
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        advice = "The disk is full or failing. What was stored before is safe: free some space"
    elif code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        advice = "Another program has been writing to it for a long time. Wait for it"
    elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
        advice = "Check that the file and its folder can be written"
    else:
        return StoreError(f"{path}: {error}. This step changed nothing.")
    return StoreError(f"{path}: {error}. {advice}, and try again.")


def read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{file_uri(path.resolve())}?mode=ro", uri=True, timeout=LOCK_WAIT_S)


def file_uri(path: PurePath) -> str:
    """`Path.as_uri` would make a host of a network share's server, and SQLite takes no host."""
    return f"file:{quote(os.fsencode(path), safe='')}"


def check_format(db: sqlite3.Connection, path: Path) -> int:
    """The file's format version, 0 if it is empty. Refuses, without writing, what is not ours."""
    version, application, tables = db.execute(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema) "
        "FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if application != schema.APPLICATION_ID and (application or tables or version):
        raise StoreError(f"{path} is another program's database. It was left as it is.")
    if version > len(schema.MIGRATIONS):
        raise StoreError(
            f"{path} was written by a newer pcdesk (format {version}; this one reads up to "
            f"{len(schema.MIGRATIONS)}). It was left as it is: upgrade pcdesk to open it."
        )
    return version


def sibling(path: Path, label: str) -> Path:
    """A free name beside `path` for a safety copy."""
    return path.with_name(f"{path.name}.{label}-{datetime.now(UTC):%Y%m%dT%H%M%S.%f}")


def copy_database(db: sqlite3.Connection, target: Path) -> None:
    """A consistent copy in one file, which appears whole or not at all."""
    unfinished = sibling(target, "partial")
    try:
        with closing(sqlite3.connect(unfinished.absolute())) as copy:
            db.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        put_in_place(unfinished, target)
    finally:
        for suffix in PARTS:
            Path(f"{unfinished}{suffix}").unlink(missing_ok=True)


def put_in_place(file: Path, target: Path) -> None:
    """Rename a file so that the new name outlasts a power cut."""
    rename(file, target)
    with suppress(OSError):  # Windows and some network disks cannot flush a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


class Database:
    """One database file. Any thread may use it; each transaction borrows a connection."""

    def __init__(self, path: Path, *, durable: bool = True, create: bool = True) -> None:
        """Without `create`, a missing or empty file is an error, not a desk with no events."""
        self.path = path
        self.durable = durable
        self._file = path.absolute()  # so that SQLite takes no name, such as :memory:, for its own
        self._idle: list[tuple[sqlite3.Connection, FileId]] = []
        self._borrowers = 0
        self._lending = threading.Condition()
        with plain_errors(path):
            check_name(path)
            if is_database_log(path):
                raise StoreError(f"{path} is the name of another database's log.")
            _check_log(self._file)
            if not path.exists():
                if not create:
                    raise missing(path)
                path.parent.mkdir(parents=True, exist_ok=True)
                _trace(path).unlink(missing_ok=True)
            try:
                with plain_errors(path):
                    self._upgrade(may_be_empty=create and not was_used(path))
            except DamagedError:
                _refuse_other_file(path)
                raise
        with suppress(OSError):
            if durable and not was_used(path):
                _trace(path).touch()

    @classmethod
    @contextmanager
    def temporary(cls) -> Iterator["Database"]:
        """For commands that store nothing."""
        with (
            tempfile.TemporaryDirectory(prefix="pcdesk-", ignore_cleanup_errors=True) as folder,
            closing(cls(Path(folder) / "scratch.sqlite", durable=False)) as database,
        ):
            yield database

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with plain_errors(self.path), self._as_borrower():
            db, file_id = self._borrow()
            try:
                yield db
            finally:
                self._idle.append((db, file_id))

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and on the disk when the block ends."""
        with self.reading() as db, _transaction(db):
            check_format(db, self.path)  # a newer pcdesk may have upgraded it since it was opened
            yield db

    def is_made_of(self, file: Path | str) -> bool:
        """Such a file must not be read as an input: closing it would drop SQLite's locks."""
        parts = (Path(f"{self._file}{ending}") for ending in PARTS)
        is_named_so = os.path.basename(file).casefold().startswith(self._file.name.casefold())
        return is_named_so and any(same_file(Path(file), part) for part in parts)

    @contextmanager
    def released(self) -> Iterator[None]:
        """No thread has the file open inside this block, so that Windows lets it be renamed."""
        with self._lending:
            if not self._lending.wait_for(lambda: not self._borrowers, LOCK_WAIT_S):
                raise StoreError(
                    f"{self.path} is still being read. Cancel the work, and try again."
                )
            self.close()
            yield

    def close(self) -> None:
        while self._idle:
            self._idle.pop()[0].close()

    @contextmanager
    def _as_borrower(self) -> Iterator[None]:
        with self._lending:
            self._borrowers += 1
        try:
            yield
        finally:
            with self._lending:
                self._borrowers -= 1
                self._lending.notify_all()

    def _borrow(self) -> tuple[sqlite3.Connection, FileId]:
        """A connection follows its file when that is renamed or deleted, and must not be used."""
        try:
            status = self._file.stat()
        except FileNotFoundError:
            raise StoreError(
                f"{self.path} was moved or deleted while it was open. Put it back, or start "
                "pcdesk again to begin a new one."
            ) from None
        if status.st_size == 0:
            raise damaged(self.path, "it is empty")
        file_id = status.st_dev, status.st_ino
        with suppress(IndexError):
            while (idle := self._idle.pop())[1] != file_id:
                idle[0].close()
            return idle
        return self._connect(), file_id

    def _upgrade(self, may_be_empty: bool) -> None:
        with closing(self._connect()) as db:
            version = check_format(db, self.path)
            if not (version or may_be_empty):
                raise damaged(self.path, "it is empty")
            _use_wal(db)
            if version < len(schema.MIGRATIONS):
                self._migrate(db)

    def _migrate(self, db: sqlite3.Connection) -> None:
        with _transaction(db):
            # Read again under the lock: another process may have upgraded the file meanwhile.
            version = check_format(db, self.path)
            for script in schema.MIGRATIONS[version:]:
                for statement in _statements(script):
                    db.execute(statement)
            db.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            db.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")
            if 0 < version < len(schema.MIGRATIONS):
                # Until the commit, a second connection sees the old format. A migration that
                # fails at every start thus leaves no heap of copies.
                with closing(self._connect()) as old:
                    copy_database(old, sibling(self.path, f"format-{version}"))

    def _connect(self) -> sqlite3.Connection:
        db = sqlite3.connect(
            self._file, timeout=LOCK_WAIT_S, isolation_level=None, check_same_thread=False
        )
        # A damaged text must cost its own row, and not the whole query.
        db.text_factory = partial(str, encoding="utf-8", errors="replace")
        try:
            db.execute(f"PRAGMA synchronous = {'FULL' if self.durable else 'OFF'}")
            db.execute("PRAGMA fullfsync = ON")  # on macOS, fsync alone does not reach the disk
            db.execute("PRAGMA cache_size = -16000")  # in kB; an import writes all over its indexes
            # Without this, REPLACE would pass the trigger that forbids deleting a decision.
            db.execute("PRAGMA recursive_triggers = ON")
        except BaseException:
            db.close()
            raise
        return db


@contextmanager
def _transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    try:
        yield
        db.execute("COMMIT")
    finally:
        if db.in_transaction:
            db.execute("ROLLBACK")


def _refuse_other_file(path: Path) -> None:
    """A damaged database may be set aside and replaced. A file that never was one may not."""
    head = read_head(path)
    named_so = "sqlite" in path.name or path.suffix in ("", ".db") or was_used(path)
    if head and not is_database(head) and (holds_data(path) or not named_so):
        raise StoreError(f"{path} is not a database. It was left as it is: name another file.")


def _check_log(path: Path) -> None:
    """Refuse a file before SQLite folds the log that a killed program left into it, or drops it."""
    try:
        logged = Path(f"{path.resolve()}-wal").stat().st_size
    except FileNotFoundError:
        return
    if logged and (not path.exists() or path.stat().st_size < _HEADER_BYTES):
        raise damaged(path, "it is missing or empty, but its log is not")
    if logged:
        with closing(read_only(path)) as db:
            check_format(db, path)


def _use_wal(db: sqlite3.Connection) -> None:
    # SQLite does not wait for this lock, and two programs may be creating the file together.
    for attempts_left in reversed(range(100)):
        try:
            db.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or not attempts_left:
                raise
            time.sleep(0.05)


def _statements(script: str) -> Iterator[str]:
    # executescript would commit, and a migration must be all or nothing.
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
