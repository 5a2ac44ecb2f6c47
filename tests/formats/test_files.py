import gzip
import hashlib
import io
import os
import pickle
import zipfile

import pytest

from pcdesk.formats import limits
from pcdesk.formats.errors import InputError
from pcdesk.formats.files import list_files, unpack, walk


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_folders_and_archives_are_walked_in_order_without_litter(tmp_path):
    inner = zipped({"deep.cdm": b"4"})
    archive = zipped({"z.zip": inner, "m/a.cdm": b"3", "__MACOSX/m/._a.cdm": b"", "m/": b""})
    files = {"b/x.cdm": b"2", "a.cdm": b"1", "c.dat": archive, "d.gz": gzip.compress(b"5")}
    for name, data in (files | {".git/config": b"", "Thumbs.db": b""}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    sources = list(walk([tmp_path]))
    assert b"".join(source.data for source in sources) == b"12345"
    assert sources[3].name == f"{tmp_path / 'c.dat'}/z.zip/deep.cdm"
    assert sources[0].sha256 == hashlib.sha256(b"1").hexdigest()
    assert list_files([tmp_path]) == sorted(tmp_path / name for name in files)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs pipes and symbolic links")
def test_odd_entries_are_reported_and_the_rest_goes_on(tmp_path):
    (tmp_path / "again").symlink_to(tmp_path)
    (tmp_path / "itself").symlink_to(tmp_path / "itself")
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "real").write_bytes(b"1")
    loop, pipe, real, missing = walk([tmp_path, tmp_path / "missing"])
    assert "cannot be read" in loop.cause
    assert "not an ordinary file" in pipe.cause
    assert real.data == b"1"
    assert str(missing) == f"{tmp_path / 'missing'}: there is no such file or folder"


def test_a_damaged_member_does_not_lose_the_others():
    data = bytearray(zipped({"a": b"first" * 20, "b": b"second"}))
    data[33] ^= 0xFF
    bad, good = unpack("x.zip", bytes(data))
    assert (bad.file, good.data) == ("x.zip/a", b"second")
    assert "incomplete" in next(unpack("x.zip", bytes(data[:50]))).cause


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    (tmp_path / "long").write_bytes(b"CCSDS_CDM_VERS = 1.0")
    assert "larger than the limit" in next(walk([tmp_path])).cause


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data})])
def test_archives_are_limited_in_expansion_and_depth(pack, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_FREE_BYTES", 10_000)
    assert "expands" in next(unpack("a", pack(b"CCSDS_CDM_VERS = 1.0" + bytes(5_000_000)))).cause
    assert "nested" in next(unpack("a", pack(pack(pack(pack(b"1")))))).cause


def test_an_error_survives_pickling():
    assert str(pickle.loads(pickle.dumps(InputError("a.cdm", 3, "why")))) == "a.cdm:3: why"
