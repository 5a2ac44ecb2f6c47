"""The cache of results. A slot holds one result, valid while its key matches."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Mapping

from pcdesk.engine.orbit import iers
from pcdesk.engine.version import VERSION
from pcdesk.store.database import Database


def key_of(*inputs: object) -> str:
    """A digest of everything a result depends on, with the engine's version and IERS tables."""
    return hashlib.sha256(repr((VERSION, iers.tables().digest, inputs)).encode()).hexdigest()


def fetch(database: Database, keys: Mapping[str, str]) -> dict[str, str]:
    """The JSON in each slot whose key is still the given one."""
    query = (
        "SELECT slot, key, CAST(json AS BLOB) FROM results "
        "WHERE slot IN (SELECT value FROM json_each(?))"
    )
    with database.reading() as db:
        rows = db.execute(query, (json.dumps(list(keys)),))
        return {slot: data.decode() for slot, key, data in rows if _seal(keys[slot], data) == key}


def put(database: Database, rows: Iterable[tuple[str, str, str]]) -> None:
    """Each row is a slot, a key and JSON."""
    sealed = [(slot, _seal(key, text.encode()), text) for slot, key, text in rows]
    with database.writing() as db:
        db.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", sealed)


def _seal(key: str, data: bytes) -> str:
    """With a checksum in its key, a damaged result is computed again and never believed."""
    return f"{key}:{zlib.crc32(data):08x}"
