"""Strict JSON, and writing a file so that it appears whole and destroys nothing."""

import json
import math
import os
from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np

from pcdesk.engine.errors import UserFacingError
from pcdesk.formats.files import list_files, read_head
from pcdesk.formats.recognise import ARCHIVE_MARKS, Kind, is_database, recognise
from pcdesk.formats.text import decode_head
from pcdesk.formats.unsupported import why_unsupported

DATABASE_LOGS = ("-wal", "-shm", "-journal")  # SQLite adds these endings to a database's name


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
    real = os.path.realpath(path)
    owners = [Path(real.removesuffix(ending)) for ending in DATABASE_LOGS if real.endswith(ending)]
    logs = (Path(os.path.realpath(each) + ending) for each in databases for ending in DATABASE_LOGS)
    return any(same_file(path, log) for log in logs) or any(map(_is_database, owners))


def same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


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
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if partial.exists():
            partial.unlink()
