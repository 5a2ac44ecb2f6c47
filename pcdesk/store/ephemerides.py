"""Stored ephemeris files, and which of them are compared with each other."""

import math
import sqlite3
import zlib
from typing import NamedTuple

from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.files import Source
from pcdesk.store.database import Database
from pcdesk.store.messages import unpack

REMOVAL_KIND = "removal"  # in the table `notes`


class StoredEphemeris(NamedTuple):
    sha256: str
    file: str
    designator: str
    name: str
    created: float | None
    start: float
    stop: float


class EphemerisPair(NamedTuple):
    key: str  # stands wherever the key of two objects does for an event from messages
    primary: StoredEphemeris
    secondary: StoredEphemeris
    shape_json: str


def pack(source: Source, ephemeris: Ephemeris) -> tuple[StoredEphemeris, bytes]:
    row = StoredEphemeris(
        sha256=source.sha256,
        file=source.name,
        designator=ephemeris.designator,
        name=ephemeris.name,
        created=ephemeris.created,
        start=ephemeris.segments[0].usable_start,
        stop=ephemeris.segments[-1].usable_stop,
    )
    return row, zlib.compress(source.data, 1)


def add(db: sqlite3.Connection, row: StoredEphemeris, data: bytes) -> None:
    """Store a file inside the caller's transaction. This mends a damaged row of the same file."""
    columns = "designator, name, created, start, stop, zlib"
    new = ", ".join(f"excluded.{column}" for column in columns.split(", "))
    db.execute(
        "INSERT INTO ephemerides VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (sha256) DO UPDATE "
        f"SET ({columns}) = ({new}) WHERE (created, start, stop, zlib) IS NOT "
        "(excluded.created, excluded.start, excluded.stop, excluded.zlib)",
        (*row, data),
    )


def listed(database: Database) -> list[StoredEphemeris]:
    """An OEM names its object by its launch. If a CDM has told its number, that is used.

    A row whose times are damaged is left out.
    """
    query = (
        "SELECT sha256, file, coalesce(aliases.designator, ephemerides.designator), name, created, "
        "start, stop FROM ephemerides LEFT JOIN aliases ON international = ephemerides.designator "
        "WHERE max(abs(start), abs(stop), abs(coalesce(created, 0))) < 1e11 "
        "AND typeof(start) = 'real' AND typeof(stop) = 'real' "
        "AND typeof(created) IN ('real', 'null') "
        "ORDER BY name, start"
    )
    with database.reading() as db:
        return [StoredEphemeris(*row) for row in db.execute(query)]


def source(database: Database, row: StoredEphemeris) -> Source:
    """The file as it was imported. Raises DamagedRow."""
    return Source(row.file, unpack(original(database, row.sha256)), row.sha256)


def original(database: Database, sha256: str) -> bytes:
    """The file's bytes, still packed. Those of a lost row are empty."""
    query = "SELECT CAST(zlib AS BLOB) FROM ephemerides WHERE sha256 = ?"
    with database.reading() as db:
        row = db.execute(query, (sha256,)).fetchone()
    return row[0] if row else b""


def pair_key(primary: str, secondary: str) -> str:
    return f"eph|{primary[:16]}|{secondary[:16]}"


def add_pair(database: Database, primary: str, secondary: str, shape_json: str) -> str:
    key = pair_key(primary, secondary)
    with database.writing() as db:
        db.execute(
            "INSERT OR REPLACE INTO screenings VALUES (?, ?, ?, ?)",
            (key, primary, secondary, shape_json),
        )
    return key


def remove_pair(database: Database, key: str) -> None:
    """The removal leaves a record, from which open windows and backups learn of it."""
    with database.writing() as db:
        db.execute("DELETE FROM screenings WHERE pair = ?", (key,))
        db.execute(
            "INSERT OR REPLACE INTO notes (pair, tca, kind, json) VALUES (?, 0.0, ?, '{}')",
            (key, REMOVAL_KIND),
        )


def removed_pairs(database: Database) -> set[str]:
    """The keys of the pairs that were removed, and have not been compared again."""
    query = "SELECT pair FROM notes WHERE kind = ? EXCEPT SELECT pair FROM screenings"
    with database.reading() as db:
        return {key for (key,) in db.execute(query, (REMOVAL_KIND,))}


def primaries_of_messages(database: Database) -> set[str]:
    """The designators that stand first in some stored message."""
    with database.reading() as db:
        return {name for (name,) in db.execute("SELECT DISTINCT first_object FROM messages")}


def pairs(database: Database, *, damaged_too: bool = False) -> list[EphemerisPair]:
    """With `damaged_too`, a file that is not listed has a stand-in, which covers all time."""
    with database.reading() as db:
        rows = db.execute("SELECT * FROM screenings ORDER BY pair").fetchall()
    files = {row.sha256: row for row in listed(database)} if rows else {}
    return [
        EphemerisPair(key, files.get(one) or _lost(one), files.get(two) or _lost(two), shape)
        for key, one, two, shape in rows
        if damaged_too or (one in files and two in files)
    ]


def _lost(sha256: str) -> StoredEphemeris:
    return StoredEphemeris(str(sha256), "a lost file", "unknown", "unknown", None, 0.0, math.inf)
