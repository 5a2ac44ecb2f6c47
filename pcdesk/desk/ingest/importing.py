"""Files into the database. Reading a file again is harmless."""

import os
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from pcdesk.desk.parallel.processes import processes
from pcdesk.desk.policy.texts import counted
from pcdesk.engine.progress import Progress, Runner, batches, right_of_way, run_serially
from pcdesk.formats.cdm.batch import outlines
from pcdesk.formats.elements.flight import SeveralObjects
from pcdesk.formats.errors import InputError, Unreadable
from pcdesk.formats.files import Source, file_names, walk
from pcdesk.formats.message import Message, Outline
from pcdesk.formats.read import Contents, iter_messages, read_source, sniff
from pcdesk.store import ephemerides, messages, problems
from pcdesk.store.database import Database
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.store.messages import InputFile, Packed
from pcdesk.store.problems import FileProblem

# Short transactions, so that a kill loses little and another program gets its turn to write.
COMMIT_EVERY_S = 0.5
FILES_PER_TASK = 50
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


@dataclass
class _File:
    path: str
    named: bool  # by the user, and not only found in a folder
    problems: list[FileProblem] = field(default_factory=list)
    unread: bool = False  # the system withheld it


@dataclass(slots=True)
class _Read:
    """Some files on disk, or a part of a long one, read but not yet stored."""

    messages: list[tuple[InputFile, Packed]] = field(default_factory=list)
    ephemerides: list[tuple[StoredEphemeris, bytes]] = field(default_factory=list)
    finished: list[_File] = field(default_factory=list)  # the files that end here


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
    in_processes: bool = False,
) -> Imported:
    """Store every message and ephemeris under the paths. What is counted is on the disk.

    With `in_processes`, many small files are shared out among worker processes.
    """
    progress = progress or Progress()
    progress.report("Looking for files")
    paths = [path.absolute() for path in paths]
    given = frozenset(map(str, paths) if named else ())
    names = [name for name in file_names(paths) if name in given or not database.is_made_of(name)]
    imported = Imported()
    batch: list[_Read] = []
    committed, count = time.monotonic(), 0
    try:
        with processes(run_serially) if in_processes else nullcontext(run_serially) as runner:
            for read in _read_all((_File(name, name in given) for name in names), runner):
                batch.append(read)
                count += len(read.finished)
                progress.report("Reading files", count, len(names))
                if time.monotonic() - committed > COMMIT_EVERY_S:
                    batch, full = [], batch
                    _store(database, full, imported)
                    committed = time.monotonic()
    finally:
        _store(database, batch, imported)
    return imported


def _read_all(files: Iterable[_File], runner: Runner) -> Iterator[_Read]:
    """A long file or an archive is read here, a part at a time."""
    for is_long, run in groupby(files, key=_is_long):
        if is_long:
            yield from (read for file in run for read in _read_long(file))
        else:
            yield from runner(_read_some, batches(run, FILES_PER_TASK))


def _is_long(file: _File) -> bool:
    try:
        is_archive = file.path.lower().endswith((".zip", ".gz"))
        return is_archive or os.path.getsize(file.path) > _STREAM_FROM_BYTES
    except (OSError, ValueError):  # reading it will say what is wrong
        return False


def _read_some(files: list[_File]) -> _Read:
    read = _Read(finished=files)
    sources = [(file, source) for file in files for source in walk([file.path])]
    ordinary = outlines([each.data if isinstance(each, Source) else b"" for _, each in sources])
    for place, (file, source) in enumerate(sources):
        if place in ordinary and isinstance(source, Source):
            name = InputFile(source.name, source.sha256)
            read.messages.append((name, messages.pack(ordinary[place], source.data)))
        else:
            read.messages += _messages_of(source, file, read)
    return read


def _read_long(file: _File) -> Iterator[_Read]:
    for source in walk([file.path]):
        rest = _Read()
        yield from (_Read([message]) for message in _messages_of(source, file, rest))
        yield rest
    yield _Read(finished=[file])


def _messages_of(
    source: Source | InputError, file: _File, rest: _Read
) -> Iterator[tuple[InputFile, Packed]]:
    """Problems go to `file`, and an ephemeris to `rest`."""
    right_of_way.give()
    if isinstance(source, InputError):
        file.unread = file.unread or isinstance(source, Unreadable)
        file.problems.append(FileProblem.of(source))
        return
    name = InputFile(source.name, source.sha256)
    if len(source.data) > _STREAM_FROM_BYTES and sniff(source) == "cdm":
        for item in iter_messages(source):
            if isinstance(item, InputError):
                file.problems.append(FileProblem.of(item))
            else:
                yield name, messages.pack(Outline.of(item), item.raw)
        return
    contents, itself = read_source(source), file.named and source.name == file.path
    file.problems += _problems_in(source, contents, named=itself, takes=_STORED_KINDS)
    # A file of one message is kept byte for byte; one of several, each message's own text.
    alone = len(contents.messages) == 1 and not contents.errors
    for message in contents.messages:
        yield name, messages.pack(Outline.of(message), source.data if alone else message.raw)
    if contents.ephemeris is not None:
        rest.ephemerides.append(ephemerides.pack(source, contents.ephemeris))


def _store(database: Database, batch: Sequence[_Read], imported: Imported) -> None:
    if not batch:
        return
    with database.writing() as db:
        arrived = [message for read in batch for message in read.messages]
        added = messages.add(db, arrived)
        imported.added += added
        imported.duplicates += len(arrived) - added
        problems.replace(db, {done.path: done.problems for read in batch for done in read.finished})
        for read in batch:
            for row, data in read.ephemerides:
                ephemerides.add(db, row, data)
                imported.ephemerides.append(row)
            for done in read.finished:
                imported.problems += done.problems
                imported.files += 1
                if done.unread:
                    imported.unread.add(Path(done.path))
