"""Finds the files under the paths that a user gives, and opens archives."""

import gzip
import hashlib
import io
import os
import stat
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pcdesk.formats import limits
from pcdesk.formats.errors import InputError

PathLike = str | os.PathLike[str]

_LITTER = frozenset({"thumbs.db", "desktop.ini", "__macosx", "$recycle.bin", "lost+found"})
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_MARK = b"\x1f\x8b\x08"
# zipfile and gzip raise any of these for a damaged archive.
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_INCOMPLETE = "the archive is damaged or incomplete"
_TOO_LARGE = f"the file is larger than the limit of {limits.FILE_BYTES // 1024**3} GiB"
_EXPANDS = f"the archive expands more than the limit of {limits.ARCHIVE_RATIO} times"


@dataclass(frozen=True, slots=True)
class Source:
    name: str  # the path, or "a.zip/member"
    data: bytes
    sha256: str

    @classmethod
    def of(cls, name: str, data: bytes) -> "Source":
        return cls(name, data, hashlib.sha256(data).hexdigest())


def walk(paths: Iterable[PathLike] | PathLike) -> Iterator[Source | InputError]:
    """Every file under the paths and in their archives, one at a time, each folder sorted."""
    for path in _find(paths):
        try:
            if isinstance(path, InputError):
                yield path
            else:
                yield from unpack(_printable(path), read_bytes(path))
        except InputError as error:
            yield error


def unpack(name: str, data: bytes) -> Iterator[Source | InputError]:
    """The members of a zip or gzip archive; anything else as it is."""
    bytes_left = max(limits.ARCHIVE_FREE_BYTES, limits.ARCHIVE_RATIO * len(data))
    return _Unpacker(bytes_left).sources(name, data, 0)


def list_files(paths: Iterable[PathLike] | PathLike) -> list[Path]:
    """What `walk` would open or report on, without reading it. An archive counts as one."""
    return [Path(path.file if isinstance(path, InputError) else path) for path in _find(paths)]


def read_bytes(path: PathLike) -> bytes:
    """The contents of an ordinary file. Raises InputError."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):  # opening a pipe would wait for ever
            raise InputError(_printable(path), None, "this is not an ordinary file")
        if status.st_size > limits.FILE_BYTES:
            raise InputError(_printable(path), None, _TOO_LARGE)
        with open(path, "rb", buffering=0) as file:
            return file.readall()
    except (OSError, ValueError) as error:  # a null character in the path is a ValueError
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


def _unreadable(path: PathLike, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(_printable(path), None, "there is no such file or folder")
    reason = getattr(error, "strerror", None) or str(error)
    return InputError(_printable(path), None, f"it cannot be read: {reason.lower()}")


@dataclass(slots=True)
class _Unpacker:
    bytes_left: int  # how much may still come out of this file's archives

    def sources(self, name: str, data: bytes, depth: int) -> Iterator[Source | InputError]:
        try:
            if not data.startswith((*_ZIP_MARKS, _GZIP_MARK)):
                yield Source.of(name, data)
            elif depth >= limits.ARCHIVE_DEPTH:
                cause = f"archives are nested deeper than the limit of {limits.ARCHIVE_DEPTH}"
                raise InputError(name, None, cause)
            elif data.startswith(_GZIP_MARK):
                yield from self.sources(name, self._gunzip(name, data), depth + 1)
            else:
                yield from self._unzip(name, data, depth)
        except InputError as error:
            yield error

    def _gunzip(self, name: str, data: bytes) -> bytes:
        most = min(self.bytes_left, limits.FILE_BYTES)
        content = io.BytesIO()
        with _refusing_damage(name), gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while content.tell() <= most and (piece := file.read(1 << 20)):
                content.write(piece)
        self.bytes_left -= content.tell()
        if content.tell() > most:
            raise InputError(name, None, _EXPANDS if self.bytes_left < 0 else _TOO_LARGE)
        return content.getvalue()

    def _unzip(self, name: str, data: bytes, depth: int) -> Iterator[Source | InputError]:
        with _refusing_damage(name):
            archive = ZipFile(io.BytesIO(data))
        if {"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()):
            yield Source.of(name, data)  # an office document is a zip, but not one to unpack
            return
        members = sorted(filter(_is_wanted, archive.infolist()), key=attrgetter("filename"))
        self.bytes_left -= sum(member.file_size for member in members)
        if self.bytes_left < 0:
            raise InputError(name, None, _EXPANDS)
        for member in members:
            inner = f"{name}/{member.filename}"
            try:
                yield from self.sources(inner, _extract(archive, member, inner), depth + 1)
            except InputError as error:
                yield error


def _is_wanted(member: ZipInfo) -> bool:
    parts = [part for part in member.filename.split("/") if part not in (".", "..")]
    return not member.filename.endswith("/") and not any(map(_is_litter, parts))


def _extract(archive: ZipFile, member: ZipInfo, name: str) -> bytes:
    if member.file_size > limits.FILE_BYTES:
        raise InputError(name, None, _TOO_LARGE)
    if member.flag_bits & 1:  # the format's bit for "encrypted"
        raise InputError(name, None, "the archive is protected by a password: unpack it first")
    # zipfile puts no bound on what the other methods expand to.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError(name, None, "the archive's compression is not deflate: unpack it first")
    damaged = "this member of the archive is damaged"
    with _refusing_damage(name, damaged), archive.open(member) as file:
        return file.read(member.file_size + 1)


@contextmanager
def _refusing_damage(name: str, cause: str = _INCOMPLETE) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(name, None, f"{cause} ({error})") from None
