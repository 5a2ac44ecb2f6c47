"""What the operator has stored: settings, records on events, decisions and past reports.

An event is not a row, since regrouping may change it. A record (an override, a burn plan or a
sampled Pc, in the table `notes`) or a decision is stored under a pair of objects and a TCA.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pcdesk.store.database import Database, StoreError


class Anchored(NamedTuple):
    tca: float
    json: str


class PastReport(NamedTuple):
    id: int
    at: float
    title: str


def setting(database: Database, key: str) -> str | None:
    with database.reading() as db:
        row = db.execute("SELECT json FROM settings WHERE key = ?", (key,)).fetchone()
    return row[0] if row else None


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


def on_events(database: Database, kind: str, pair: str | None = None) -> dict[str, list[Anchored]]:
    """By pair, oldest first."""
    query = "SELECT pair, tca, json FROM notes WHERE kind = :kind"
    if pair is not None:
        query += " AND pair = :pair"
    with database.reading() as db:
        return _by_pair(db.execute(f"{query} ORDER BY id", {"kind": kind, "pair": pair}))


def append_decision(database: Database, pair: str, tca: float, json: str) -> None:
    with database.writing() as db:
        db.execute("INSERT INTO decisions (pair, tca, json) VALUES (?, ?, ?)", (pair, tca, json))


def decisions(database: Database) -> dict[str, list[Anchored]]:
    with database.reading() as db:
        return _by_pair(db.execute("SELECT pair, tca, json FROM decisions ORDER BY id"))


def keep_report(database: Database, at: float, title: str, pdf: bytes) -> None:
    with database.writing() as db:
        db.execute("INSERT INTO reports (at, title, pdf) VALUES (?, ?, ?)", (at, title, pdf))


def past_reports(database: Database) -> list[PastReport]:
    with database.reading() as db:
        rows = db.execute("SELECT id, at, title FROM reports ORDER BY id DESC")
        return [PastReport(*row) for row in rows]


def past_report(database: Database, report_id: int) -> bytes:
    with database.reading() as db:
        row = db.execute("SELECT pdf FROM reports WHERE id = ?", (report_id,)).fetchone()
    if row is None:
        raise StoreError(f"there is no report number {report_id}; `pcdesk log` lists them")
    return row[0]


def _by_pair(rows: Iterable[tuple[str, float, str]]) -> dict[str, list[Anchored]]:
    grouped = defaultdict(list)
    for pair, tca, json in rows:
        grouped[pair].append(Anchored(tca, json))
    return dict(grouped)
