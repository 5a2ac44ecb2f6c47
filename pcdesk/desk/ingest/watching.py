"""Watched folders: which files are new and completely written."""

import time
from collections.abc import Iterable
from pathlib import Path

from pcdesk.desk.ingest.ephemeris_pairs import renew_ephemeris_pairs
from pcdesk.desk.ingest.importing import Imported, import_paths
from pcdesk.engine.progress import Progress
from pcdesk.formats.files import list_files, walk
from pcdesk.formats.read import read_source
from pcdesk.store import problems
from pcdesk.store.database import Database
from pcdesk.store.problems import Signature

_TEMPORARY = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
_ENDINGS = (b"\n", b"\r", b"\n\x00", b">", b"]", b"}")


class Watcher:
    """Polls, because network shares send no notice of a change.

    A file is read once it is the same in two polls. One that looks cut short is given
    `patience_s` to go on, since a CDM cut inside its last number would still be read.
    """

    def __init__(self, database: Database, patience_s: float = 30.0) -> None:
        self._database = database
        self._patience_s = patience_s
        self._done: dict[str, Signature] | None = None
        self._waiting: dict[str, tuple[Signature, float]] = {}
        self.missing: list[str] = []  # watched folders that were not there at the last poll

    def poll(self, folders: Iterable[str], progress: Progress | None = None) -> Imported | None:
        """Import what is ready; None if nothing was."""
        if self._done is None:
            self._done = problems.watched_files(self._database)
        there = {folder: Path(folder).is_dir() for folder in folders}
        self.missing = [folder for folder in there if not there[folder]]
        paths: list[Path] = []
        ready, waiting, now = {}, {}, time.monotonic()
        for path in list_files([Path(folder) for folder in there if there[folder]]):
            name, signature = _key(path), _signature(path)
            if signature is None or signature == self._done.get(name) or name.endswith(_TEMPORARY):
                continue
            before, since = self._waiting.get(name, (None, now))
            if before != signature:
                waiting[name] = (signature, now)
            elif now - since >= self._patience_s or _looks_whole(path):
                ready[name] = signature
                paths.append(path)
            else:
                waiting[name] = (signature, since)
        self._waiting = waiting
        if not ready:
            return None
        imported = import_paths(self._database, paths, progress, named=False)
        imported.uncompared = renew_ephemeris_pairs(self._database, imported.ephemerides)
        problems.mark_watched(self._database, ready)
        self._done.update(ready)
        return imported


def _key(path: Path) -> str:
    """The database takes only valid text, which a file's name need not be."""
    return str(path).encode(errors="backslashreplace").decode()


def _signature(path: Path) -> Signature | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _looks_whole(path: Path) -> bool:
    for source in walk([path]):
        if isinstance(source, Exception) or read_source(source).errors:
            return False
        if source.name == str(path) and not source.data.rstrip(b" \t").endswith(_ENDINGS):
            return False
    return True
