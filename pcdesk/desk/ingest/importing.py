"""Files into the database. Reading a file again is harmless."""

import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pcdesk.desk.policy.texts import counted
from pcdesk.engine.progress import Progress
from pcdesk.formats.elements.flight import SeveralObjects
from pcdesk.formats.errors import InputError, Unreadable
from pcdesk.formats.files import Source, list_files, walk
from pcdesk.formats.message import Message
from pcdesk.formats.read import Contents, iter_messages, read_source, sniff
from pcdesk.store import ephemerides, messages, problems
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.store.messages import InputFile, Packed
from pcdesk.store.problems import FileProblem

# Short transactions, so that a kill loses little and another program gets its turn to write.
COMMIT_EVERY_S = 0.5
_STREAM_FROM_BYTES = 2**19  # the messages of a longer file are never all in memory
_STORED_KINDS = ("cdm", "oem", "elements")
_OTHER_KINDS = {
    "cdm": "holds conjunction messages, which this command does not use",
    "oem": "is an ephemeris; `pcdesk eph` compares two of them",
    "elements": "holds element sets (TLE or OMM); `pcdesk eph` compares an orbit with them",
    "opm": "is an orbit parameter message; `pcdesk sample` takes two of them",
    "aem": "is an attitude file; choose it with a shape when you compare ephemerides",
    "kelvins": "is a Kelvins challenge table; `pcdesk evaluate` reads it",
}


@dataclass(slots=True)
class Imported:
    files: int = 0
    added: int = 0
    duplicates: int = 0
    ephemerides: list[StoredEphemeris] = field(default_factory=list)
    uncompared: int = 0  # ephemerides from a watched folder that update no comparison
    problems: list[FileProblem] = field(default_factory=list)
    unread: set[Path] = field(default_factory=set)  # the system withheld these; a retry may work

    @property
    def failed(self) -> int:
        return len({problem.file for problem in self.problems if not problem.skipped})

    def summary(self) -> str:
        parts = [counted(self.added, "new message")]
        if self.duplicates:
            parts.append(f"{self.duplicates:,} already stored")
        if self.ephemerides:
            parts.append(counted(len(self.ephemerides), "ephemeris", "ephemerides"))
        if self.failed:
            parts.append(f"{counted(self.failed, 'file')} with errors")
        return f"Read {counted(self.files, 'file')}: {', '.join(parts)}."


@dataclass(slots=True)
class _Read:
    """A file on disk, or a part of a long one, read but not yet stored."""

    messages: list[tuple[InputFile, Packed]] = field(default_factory=list)
    ephemerides: list[tuple[StoredEphemeris, bytes]] = field(default_factory=list)
    finished: tuple[Path, list[FileProblem]] | None = None  # set on a file's last part
    unread: bool = False


def _problems_in(
    source: Source, contents: Contents, *, named: bool, takes: Collection[str]
) -> Iterator[FileProblem]:
    """A file of another kind is an error if the user named it, and is skipped in a folder."""
    skipped = contents.kind not in takes and not named
    if contents.kind in takes or contents.kind == "unknown":
        for error in contents.errors:
            if isinstance(error, SeveralObjects):
                yield FileProblem(source.name, None, error.cause, True)
            else:
                yield FileProblem.of(error, skipped)
    else:
        yield FileProblem(source.name, None, _OTHER_KINDS[contents.kind], skipped)


def messages_in(paths: Iterable[Path]) -> Iterator[tuple[str, Message] | FileProblem]:
    """Each message under the paths with its file's name, and what could not be read."""
    for path in paths:
        for source in walk([path]):
            if isinstance(source, InputError):
                yield FileProblem.of(source)
                continue
            contents, named = read_source(source), source.name == str(path)
            yield from ((source.name, message) for message in contents.messages)
            yield from _problems_in(source, contents, named=named, takes=("cdm",))


def import_paths(
    database: Database,
    paths: Sequence[Path],
    progress: Progress | None = None,
    *,
    named: bool = True,
) -> Imported:
    """Store every message and ephemeris under the paths. What is counted is on the disk."""
    progress = progress or Progress()
    progress.report("Looking for files")
    paths = [path.absolute() for path in paths]
    files, given = list_files(paths), set(paths) if named else set()
    files = [file for file in files if file in given or not database.is_made_of(file)]
    imported = Imported()
    batch: list[_Read] = []
    committed = time.monotonic()
    try:
        for count, path in enumerate(files):
            for read in _read(path, path in given):
                batch.append(read)
                progress.report("Reading files", count, len(files))
                if time.monotonic() - committed > COMMIT_EVERY_S:
                    batch, full = [], batch
                    _store(database, full, imported)
                    committed = time.monotonic()
    finally:
        _store(database, batch, imported)
    return imported


def _read(path: Path, named: bool) -> Iterator[_Read]:
    file_problems: list[FileProblem] = []
    unread = False
    for source in walk([path]):
        if isinstance(source, InputError):
            unread = unread or isinstance(source, Unreadable)
            file_problems.append(FileProblem.of(source))
            continue
        file = InputFile(source.name, source.sha256)
        if len(source.data) > _STREAM_FROM_BYTES and sniff(source) == "cdm":
            for item in iter_messages(source):
                if isinstance(item, InputError):
                    file_problems.append(FileProblem.of(item))
                else:
                    yield _Read([(file, messages.pack(item, item.raw))])
            continue
        contents = read_source(source)
        itself = named and source.name == str(path)
        file_problems += _problems_in(source, contents, named=itself, takes=_STORED_KINDS)
        # A file of one message is kept byte for byte; one of several, each message's own text.
        alone = len(contents.messages) == 1 and not contents.errors
        packed = (
            messages.pack(each, source.data if alone else each.raw) for each in contents.messages
        )
        read = _Read([(file, message) for message in packed])
        if contents.ephemeris is not None:
            read.ephemerides.append(ephemerides.pack(source, contents.ephemeris))
        yield read
    yield _Read(finished=(path, file_problems), unread=unread)


def _store(database: Database, batch: Sequence[_Read], imported: Imported) -> None:
    if not batch:
        return
    with database.writing() as db:
        for read in batch:
            for file, packed in read.messages:
                if messages.add(db, file, packed):
                    imported.added += 1
                else:
                    imported.duplicates += 1
            for row, data in read.ephemerides:
                ephemerides.add(db, row, data)
                imported.ephemerides.append(row)
            if read.finished is not None:
                path, file_problems = read.finished
                problems.replace(db, str(path), file_problems)
                imported.problems += file_problems
                imported.files += 1
                if read.unread:
                    imported.unread.add(path)
