"""Stored messages: their original bytes, and an index that is enough to group them."""

import json
import re
import sqlite3
import zlib
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from pcdesk.formats.message import Message
from pcdesk.store.database import DamagedError, Database


class IndexEntry(NamedTuple):
    """One message's row in the table `messages`. The fields are in the order of `_COLUMNS`."""

    id: int
    digest: str
    pair: str  # the key of its two objects, whatever their order
    tca: float
    created: float
    originator: str
    first_object: str  # the designator of the message's own object 1
    first_ephemeris: str | None
    second_ephemeris: str | None
    has_states: bool

    @property
    def designators(self) -> tuple[str, str]:
        """Both objects, in the message's own order."""
        first = self.first_object
        if self.pair.startswith(f"{first}|"):
            return first, self.pair[len(first) + 1 :]
        return first, self.pair[: -len(first) - 1]


class InputFile(NamedTuple):
    name: str
    sha256: str


class Packed(NamedTuple):
    """A message ready to be stored."""

    entry: IndexEntry
    zlib: bytes
    aliases: list[tuple[str, str]]  # international designators, and the objects that bear them


_COSPAR = re.compile(r"\d{4}-\d{3}[A-Z]{1,3}")
_COLUMNS = (
    "id, digest, pair, tca, created, originator, first_object, first_ephemeris, second_ephemeris, "
    "has_states"
)


def _pair_key(first: str, second: str) -> str:
    return "|".join(sorted((first, second)))


def pack(message: Message, original: bytes) -> Packed:
    first, second = message.primary, message.secondary
    entry = IndexEntry(
        id=0,
        digest=message.digest,
        pair=_pair_key(first.designator, second.designator),
        tca=message.tca,
        created=message.created,
        originator=message.originator,
        first_object=first.designator,
        first_ephemeris=first.ephemeris_name,
        second_ephemeris=second.ephemeris_name,
        has_states=message.conjunction is not None,
    )
    stated = [
        (o.section.values.get("INTERNATIONAL_DESIGNATOR", ""), o.designator)
        for o in (first, second)
    ]
    return Packed(entry, zlib.compress(original, 1), [a for a in stated if _COSPAR.fullmatch(a[0])])


def unpack(data: bytes) -> bytes:
    try:
        return zlib.decompress(data)
    except zlib.error as error:
        raise DamagedError(f"a stored file is damaged ({error}). Restore a backup.") from error


def add(db: sqlite3.Connection, file: InputFile, message: Packed) -> bool:
    """Store a message inside the caller's transaction. False if it is there already."""
    entry = message.entry
    query = "SELECT id, zlib FROM messages LEFT JOIN originals ON message = id WHERE digest = ?"
    if stored := db.execute(query, (entry.digest,)).fetchone():
        try:
            unpack(stored[1] or b"")
        except DamagedError:
            db.execute("REPLACE INTO originals VALUES (?, ?)", (stored[0], message.zlib))
        return False
    db.execute("INSERT OR IGNORE INTO files (name, sha256) VALUES (?, ?)", file)
    row = db.execute(
        f"INSERT INTO messages ({_COLUMNS}, file) "
        f"SELECT NULL{', ?' * len(entry[1:])}, id FROM files WHERE name = ? AND sha256 = ?",
        (*entry[1:], *file),
    ).lastrowid
    db.execute("INSERT INTO originals VALUES (?, ?)", (row, message.zlib))
    db.executemany("INSERT OR IGNORE INTO aliases VALUES (?, ?)", message.aliases)
    return True


def by_pair(
    database: Database, pairs: Collection[str] | None = None, until: float | None = None
) -> Iterator[list[IndexEntry]]:
    """The index, a pair of objects at a time in order of TCA, of what was created by `until`."""
    query = f"SELECT {_COLUMNS} FROM messages WHERE (:until IS NULL OR created <= :until)"
    if pairs is not None:
        query += " AND pair IN (SELECT value FROM json_each(:pairs))"
    with database.reading() as db:
        rows = db.execute(
            f"{query} ORDER BY pair, tca", {"until": until, "pairs": json.dumps(list(pairs or ()))}
        )
        try:
            for _, entries in groupby(map(IndexEntry._make, rows), key=lambda entry: entry.pair):
                yield list(entries)
        finally:
            rows.close()


def originals(database: Database, ids: Sequence[int]) -> dict[int, bytes]:
    """Each message's bytes, still packed."""
    query = "SELECT message, zlib FROM originals WHERE message IN (SELECT value FROM json_each(?))"
    with database.reading() as db:
        return dict(db.execute(query, (json.dumps(ids),)).fetchall())


def input_files(database: Database, ids: Sequence[int]) -> dict[int, InputFile]:
    with database.reading() as db:
        rows = db.execute(
            "SELECT messages.id, name, sha256 FROM messages JOIN files ON file = files.id "
            "WHERE messages.id IN (SELECT value FROM json_each(?))",
            (json.dumps(ids),),
        )
        return {row[0]: InputFile(*row[1:]) for row in rows}
