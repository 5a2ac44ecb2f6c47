"""Backup and restore. Neither ever deletes data: what a restore replaces is kept beside it."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from pcdesk.formats.files import read_head
from pcdesk.formats.output import (
    ProtectedFile,
    check_target,
    holds_data,
    is_database_log,
    rename,
    same_file,
)
from pcdesk.formats.recognise import is_database
from pcdesk.store.database import (
    LOCK_WAIT_S,
    PARTS,
    DamagedError,
    DamagedRow,
    Database,
    StoreError,
    check_format,
    copy_database,
    damaged,
    default_path,
    missing,
    plain_errors,
    put_in_place,
    read_only,
    sibling,
)
from pcdesk.store.ephemerides import REMOVAL_KIND
from pcdesk.store.messages import unpack

_PAGES_PER_STEP = 16  # fewer than an empty database has, so that a restore takes several steps


# What the old file holds, and the database does not. A row that is written again gets a higher
# rowid, so of two versions of a record or of the settings, the newer one can be told.
_LACKING = {
    "messages": "SELECT digest FROM old.messages EXCEPT SELECT digest FROM main.messages",
    "ephemerides": "SELECT sha256 FROM old.ephemerides EXCEPT SELECT sha256 FROM main.ephemerides",
    "comparisons": "SELECT pair FROM old.screenings EXCEPT SELECT pair FROM main.screenings "
    f"EXCEPT SELECT pair FROM main.notes WHERE kind = '{REMOVAL_KIND}'",
    "decisions": "SELECT pair, json FROM old.decisions "
    "EXCEPT SELECT pair, json FROM main.decisions",
    "reports": "SELECT at, title FROM old.reports EXCEPT SELECT at, title FROM main.reports",
    "entries on events": "SELECT 1 FROM old.notes a LEFT JOIN main.notes b USING (kind, pair, tca) "
    "WHERE b.id IS NULL OR (b.json != a.json AND b.id <= a.id)",
    "settings": "SELECT 1 FROM old.settings a LEFT JOIN main.settings b USING (key) "
    "WHERE b.json IS NULL OR (b.json != a.json AND b.rowid <= a.rowid)",
}


def check_backup(source: Path, target: Path) -> None:
    """Refuse a target that is a database, unless it is an older backup of the source."""
    if not source.exists():
        raise missing(source)
    if same_file(source, target) or Path(f"{target.resolve()}-wal").exists():
        raise StoreError(f"{target} is a database in use. Choose another name for the backup.")
    if target.is_file() and not is_database_log(target) and is_database(read_head(target)):
        _check_older_backup(source, target)
        return
    check_target(target, databases=[source, default_path()])
    if target.exists() and (not target.is_file() or holds_data(target)):
        raise ProtectedFile(target, "is not a backup")


def back_up(
    database: Database, target: Path, check: Callable[[Database], None] | None = None
) -> None:
    """The copy is read through before it replaces `target`, which may be the last sound backup.

    `check` raises DamagedError for damage that only the reader of a record can see.
    """
    check_backup(database.path, target)
    copy = sibling(target, "unchecked")
    try:
        with database.reading() as db, plain_errors(target):
            copy_database(db, copy)
        with plain_errors(target):
            _check_structure(copy)
            _check_originals(copy)
            if check is not None:
                check(database)
            put_in_place(copy, target)
    except DamagedError as error:
        text = f"{database.path} is damaged, so {target} was not written."
        if isinstance(error, DamagedRow):
            text += f" {error}"
        if copy.exists():
            rename(copy, kept := sibling(target, "damaged"))
            text += f" A copy, with the damage, is in {kept}."
        raise DamagedError(text) from error
    finally:
        copy.unlink(missing_ok=True)


def restore(backup: Path, path: Path) -> Path | None:
    """Replace the database at `path`, sound or damaged. Returns where the old one was kept."""
    if not backup.is_file() or same_file(backup, path):
        raise StoreError(f"{backup} is not a backup file.")
    try:
        _check_structure(backup)
    except DamagedError as error:
        raise DamagedError(f"{backup} is damaged or empty. Nothing was restored.") from error
    kept = sibling(path, "before-restore") if path.exists() else None
    try:
        _overwrite(backup, path, kept)
    except DamagedError:
        kept = set_aside(path)
        _overwrite(backup, path, None)
    Database(path).close()  # brings an older backup to the current format
    return kept


def set_aside(path: Path) -> Path:
    """Rename a damaged database, with its log files, and start an empty one in its place."""
    kept = sibling(path, "damaged")
    with plain_errors(path):
        for suffix in PARTS:
            part = Path(f"{path}{suffix}")
            if part.exists():
                rename(part, Path(f"{kept}{suffix}"))
    Database(path).close()
    return kept


def _overwrite(backup: Path, path: Path, kept: Path | None) -> None:
    """In one transaction, so that a program that has the database open sees the old or the new."""
    with (
        closing(Database(path)) as database,
        database.reading() as live,
        closing(read_only(backup)) as source,
    ):

        def after_step(status: int, _left: int, _total: int) -> None:
            if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise StoreError(f"Another program is writing to {path}. Nothing was restored.")
            # The first step took the write lock, so nothing can be stored that this copy lacks.
            if kept is not None and not kept.exists():
                with database.reading() as old:
                    copy_database(old, kept)

        source.backup(live, pages=_PAGES_PER_STEP, progress=after_step)


def _check_older_backup(source: Path, target: Path) -> None:
    # These connections only read. Read-only ones would leave their log files behind.
    with plain_errors(target), closing(sqlite3.connect(target.absolute())) as old:
        if not check_format(old, target):
            return
        target_is_live = old.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    with plain_errors(source), closing(sqlite3.connect(source.absolute(), LOCK_WAIT_S)) as db:
        if not check_format(db, source):
            raise damaged(source, "it is empty")
        # A backup keeps no log until it is opened as a database.
        swapped = target_is_live and db.execute("PRAGMA journal_mode").fetchone() != ("wal",)
        db.execute("ATTACH ? AS old", (str(target.absolute()),))
        try:
            lacking = [
                what
                for what, query in _LACKING.items()
                if db.execute(f"SELECT EXISTS ({query})").fetchone()[0]
            ]
        except sqlite3.DatabaseError as error:
            raise DamagedError(
                f"{source} or {target} is damaged ({error}), so the backup was not written. "
                "Choose another name."
            ) from error
    if lacking:
        raise ProtectedFile(target, f"holds {', '.join(lacking)} that {source} lacks")
    if swapped:
        raise ProtectedFile(target, f"is a working database, and {source} is a backup")


def _check_structure(path: Path) -> None:
    with plain_errors(path), closing(read_only(path)) as db:
        if not check_format(db, path):
            raise damaged(path, "it is empty")
        (verdict,) = db.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise damaged(path, verdict)


def _check_originals(path: Path) -> None:
    """SQLite has no checksums, but zlib has."""
    with closing(read_only(path)) as db:
        for (data,) in db.execute(
            "SELECT CAST(zlib AS BLOB) FROM messages LEFT JOIN originals ON message = id UNION ALL "
            "SELECT CAST(zlib AS BLOB) FROM ephemerides UNION ALL SELECT NULL FROM screenings "
            "WHERE (SELECT count(*) FROM ephemerides WHERE sha256 IN (first, second)) < 2"
        ):
            unpack(data or b"")
