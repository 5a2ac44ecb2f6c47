"""Strict JSON, and writing a file so that it appears whole and destroys nothing."""

import errno
import json
import math
import os
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from pcdesk.engine.errors import UserFacingError
from pcdesk.formats.file_names import check_name
from pcdesk.formats.files import list_files, read_head
from pcdesk.formats.recognise import ARCHIVE_MARKS, Kind, is_database, recognise
from pcdesk.formats.text import decode_head
from pcdesk.formats.unsupported import why_unsupported

DATABASE_LOGS = ("-wal", "-shm", "-journal")  # SQLite adds these endings to a database's name
_HELD_OPEN = (5, 32)  # Windows' codes for "access is denied" and "used by another process"
_RENAME_WAITS_S = (0.02, 0.1, 0.3, 0.6, 1.0)


class ProtectedFile(UserFacingError):
    """Writing the file would destroy something."""

    def __init__(self, path: Path, what: str) -> None:
        super().__init__(f"{path} {what}, so nothing was written. Choose another name.")


def strict_json(value: object) -> str:
    """JSON in which a number that is not finite becomes null."""
    return json.dumps(_finite(value), indent=2, allow_nan=False)


def _finite(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def check_target(
    path: Path,
    *,
    inputs: Iterable[Path] = (),
    databases: Collection[Path] = (),
    kind: Kind | None = None,
) -> None:
    """Refuse to write over a database or an input. Call this before any long work.

    `databases` are kept even while they are missing or beyond recognition. In a folder among the
    `inputs`, an earlier export may be replaced: a file of this `kind`, or one that is not read.
    """
    check_name(path)
    if is_database_log(path, databases):
        raise ProtectedFile(path, "is a part of a database")
    if any(same_file(path, database) for database in databases) or _is_database(path):
        raise ProtectedFile(path, "is a database")
    if blocking := next((parent for parent in path.parents if parent.is_file()), None):
        raise ProtectedFile(path, f"lies inside the file {blocking}")
    if not path.is_file():
        return
    for given in inputs:
        among = any(same_file(path, file) for file in list_files([given]))
        if among and (not given.is_dir() or holds_data(path, other_than=kind)):
            raise ProtectedFile(path, "is one of the files that are being read")


def holds_data(path: Path, other_than: Kind | None = None) -> bool:
    """Whether the file is an archive, or orbital data whether readable or not."""
    head = read_head(path)
    kind, _ = recognise(path.name, decode_head(head))
    if kind != "unknown":
        return bool(head) and kind != other_than
    return head.startswith(ARCHIVE_MARKS) or why_unsupported(path.name, head) is not None


def is_database_log(path: Path, databases: Iterable[Path] = ()) -> bool:
    """Whether SQLite keeps this name for a database's log, which need not be there just now."""
    real = _real_name(path)
    owners = [Path(real.removesuffix(ending)) for ending in DATABASE_LOGS if real.endswith(ending)]
    logs = (Path(os.path.realpath(each) + ending) for each in databases for ending in DATABASE_LOGS)
    return any(same_file(path, log) for log in logs) or any(map(_is_database, owners))


def same_file(first: Path, second: Path) -> bool:
    with suppress(OSError):
        one, other = first.stat(), second.stat()
        if one.st_ino and other.st_ino:  # some network drives give every file the number 0
            return os.path.samestat(one, other)
    return _real_name(first) == _real_name(second)


def _real_name(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _is_database(path: Path) -> bool:
    # One in use is known by its log. To open and close it would drop SQLite's locks on it.
    if os.path.exists(f"{os.path.realpath(path)}-wal"):
        return True
    return path.is_file() and is_database(read_head(path))


def write_file(path: Path, data: bytes) -> None:
    """The file appears whole, or what was there stays. It never replaces a database."""
    check_target(path)
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(data)
        return
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        rename(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if partial.exists():
            partial.unlink()


def rename(file: Path, target: Path) -> None:
    """Windows neither renames nor replaces an open file. A virus scanner soon lets go of it."""
    for wait_s in (0.0, *_RENAME_WAITS_S):
        time.sleep(wait_s)
        try:
            file.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _HELD_OPEN:
                raise
    cause = "it is open in another program, or is read-only. Close it there, and try again"
    raise PermissionError(errno.EACCES, cause, str(target if target.exists() else file))
