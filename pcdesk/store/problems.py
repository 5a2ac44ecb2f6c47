"""The files that need attention, and the watched files that were already read."""

import sqlite3
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pcdesk.formats.errors import InputError
from pcdesk.store.database import Database

Signature = tuple[int, int]  # size, and time of last change in nanoseconds


class FileProblem(NamedTuple):
    file: str
    line: int | None
    cause: str
    skipped: bool = False  # nothing is wrong with it, but it is not for this job

    @classmethod
    def of(cls, error: InputError, skipped: bool = False) -> "FileProblem":
        return cls(error.file, error.line, error.cause, skipped)

    def __str__(self) -> str:
        return str(InputError(self.file, self.line, self.cause))


def replace(db: sqlite3.Connection, by_path: Mapping[str, Iterable[FileProblem]]) -> None:
    """Set what is wrong with each path, inside the caller's transaction."""
    # A path need not be valid text.
    paths = {path.encode(errors="replace").decode(): found for path, found in by_path.items()}
    db.executemany("DELETE FROM problems WHERE source = ?", zip(paths))
    rows = ((path, *problem) for path, found in paths.items() for problem in found)
    db.executemany("INSERT INTO problems VALUES (?, ?, ?, ?, ?)", rows)


def listed(database: Database) -> list[FileProblem]:
    with database.reading() as db:
        rows = db.execute("SELECT file, line, cause, skipped FROM problems ORDER BY skipped, file")
        return [
            FileProblem(file, line, cause, bool(skipped)) for file, line, cause, skipped in rows
        ]


def sources(database: Database) -> list[str]:
    """The paths on the disk that have a problem."""
    with database.reading() as db:
        return [source for (source,) in db.execute("SELECT DISTINCT source FROM problems")]


def clear(database: Database) -> None:
    with database.writing() as db:
        db.execute("DELETE FROM problems")


def watched_files(database: Database) -> dict[str, Signature]:
    with database.reading() as db:
        return {row[0]: row[1:] for row in db.execute("SELECT * FROM watched_files")}


def mark_watched(database: Database, files: Mapping[str, Signature]) -> None:
    with database.writing() as db:
        rows = ((path, *signature) for path, signature in files.items())
        db.executemany("INSERT OR REPLACE INTO watched_files VALUES (?, ?, ?)", rows)
