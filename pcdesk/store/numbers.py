"""A row of numbers for each message, so that an event's history is weighed without parsing it.

The originals stay the truth. A row that is missing or damaged, or was made from another message, by
another version or with other IERS tables, fails its checksum, and is made again from its original.
"""

import json
import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit import iers
from pcdesk.engine.version import VERSION
from pcdesk.formats.message import MessageNumbers, ObjectNumbers, Radius
from pcdesk.store.database import Database

# For each object: its state, its drag error and the six rows of its covariance.
_BODIES = (2, 8, 6)
_SEAL_BYTES, _BODY_BYTES = 4, 2 * 8 * 6 * 8
_encode = json.JSONEncoder(separators=(",", ":")).encode


def pack(message: MessageNumbers, digest: str) -> bytes:
    floats, known = np.zeros(_BODIES, "<f8"), []
    if (both := message.conjunction) is not None:
        for rows, body in zip(floats, (both.primary, both.secondary), strict=True):
            rows[0] = body.state
            if body.drag_error is not None:
                rows[1] = body.drag_error
            if body.cov is not None:
                rows[2:] = body.cov
            known.append((body.drag_error is not None, body.cov is not None))
    objects = [
        (each.designator, each.name, _of_radius(each.radius), each.orbit_key)
        for each in (message.primary, message.secondary)
    ]
    header = message.originator, message.created, message.tca, message.pc_reported
    rest = _encode((*header, _of_radius(message.combined_radius), objects, known))
    data = floats.tobytes() + rest.encode()
    return _seal(data, digest) + data


def unpack(row: bytes, digest: str) -> MessageNumbers[ObjectNumbers] | None:
    """None unless the row is sound, up to date, and of the message with this digest."""
    seal, data = row[:_SEAL_BYTES], row[_SEAL_BYTES:]
    if len(data) <= _BODY_BYTES or seal != _seal(data, digest):
        return None
    originator, created, tca, pc, radius, objects, known = json.loads(data[_BODY_BYTES:].decode())
    floats = np.ndarray(_BODIES, "<f8", bytearray(data[:_BODY_BYTES]))
    bodies = [
        Body(
            state=floats[n, 0],
            drag_error=floats[n, 1] if has_drag else None,
            cov=floats[n, 2:] if has_cov else None,
        )
        for n, (has_drag, has_cov) in enumerate(known)
    ]
    primary, secondary = (
        ObjectNumbers(designator=designator, name=name, radius=_radius(own), orbit_key=key)
        for designator, name, own, key in objects
    )
    return MessageNumbers(
        originator=originator,
        created=created,
        tca=tca,
        primary=primary,
        secondary=secondary,
        conjunction=Conjunction(tca=tca, primary=bodies[0], secondary=bodies[1]) if known else None,
        combined_radius=_radius(radius),
        pc_reported=pc,
    )


def fetch(database: Database, ids: Sequence[int]) -> dict[int, bytes]:
    query = (
        "SELECT message, CAST(data AS BLOB) FROM numbers "
        "WHERE message IN (SELECT value FROM json_each(?))"
    )
    with database.reading() as db:
        return dict(db.execute(query, (json.dumps(ids),)).fetchall())


def put(database: Database, rows: Mapping[int, bytes]) -> None:
    with database.writing() as db:
        db.executemany("REPLACE INTO numbers VALUES (?, ?)", rows.items())


def _seal(data: bytes, digest: str) -> bytes:
    start = zlib.crc32(f"{VERSION} {iers.tables().digest} {digest}".encode())
    return zlib.crc32(data, start).to_bytes(_SEAL_BYTES)


def _of_radius(radius: Radius | None) -> object:
    if radius is None:
        return None
    caveats = [(c.code, c.text, c.doubt, c.pc_bound) for c in radius.caveats]
    return radius.metres, radius.source, caveats


def _radius(stored: Any) -> Radius | None:
    return None if stored is None else _radius_of(*stored[:2], *map(tuple, stored[2]))


@lru_cache(maxsize=64)  # the messages of an event repeat them
def _radius_of(metres: float, source: str, *caveats: Any) -> Radius:
    return Radius(metres=metres, source=source, caveats=tuple(Caveat(*each) for each in caveats))
