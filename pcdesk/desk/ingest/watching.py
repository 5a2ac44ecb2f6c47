"""Watched folders: which files are new and completely written."""

import os
import time
from collections.abc import Collection, Iterable, Set
from contextlib import suppress
from pathlib import Path

from pcdesk.desk.ingest.ephemeris_pairs import renew_ephemeris_pairs
from pcdesk.desk.ingest.importing import Imported, import_paths
from pcdesk.engine.progress import Progress
from pcdesk.formats.elements.flight import NoEphemeris
from pcdesk.formats.files import list_files, walk
from pcdesk.formats.read import read_source
from pcdesk.store import problems
from pcdesk.store.database import Database
from pcdesk.store.problems import FileProblem, Signature

_TEMPORARY = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
_UNKNOWN = (-1, -1)  # the signature of a file that cannot be looked at
_ENDINGS = (b"\n", b"\r", b"\n\x00", b">", b"]", b"}")


class Watcher:
    """Polls, because network shares send no notice of a change.

    A file is read once it is the same in two polls. One that looks cut short is given
    `patience_s` to go on, since a CDM cut inside its last number would still be read. One that
    cannot be read at all stays among the problems, and is tried until it can be.
    """

    def __init__(self, database: Database, patience_s: float = 30.0) -> None:
        self._database = database
        self._patience_s = patience_s
        self._done: dict[str, Signature] | None = None
        self._waiting: dict[str, tuple[Signature, float]] = {}
        self._to_retry: dict[str, Signature] = {}
        self._told: set[FileProblem] = set()
        self.missing: list[str] = []  # watched folders that were not there at the last poll

    def poll(self, folders: Iterable[str], progress: Progress | None = None) -> Imported | None:
        """Import what is ready; None if nothing was."""
        if self._done is None:
            self._done = self._resume()
        there = {folder: Path(folder).is_dir() for folder in folders}
        self.missing = [folder for folder in there if not there[folder]]
        paths: list[Path] = []
        ready, waiting, now = {}, {}, time.monotonic()
        for path in list_files([Path(folder) for folder in there if there[folder]]):
            name, signature = _key(path), _signature(path)
            if signature is None or signature == self._done.get(name) or name.endswith(_TEMPORARY):
                continue
            if self._database.is_made_of(path):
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
        self._forget_folders(there, waiting.keys() | ready.keys())
        if not ready:
            return None
        imported = import_paths(self._database, paths, progress, named=False, in_processes=True)
        imported.uncompared = renew_ephemeris_pairs(self._database, imported.ephemerides)
        unread = {name: ready[name] for name in map(_key, imported.unread) if name in ready}
        done = {name: signature for name, signature in ready.items() if name not in unread}
        problems.mark_watched(self._database, done)
        self._done.update(done)
        self._waiting |= {name: (signature, now) for name, signature in unread.items()}
        retried = tuple(name for name in ready if self._to_retry.pop(name, None) == ready[name])
        self._to_retry |= unread
        return self._news(imported, retried)

    def _resume(self) -> dict[str, Signature]:
        """The files that are done with. Those that had a problem get another try at each start."""
        done = problems.watched_files(self._database)
        self._told = set(problems.listed(self._database))
        self._to_retry = {
            name: done.pop(name, _UNKNOWN) for name in problems.sources(self._database)
        }
        return done

    def _forget_folders(self, watched: Collection[str], pending: Set[str]) -> None:
        """A folder that could not be listed is no problem any more, once its files are seen."""
        for name in self._to_retry.keys() - pending:
            if any(map(Path(name).is_relative_to, watched)):
                with suppress(OSError), os.scandir(name), self._database.writing() as db:
                    problems.replace(db, {name: ()})
                    del self._to_retry[name]

    def _news(self, imported: Imported, retried: tuple[str, ...]) -> Imported | None:
        """A file that fails again in the same way raises no second alert."""
        imported.problems = [
            problem
            for problem in imported.problems
            if not (problem in self._told and problem.file.startswith(retried))
        ]
        self._told.update(imported.problems)
        brought = imported.added or imported.duplicates or imported.ephemerides or imported.problems
        return imported if brought or imported.files > len(retried) else None


def _key(path: Path) -> str:
    """The database takes only valid text, which a file's name need not be."""
    return str(path).encode(errors="backslashreplace").decode()


def _signature(path: Path) -> Signature | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    except OSError:
        return _UNKNOWN
    return status.st_size, status.st_mtime_ns


def _looks_whole(path: Path) -> bool:
    for source in walk([path]):
        if isinstance(source, Exception):
            return False
        if any(not isinstance(error, NoEphemeris) for error in read_source(source).errors):
            return False
        if source.name == str(path) and not source.data.rstrip(b" \t").endswith(_ENDINGS):
            return False
    return True
