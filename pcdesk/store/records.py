"""What the operator has stored: settings, records on events, decisions and past reports.

An event is not a row, since regrouping may change it. A record (an override, a burn plan or a
sampled Pc, in the table `notes`) or a decision is stored under a pair of objects and a TCA.
"""

from collections import defaultdict
from collections.abc import Iterable
from json import dumps
from typing import NamedTuple

from pcdesk.store.database import DamagedRow, Database, StoreError
from pcdesk.store.record_formats import BURN_PAIR, POLICY_PAIR

_ANCHORED = "pair, CASE typeof(tca) WHEN 'real' THEN tca END, CAST(json AS BLOB)"
_AMONG = "pair IN (SELECT value FROM json_each(:pairs))"


class Anchored(NamedTuple):
    tca: float | None  # None if it is damaged
    json: bytes  # not yet decoded, since a damaged row need not be text


class PastReport(NamedTuple):
    id: int
    at: float
    title: str


def setting(database: Database, key: str) -> str | None:
    with database.reading() as db:
        query = "SELECT CAST(json AS BLOB) FROM settings WHERE key = ?"
        row = db.execute(query, (key,)).fetchone()
    try:
        return row[0].decode() if row else None
    except UnicodeDecodeError:
        raise DamagedRow(f"the stored {key} are unreadable. Restore a backup.") from None


def put_setting(database: Database, key: str, json: str) -> None:
    with database.writing() as db:
        db.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (key, json))


def put_on_events(database: Database, kind: str, rows: Iterable[tuple[str, float, str]]) -> None:
    """Each row is a pair, a TCA and JSON."""
    with database.writing() as db:
        db.executemany(
            "INSERT OR REPLACE INTO notes (pair, tca, json, kind) VALUES (?, ?, ?, ?)",
            ((*row, kind) for row in rows),
        )


def on_events(database: Database, kind: str, *pairs: str) -> dict[str, list[Anchored]]:
    """By pair, oldest first: those under some pairs, or else all."""
    query = f"SELECT {_ANCHORED} FROM notes WHERE kind = :kind {f'AND {_AMONG}' * bool(pairs)}"
    with database.reading() as db:
        return _by_pair(db.execute(f"{query} ORDER BY id", {"kind": kind, "pairs": dumps(pairs)}))


def append_decisions(database: Database, *rows: tuple[str, float, str]) -> None:
    """Each row is a pair, a TCA and JSON. They are stored all together, or not at all."""
    with database.writing() as db:
        db.executemany("INSERT INTO decisions (pair, tca, json) VALUES (?, ?, ?)", rows)


def decisions(database: Database, *pairs: str) -> dict[str, list[Anchored]]:
    """The entries under some pairs, or else those on all events."""
    query = f"SELECT {_ANCHORED} FROM decisions WHERE {'' if pairs else 'NOT'} {_AMONG} ORDER BY id"
    with database.reading() as db:
        return _by_pair(db.execute(query, {"pairs": dumps(pairs or (POLICY_PAIR, BURN_PAIR))}))


def keep_report(database: Database, at: float, title: str, pdf: bytes) -> None:
    with database.writing() as db:
        db.execute("INSERT INTO reports (at, title, pdf) VALUES (?, ?, ?)", (at, title, pdf))


def past_reports(database: Database) -> list[PastReport]:
    with database.reading() as db:
        rows = db.execute("SELECT id, at, title FROM reports ORDER BY id DESC")
        return [PastReport(*row) for row in rows]


def past_report(database: Database, report_id: int) -> bytes:
    with database.reading() as db:
        # As text, since the number may be too large for SQLite's integers.
        row = db.execute("SELECT pdf FROM reports WHERE id = ?", (str(report_id),)).fetchone()
    if row is None:
        raise StoreError(f"there is no report number {report_id}; `pcdesk log` lists them")
    return row[0]


def _by_pair(rows: Iterable[tuple[str, float | None, bytes]]) -> dict[str, list[Anchored]]:
    grouped = defaultdict(list)
    for pair, tca, json in rows:
        grouped[pair].append(Anchored(tca, json))
    return dict(grouped)
