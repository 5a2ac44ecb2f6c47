"""What has been written since a program last looked, by itself or by any other."""

from pcdesk.store.database import Database
from pcdesk.store.record_formats import BURN_PAIR

Mark = tuple[int, ...]
_TABLES = ("messages", "notes", "decisions")


def mark(database: Database) -> Mark:
    newest = ", ".join(f"(SELECT coalesce(max(id), 0) FROM {table})" for table in _TABLES)
    with database.reading() as db:
        return db.execute(f"SELECT {newest}").fetchone()


def since(database: Database, before: Mark) -> tuple[Mark, set[str] | None]:
    """The present mark, and the pairs of objects that have something new.

    None stands for all of them: a burn has changed, or another program has restored a backup.
    """
    now = mark(database)
    if any(new < old for new, old in zip(now, before, strict=True)):
        return now, None
    pairs: set[str] = set()
    with database.reading() as db:
        for table, last_id in zip(_TABLES, before, strict=True):
            rows = db.execute(f"SELECT DISTINCT pair FROM {table} WHERE id > ?", (last_id,))
            pairs.update(pair for (pair,) in rows)
    return now, None if BURN_PAIR in pairs else pairs
