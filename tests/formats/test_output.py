import errno
import os
from pathlib import Path

import pytest

from pcdesk.formats import output
from pcdesk.formats.output import same_file, write_file


@pytest.fixture
def held_open(monkeypatch):
    """Makes so many renames fail, as they do on Windows while a program has the file open."""
    refusals, replace = [], Path.replace

    def refuse_or_replace(file, target):
        if refusals:
            raise refusals.pop()
        return replace(file, target)

    error = PermissionError(errno.EACCES, "Access is denied")
    error.winerror = 5
    monkeypatch.setattr(Path, "replace", refuse_or_replace)
    monkeypatch.setattr(output, "_RENAME_WAITS_S", (0.0, 0.0))
    return lambda count: refusals.extend([error] * count)


def test_a_file_that_is_held_for_a_moment_is_written(tmp_path, held_open):
    held_open(2)
    write_file(tmp_path / "a.csv", b"new")
    assert (tmp_path / "a.csv").read_bytes() == b"new"


def test_a_file_that_stays_open_is_named_and_kept(tmp_path, held_open):
    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    if os.name != "nt":
        held_open(3)
    with path.open("rb"), pytest.raises(OSError, match="open in another program") as raised:
        write_file(path, b"new")
    assert raised.value.filename == str(path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_files_on_a_drive_that_does_not_number_them_are_told_apart(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Path, "stat", lambda _: os.stat_result([0] * 10))
        found = [same_file(tmp_path / "a", tmp_path / name) for name in "ab"]
    assert found == [True, False]
