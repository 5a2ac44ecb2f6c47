"""Finds the files under the paths that a user gives, and opens archives and e-mails."""

import errno
import gzip
import hashlib
import io
import os
import stat
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipExtFile, ZipFile, ZipInfo

from pcdesk.engine.caveat import Caveat
from pcdesk.formats import limits
from pcdesk.formats.errors import InputError, Refusal, Unreadable, quoted
from pcdesk.formats.recognise import ARCHIVE_MARKS, GZIP_MARK, recognise
from pcdesk.formats.text import decode_head
from pcdesk.formats.unsupported import holds_keywords, why_unsupported
from pcdesk.formats.unwrap import mail

PathLike = str | os.PathLike[str]
Stream = IO[bytes] | gzip.GzipFile

_LITTER = frozenset(
    {
        "thumbs.db",
        "desktop.ini",
        "__macosx",
        "$recycle.bin",
        "system volume information",
        "lost+found",
    }
)
_OFFICE_MARKS = frozenset({"[Content_Types].xml", "mimetype"})
_OFFICE_TEXTS = frozenset(
    {"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml", "word/document.xml", "content.xml"}
)
# zipfile and gzip raise any of these for a damaged archive.
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_INCOMPLETE = "the archive is damaged or incomplete"
_BAD_MEMBER = "this member of the archive is damaged"
_TOO_LARGE = f"the file is larger than the limit of {limits.FILE_BYTES // 1024**3} GiB"
_EXPANDS = f"the archive expands more than the limit of {limits.ARCHIVE_RATIO} times"
_NO_MEMORY = "there is not enough memory to read it"
_PIECE_BYTES = 1 << 20


@dataclass(frozen=True, slots=True)
class Source:
    name: str  # the path, or "a.zip/member"
    data: bytes  # of a file that no reader takes, only the beginning
    sha256: str
    caveats: tuple[Caveat, ...] = ()  # what was left out of the e-mail that it came in

    @classmethod
    def of(cls, name: str, data: bytes) -> "Source":
        return cls(name, data, hashlib.sha256(data).hexdigest())


def walk(paths: Iterable[PathLike] | PathLike) -> Iterator[Source | InputError]:
    """Every file under the paths and in their archives, one at a time, each folder sorted.

    Orbital data for which there is no reader comes as an error.
    """
    for path in _find(paths):
        if isinstance(path, InputError):
            yield path
            continue
        try:
            with _opened(path) as (file, size):
                yield from _Unpacker(size).sources(_printable(path), file, size)
        except InputError as error:
            yield error


def unpack(name: str, data: bytes) -> Iterator[Source | InputError]:
    """What `walk` would give for a file with these bytes."""
    return _Unpacker(len(data)).sources(name, io.BytesIO(data), len(data))


def list_files(paths: Iterable[PathLike] | PathLike) -> list[Path]:
    """What `walk` would open or report on, without reading it. An archive counts as one."""
    return list(map(Path, file_names(paths)))


def file_names(paths: Iterable[PathLike] | PathLike) -> Iterator[str]:
    """As `list_files`, for a million of them."""
    return (path.file if isinstance(path, InputError) else path for path in _find(paths))


def read_bytes(path: PathLike) -> bytes:
    """The contents of an ordinary file. Raises InputError."""
    with _opened(path) as (file, size):
        if size > limits.FILE_BYTES:
            raise InputError(_printable(path), None, _TOO_LARGE)
        return file.read()


def read_head(path: PathLike) -> bytes:
    """As much of an ordinary file as it takes to recognise it. Raises InputError."""
    with _opened(path) as (file, _):
        return file.read(limits.HEAD_BYTES)


@contextmanager
def _opened(path: PathLike) -> Iterator[tuple[IO[bytes], int]]:
    """The file and its size."""
    try:
        status = os.stat(path)
    except (OSError, ValueError) as error:  # a null character in the path is a ValueError
        raise _unreadable(path, error) from None
    if not stat.S_ISREG(status.st_mode):  # opening a pipe would wait for ever
        raise InputError(_printable(path), None, "this is not an ordinary file")
    try:
        with open(path, "rb") as file:
            yield file, status.st_size
    except OSError as error:
        raise _unreadable(path, error) from None


def _find(paths: Iterable[PathLike] | PathLike) -> Iterator[str | InputError]:
    visited: set[str] = set()
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        pending = [(os.fspath(path), os.path.isdir(path))]
        while pending:
            name, is_folder = pending.pop()
            if not is_folder:
                yield name
            elif (real := os.path.realpath(name)) not in visited:
                visited.add(real)
                try:
                    pending += sorted(_entries(name), reverse=True)
                except OSError as error:
                    yield _unreadable(name, error)


def _entries(folder: str) -> Iterator[tuple[str, bool]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            if not _is_litter(entry.name):
                yield entry.path, os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.endswith("~") or name.lower() in _LITTER


def _printable(path: PathLike) -> str:
    """A name whose bytes are not UTF-8 could be neither stored nor printed."""
    return os.fspath(path).encode(errors="replace").decode()


def _unreadable(path: PathLike, error: Exception) -> Unreadable:
    # The second is Windows' code for a name that no file can have, such as an unmatched pattern.
    if isinstance(error, FileNotFoundError) or getattr(error, "winerror", None) == 123:
        return Unreadable(_printable(path), None, "there is no such file or folder")
    reason = getattr(error, "strerror", None) or str(error)
    return Unreadable(_printable(path), None, f"it cannot be read: {reason.lower()}")


class _Unpacker:
    """Reads one file on the disk, and the archives in it."""

    def __init__(self, size: int) -> None:
        self._bytes_left = max(limits.ARCHIVE_FREE_BYTES, limits.ARCHIVE_RATIO * size)

    def sources(
        self, name: str, file: Stream, size: int = 0, depth: int = 0
    ) -> Iterator[Source | InputError]:
        """`size` is 0 where it is not known beforehand."""
        try:
            # Room for a whole head would cost more than reading a small file.
            head = self._take(name, file, min(size + 1, limits.HEAD_BYTES))
            if len(head) > size:
                head += self._take(name, file, limits.HEAD_BYTES - len(head))
            is_mail = mail.is_mail(head)
            if not is_mail and not head.startswith(ARCHIVE_MARKS):
                yield self._plain(name, head, file, size)
            elif depth >= limits.ARCHIVE_DEPTH:
                cause = f"archives are nested deeper than the limit of {limits.ARCHIVE_DEPTH}"
                raise InputError(name, None, cause)
            elif is_mail:
                yield from self._mail(name, self._whole(name, head, file, size), depth)
            elif depth == 0:
                yield from self._archive(name, head, file, depth)
            else:  # seeking in a packed stream would unpack it again each time
                with tempfile.SpooledTemporaryFile(16 * _PIECE_BYTES) as copy:
                    self._copy(name, head, file, copy)
                    yield from self._archive(name, head, copy, depth)
        except InputError as error:
            yield error

    def _plain(self, name: str, head: bytes, file: Stream, size: int) -> Source:
        _, syntax = recognise(name, decode_head(head))
        if syntax != "none":
            return Source.of(name, self._whole(name, head, file, size))
        if cause := why_unsupported(name, head):
            raise InputError(name, None, cause)
        return Source.of(name, head)

    def _whole(self, name: str, head: bytes, file: Stream, size: int) -> bytes:
        if size > limits.FILE_BYTES:
            raise InputError(name, None, _TOO_LARGE)
        if len(head) < limits.HEAD_BYTES:
            return head
        with io.BytesIO() as whole:
            try:
                self._copy(name, head, file, whole)
            except MemoryError:
                raise InputError(name, None, _NO_MEMORY) from None
            return whole.getvalue()

    def _mail(self, name: str, data: bytes, depth: int) -> Iterator[Source | InputError]:
        """The parts that hold orbital data, each with a note that names the others."""
        wanted: list[Source | InputError] = []
        left_out, names = [], set[str]()
        try:
            for part in mail.parts(data):
                if isinstance(part, Refusal):
                    wanted.append(part.in_file(name))
                elif part.name or part.data.strip():
                    inner = f"{name}/{mail.unused_name(part.name or mail.BODY_NAME, names)}"
                    for each in self.sources(inner, io.BytesIO(part.data), 0, depth + 1):
                        if isinstance(each, InputError) or _is_orbital(each):
                            wanted.append(each)
                        elif part.name:
                            left_out.append(quoted(each.name[len(name) + 1 :]))
                        else:
                            words = " ".join(decode_head(part.data).split())
                            left_out.append(f"its text ({quoted(words)})")
        except MemoryError:
            raise InputError(name, None, _NO_MEMORY) from None
        listed = ", ".join(["its headers", *list(dict.fromkeys(left_out))[:10]])
        note = Caveat("text-left-out", f"This came in an e-mail. Left out of that were: {listed}.")
        for each in wanted:
            yield replace(each, caveats=(*each.caveats, note)) if isinstance(each, Source) else each
        if not wanted:
            yield Source.of(name, data[: limits.HEAD_BYTES])

    def _archive(
        self, name: str, head: bytes, file: Stream, depth: int
    ) -> Iterator[Source | InputError]:
        file.seek(0)
        if head.startswith(GZIP_MARK):
            with gzip.GzipFile(fileobj=file, mode="rb") as content:
                yield from self.sources(name, content, depth=depth + 1)
            return
        with _refusing_damage(name):
            archive = ZipFile(file)
        if _OFFICE_MARKS.intersection(archive.namelist()):  # a zip, but not one to unpack
            self._check_document(name, archive)
            yield Source.of(name, head)
            return
        for member in sorted(filter(_is_wanted, archive.infolist()), key=attrgetter("filename")):
            inner = f"{name}/{member.filename}"
            if self._bytes_left < 0:
                raise InputError(name, None, _EXPANDS)
            try:
                with _open_member(archive, member, inner) as extracted:
                    yield from self.sources(inner, extracted, member.file_size, depth + 1)
            except InputError as error:
                yield error

    def _check_document(self, name: str, archive: ZipFile) -> None:
        for part in _OFFICE_TEXTS.intersection(archive.namelist()):
            with _open_member(archive, archive.getinfo(part), name) as file:
                if holds_keywords(decode_head(self._take(name, file, limits.HEAD_BYTES))):
                    cause = "this office document holds orbital data: save it as CSV or plain text"
                    raise InputError(name, None, cause)

    def _copy(self, name: str, head: bytes, file: Stream, copy: IO[bytes]) -> None:
        copy.write(head)
        while piece := self._take(name, file, _PIECE_BYTES):
            if copy.tell() + len(piece) > limits.FILE_BYTES:
                raise InputError(name, None, _TOO_LARGE)
            copy.write(piece)

    def _take(self, name: str, file: Stream, count: int) -> bytes:
        with _refusing_damage(name, _BAD_MEMBER if isinstance(file, ZipExtFile) else _INCOMPLETE):
            data = file.read(count)
        self._bytes_left -= len(data)
        if self._bytes_left < 0:
            raise InputError(name, None, _EXPANDS)
        return data


def _is_orbital(source: Source) -> bool:
    return recognise(source.name, decode_head(source.data))[0] != "unknown"


def _is_wanted(member: ZipInfo) -> bool:
    parts = [part for part in member.filename.split("/") if part not in (".", "..")]
    return not member.filename.endswith("/") and not any(map(_is_litter, parts))


def _open_member(archive: ZipFile, member: ZipInfo, name: str) -> IO[bytes]:
    if member.flag_bits & 1:  # the format's bit for "encrypted"
        raise InputError(name, None, "the archive is protected by a password: unpack it first")
    # zipfile puts no bound on what the other methods expand to.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError(name, None, "the archive's compression is not deflate: unpack it first")
    with _refusing_damage(name, _BAD_MEMBER):
        return archive.open(member)


@contextmanager
def _refusing_damage(name: str, cause: str = _INCOMPLETE) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        # zipfile hides the system's errors behind its own. A bad offset in an archive is EINVAL.
        for fault in (error, error.__context__):
            if isinstance(fault, OSError) and fault.errno not in (None, errno.EINVAL):
                raise _unreadable(name, fault) from None
        raise InputError(name, None, f"{cause} ({error})") from None
