"""Opens the database that a command names. Importing this loads no engine."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pcdesk.cli.output import tell
from pcdesk.desk.policy.settings import Settings, stored_settings
from pcdesk.store.database import DamagedRow, Database, default_path, is_first_start, was_used


@contextmanager
def existing_database(path: Path | None) -> Iterator[Database]:
    """A mistyped name, or a file that is lost or emptied, must not read as a quiet desk."""
    if path is None and is_first_start(default_path()):
        tell(f"warning: there is no database at {default_path()} yet. `pcdesk import` makes one.")
        with Database.temporary() as database:
            yield database
        return
    with closing(Database(path or default_path(), create=False)) as database:
        yield database


def database_to_fill(path: Path) -> Database:
    """Opens the database, or makes it. Where one may have been lost, that is said."""
    lost = path.stat().st_size == 0 if path.exists() else was_used(path)
    database = Database(path)
    if lost:
        tell(f"warning: {path} was missing or empty, so a new database was begun")
    return database


def settings_of(path: Path | None) -> Settings:
    """A command on files goes by the defaults, unless a database is named."""
    if path is None:
        return Settings()
    if not path.exists():
        tell(f"warning: {path}: there is no such database, so the default settings are used")
        return Settings()
    with existing_database(path) as database:
        settings = stored_settings(database)
    if settings is None:
        raise DamagedRow(f"{path}: its settings are damaged. Restore a backup, or leave out --db.")
    return settings
