"""Stored messages: their original bytes, and an index that is enough to group them."""

import json
import math
import re
import sqlite3
import zlib
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from isal import isal_zlib

from pcdesk.formats.errors import InputError
from pcdesk.formats.message import Outline
from pcdesk.formats.read import read_message
from pcdesk.store import numbers
from pcdesk.store.database import DamagedRow, Database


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

    def ephemeris_of(self, designator: str) -> str:
        """The name of the ephemeris behind one object's orbit. It is empty for tracking."""
        own = self.first_ephemeris if designator == self.first_object else self.second_ephemeris
        return own or ""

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
    numbers: bytes
    aliases: list[tuple[str, str]]  # international designators, and the objects that bear them


_COSPAR = re.compile(r"\d{4}-\d{3}[A-Z]{1,3}")
_PAIRS_PER_PAGE = 500
_LATEST_S = 2e11  # thousands of years from J2000
_COLUMNS = (
    "id, digest, pair, tca, created, originator, first_object, first_ephemeris, second_ephemeris, "
    "has_states"
)
_INSERT = (
    f"INSERT INTO messages ({_COLUMNS}, file) SELECT NULL{', ?' * len(IndexEntry._fields[1:])}, id "
    "FROM files WHERE name = ? AND sha256 = ?"
)


def _pair_key(first: str, second: str) -> str:
    return "|".join(sorted((first, second)))


def pack(outline: Outline, original: bytes) -> Packed:
    message, digest = outline.numbers, outline.digest
    designators = message.primary.designator, message.secondary.designator
    entry = IndexEntry(
        id=0,
        digest=digest,
        pair=_pair_key(*designators),
        tca=message.tca,
        created=message.created,
        originator=message.originator,
        first_object=designators[0],
        first_ephemeris=outline.ephemeris_names[0],
        second_ephemeris=outline.ephemeris_names[1],
        has_states=message.conjunction is not None,
    )
    stated = zip(outline.international_designators, designators, strict=True)
    aliases = [alias for alias in stated if _COSPAR.fullmatch(alias[0])]
    data = isal_zlib.compress(original, 1)  # ISA-L writes zlib's format in a third of the time
    return Packed(entry, data, numbers.pack(message, digest), aliases)


def unpack(data: bytes) -> bytes:
    try:
        return zlib.decompress(data)
    except zlib.error as error:
        raise DamagedRow(f"a stored file is damaged ({error}). Import it again.") from error


def add(db: sqlite3.Connection, messages: Sequence[tuple[InputFile, Packed]]) -> int:
    """Store messages inside the caller's transaction. Returns how many of them are new."""
    query = "SELECT digest FROM messages WHERE digest IN (SELECT value FROM json_each(?))"
    digests = json.dumps([message.entry.digest for _, message in messages])
    known = {digest for (digest,) in db.execute(query, (digests,))}
    new: dict[str, tuple[InputFile, Packed]] = {}
    for file, message in messages:
        if message.entry.digest in known:
            _mend(db, message)
        else:
            new.setdefault(message.entry.digest, (file, message))
    files, fresh = [file for file, _ in new.values()], [each for _, each in new.values()]
    db.executemany("INSERT OR IGNORE INTO files (name, sha256) VALUES (?, ?)", files)
    db.executemany(_INSERT, (each.entry[1:] + file for file, each in new.values()))
    its_id = "SELECT id, ? FROM messages WHERE digest = ?"
    db.executemany(f"INSERT INTO originals {its_id}", ((m.zlib, m.entry.digest) for m in fresh))
    db.executemany(f"REPLACE INTO numbers {its_id}", ((m.numbers, m.entry.digest) for m in fresh))
    aliases = (alias for each in fresh for alias in each.aliases)
    db.executemany("INSERT OR IGNORE INTO aliases VALUES (?, ?)", aliases)
    return len(new)


def _mend(db: sqlite3.Connection, message: Packed) -> None:
    """A message that comes again replaces whatever is damaged in its stored rows."""
    entry = message.entry
    query = (
        f"SELECT CAST(zlib AS BLOB), {_COLUMNS} FROM messages LEFT JOIN originals ON message = id "
        "WHERE digest = ?"
    )
    stored = db.execute(query, (entry.digest,)).fetchone()
    data, old = stored[0], IndexEntry._make(stored[1:])
    held = entry if _unpacks_alike(data, message.zlib) else _entry_in(data)
    if held is None or held.digest != entry.digest:
        db.execute("REPLACE INTO originals VALUES (?, ?)", (old.id, message.zlib))
    if old[1:] != entry[1:]:
        update = f"UPDATE messages SET ({_COLUMNS}) = (?{', ?' * len(entry[1:])}) WHERE id = ?"
        db.execute(update, (old.id, *entry[1:], old.id))


def _unpacks_alike(stored: bytes | None, new: bytes) -> bool:
    try:
        return stored == new or unpack(stored or b"") == unpack(new)
    except DamagedRow:
        return False


def by_pair(
    database: Database, pairs: Collection[str] | None = None, since: float | None = None
) -> Iterator[list[IndexEntry]]:
    """The index, a pair of objects at a time in order of TCA. Only a page of it is held at once.

    With `since`, the messages with an earlier TCA are not even read.
    """
    ids = _ids_by_pair(database, pairs, since)
    names = sorted(ids)
    for start in range(0, len(names), _PAIRS_PER_PAGE):
        page = ",".join(ids.pop(name) for name in names[start : start + _PAIRS_PER_PAGE])
        entries = sorted(_entries(database, page), key=attrgetter("pair", "tca"))
        yield from (list(of_pair) for _, of_pair in groupby(entries, key=attrgetter("pair")))


def _ids_by_pair(
    database: Database, pairs: Collection[str] | None, since: float | None
) -> dict[str, str]:
    """Each pair's ids, between commas. A row whose pair is damaged goes back to its true one."""
    recent = f"(tca >= :t OR tca < -{_LATEST_S})"  # a TCA that is damaged may be a recent one
    source = "messages" if since is None else f"messages INDEXED BY messages_by_tca WHERE {recent}"
    if pairs is not None:
        source = "messages WHERE pair IN (SELECT value FROM json_each(:pairs))"
        source += f" AND {recent}" * (since is not None)
    query = (
        f"SELECT pair, group_concat(id), min(instr(pair, first_object)) FROM {source} GROUP BY 1"
    )
    with database.reading() as db:
        rows = db.execute(query, {"pairs": json.dumps(list(pairs or ())), "t": since}).fetchall()
    ids: dict[str, str] = {}
    for pair, own, names_first in rows:
        groups = [(pair, own)]
        if not (names_first and isinstance(pair, str) and "\ufffd" not in pair):
            groups = [(entry.pair, str(entry.id)) for entry in _entries(database, own)]
        for key, more in groups:
            ids[key] = f"{ids[key]},{more}" if key in ids else more
    return ids


def _entries(database: Database, ids: str) -> list[IndexEntry]:
    query = f"SELECT {_COLUMNS} FROM messages WHERE id IN (SELECT value FROM json_each(?))"
    with database.reading() as db:
        entries = list(map(IndexEntry._make, db.execute(query, (f"[{ids}]",))))
    return [entry if _looks_sound(entry) else _rebuilt(database, entry) for entry in entries]


def nth_latest_tca(database: Database, number: int, before: float = math.inf) -> float | None:
    """None if there are not so many messages with a TCA before that time."""
    query = "SELECT tca FROM messages WHERE tca < ? ORDER BY tca DESC LIMIT 1 OFFSET ?"
    with database.reading() as db:
        row = db.execute(query, (before, number - 1)).fetchone()
    return row and row[0]


def _looks_sound(entry: IndexEntry) -> bool:
    try:
        texts = entry.digest + entry.originator + (entry.first_ephemeris or "")
        texts += entry.pair + (entry.second_ephemeris or "")
        in_range = abs(entry.tca) + abs(entry.created) < _LATEST_S
        return in_range and entry.first_object in entry.pair and "\ufffd" not in texts
    except TypeError:
        return False


def _rebuilt(database: Database, entry: IndexEntry) -> IndexEntry:
    """A damaged row of the index, from its message. If that is lost too, its event will fail."""
    if sound := _entry_in(originals(database, [entry.id])[entry.id]):
        return sound._replace(id=entry.id)
    pair = str(entry.pair)
    return IndexEntry(entry.id, "", pair, 0.0, 0.0, "", pair.partition("|")[0], None, None, False)


def _entry_in(data: bytes | None) -> IndexEntry | None:
    try:
        return pack(Outline.of(read_message(unpack(data or b""))), b"").entry
    except (DamagedRow, InputError):
        return None


def originals(database: Database, ids: Sequence[int]) -> dict[int, bytes]:
    """Each message's bytes, still packed. Those of a lost row are empty."""
    query = (
        "SELECT message, CAST(zlib AS BLOB) FROM originals "
        "WHERE message IN (SELECT value FROM json_each(?))"
    )
    with database.reading() as db:
        return dict.fromkeys(ids, b"") | dict(db.execute(query, (json.dumps(ids),)).fetchall())


def input_files(database: Database, ids: Sequence[int]) -> dict[int, InputFile]:
    with database.reading() as db:
        rows = db.execute(
            "SELECT messages.id, name, sha256 FROM messages JOIN files ON file = files.id "
            "WHERE messages.id IN (SELECT value FROM json_each(?))",
            (json.dumps(ids),),
        )
        return {row[0]: InputFile(*row[1:]) for row in rows}


def newest_id(database: Database) -> int:
    """A message that is imported from now on has a greater id."""
    with database.reading() as db:
        return int(db.execute("SELECT coalesce(max(id), 0) FROM messages").fetchone()[0])
