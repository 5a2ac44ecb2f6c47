"""Stored ephemeris files, and which of them are compared with each other."""

import sqlite3
import zlib
from typing import NamedTuple

from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.files import Source
from pcdesk.store.database import Database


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
    db.execute("INSERT OR IGNORE INTO ephemerides VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*row, data))


def listed(database: Database) -> list[StoredEphemeris]:
    """An OEM names its object by its launch. If a CDM has told its number, that is used."""
    query = (
        "SELECT sha256, file, coalesce(aliases.designator, ephemerides.designator), name, created, "
        "start, stop FROM ephemerides LEFT JOIN aliases ON international = ephemerides.designator "
        "ORDER BY name, start"
    )
    with database.reading() as db:
        return [StoredEphemeris(*row) for row in db.execute(query)]


def original(database: Database, sha256: str) -> bytes:
    """The file's bytes, still packed."""
    with database.reading() as db:
        return db.execute("SELECT zlib FROM ephemerides WHERE sha256 = ?", (sha256,)).fetchone()[0]


def add_pair(database: Database, primary: str, secondary: str, shape_json: str) -> str:
    key = f"eph|{primary[:16]}|{secondary[:16]}"
    with database.writing() as db:
        db.execute(
            "INSERT OR REPLACE INTO screenings VALUES (?, ?, ?, ?)",
            (key, primary, secondary, shape_json),
        )
    return key


def pairs(database: Database) -> list[EphemerisPair]:
    with database.reading() as db:
        rows = db.execute("SELECT * FROM screenings ORDER BY pair").fetchall()
    files = {row.sha256: row for row in listed(database)} if rows else {}
    return [EphemerisPair(key, files[one], files[two], shape) for key, one, two, shape in rows]
