import errno
import os
import pkgutil
import sys
import zipfile

import pytest

from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.ingest.watching import Watcher
from pcdesk.store import messages, problems
from tests.made import cdm, write


def test_a_bad_file_is_listed_until_it_is_mended_and_the_rest_goes_on(database, tmp_path):
    folder = write(tmp_path / "in", cdm().replace("X_DOT", "X_DIT", 1), cdm(30))
    (folder / "notes.txt").write_text("Call the flight director.")
    imported = import_paths(database, [folder])
    assert (imported.files, imported.added, imported.failed) == (3, 1, 1)
    bad, skipped = problems.listed(database)
    assert (bad.file, "X_DOT" in bad.cause, bad.line > 0) == (str(folder / "000.cdm"), True, True)
    assert skipped.skipped
    (folder / "000.cdm").write_text(cdm())
    imported = import_paths(database, [folder])
    assert (imported.added, imported.duplicates) == (1, 1)
    assert problems.listed(database) == [skipped]


def test_a_file_is_kept_byte_for_byte(database, tmp_path):
    original = cdm().replace("\n", "\r\n").encode("utf-16")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("deep/one", original)
    import_paths(database, [tmp_path / "a.zip"])
    assert messages.unpack(messages.originals(database, [1])[1]) == original


def test_a_long_file_of_many_messages(database, tmp_path):
    texts = [cdm(pair=("100", str(200 + i))) for i in range(150)]
    texts[70] = texts[70].replace("CR_R", "CR_X", 1)
    imported = import_paths(database, [write(tmp_path / "in", "".join(texts))])
    assert (imported.added, len(imported.problems)) == (149, 1)


def test_a_watched_file_is_waited_for_until_it_is_whole(database, tmp_path):
    folder, text = tmp_path / "in", cdm()
    watcher = Watcher(database)
    assert watcher.poll([str(folder)]) is None
    assert watcher.missing == [str(folder)]
    write(folder, text[: len(text) // 2])
    assert [watcher.poll([str(folder)]) for _ in range(3)] == [None] * 3
    (folder / "000.cdm").write_text(text)
    assert watcher.poll([str(folder)]) is None
    assert watcher.poll([str(folder)]).added == 1
    assert problems.listed(database) == []
    again = Watcher(database)  # after a restart, it is not read again
    assert [again.poll([str(folder)]) for _ in range(2)] == [None] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_watched_file_whose_name_is_not_text(database, tmp_path):
    folder, watcher = write(tmp_path / "in"), Watcher(database)
    (folder / os.fsdecode(b"caf\xe9.cdm")).write_text(cdm())
    polls = [watcher.poll([str(folder)]) for _ in range(4)]
    assert [poll and poll.added for poll in polls] == [None, 1, None, None]


def test_a_watched_file_that_stays_broken_is_reported(database, tmp_path):
    folders, watcher = [str(write(tmp_path / "in", cdm()[:900]))], Watcher(database, patience_s=0)
    watcher.poll(folders)
    assert watcher.poll(folders).failed == 1


@pytest.mark.parametrize(
    ("target", "name"),
    [("builtins.open", "000.cdm"), ("os.stat", "000.cdm"), ("os.scandir", "sub")],
)
def test_a_watched_file_that_cannot_be_read_stays_listed_until_it_is(
    database, tmp_path, monkeypatch, target, name
):
    folders = [str(write(tmp_path / "in" / "sub", cdm()).parent)]
    real = pkgutil.resolve_name(target)

    def locked(path, *more, **options):
        if str(path).endswith(name):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *more, **options)

    with monkeypatch.context() as patch:
        patch.setattr(target, locked)
        watcher = Watcher(database, patience_s=0)
        polls = [watcher.poll(folders) for _ in range(4)]
        assert [poll and poll.failed for poll in polls] == [None, 1, None, None]
        problems.clear(database)
        watcher.poll(folders)
        watcher = Watcher(database, patience_s=0)  # a restart
        assert not any(poll.added for _ in range(3) if (poll := watcher.poll(folders)))
        assert "permission denied" in problems.listed(database)[0].cause
    assert sum(poll.added for _ in range(3) if (poll := watcher.poll(folders))) == 1
    assert problems.listed(database) == []


def test_a_watched_folder_may_hold_the_database(database, tmp_path):
    watcher = Watcher(database, patience_s=0)
    assert [watcher.poll([str(tmp_path)]) for _ in range(3)] == [None] * 3
