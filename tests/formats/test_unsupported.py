"""Foreign files are told by their first bytes, and orbital data is never taken for one."""

import gzip
import tracemalloc
import zipfile
from email.message import EmailMessage

import pytest

from pcdesk.formats import limits
from pcdesk.formats.files import unpack, walk
from pcdesk.formats.read import read_source, sniff
from pcdesk.formats.unsupported import why_unsupported
from tests.formats.test_files import zipped
from tests.made import cdm, run, write

VIDEO = b"\0\0\0\x18ftypmp42"
STATES = "".join(f"{60 * i}.0 7000.{i} 10.0 20.0 0.01 7.5 0.2\n" for i in range(4))
TLE = (
    "1 99999U 24001A   24070.50000000  .00000100  00000-0  10000-4 0  9990\n"
    "2 99999  98.0000 100.0000 0001000  90.0000 270.0000 14.50000000    10\n"
)


def mail(name, data):
    message = EmailMessage()
    message.set_content("See the attachment.")
    message.add_attachment(data, maintype="application", subtype="octet-stream", filename=name)
    return message.as_bytes()


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.txt", "CCSDS_TDM_VERS = 2.0\nMETA_START\n", "CCSDS TDM (tracking data message)"),
        ("a.xml", '<ndm><rdm id="CCSDS_RDM_VERS" version="1.0">', "CCSDS RDM"),
        ("a.msg", b"\xd0\xcf\x11\xe0\xa1\xb1", "Outlook"),
        ("a.dat", "stk.v.12.0\nBEGIN Attitude\n", "STK"),
        ("a.dat", "#dP2024  3 10  0  0  0.00000000\n", "SP3"),
        ("a.csv", STATES.replace(" ", ","), "positions and velocities"),
        ("a.txt", "".join(f"| {line}\n" for line in cdm().splitlines()), "quoted"),
        ("a.html", f"<html><pre>{cdm()}</pre></html>", "layout"),
        ("a.docx", zipped({"mimetype": "", "word/document.xml": cdm()}), "office document"),
        ("a.cdm.xz", b"\xfd7zXZ\0", "unpack it"),
    ],
    ids=lambda value: str(value)[:8],
)
def test_orbital_data_that_cannot_be_read_is_an_error(tmp_path, capsys, name, data, cause):
    folder = write(tmp_path / "in", cdm())
    (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    status, out, err = run(capsys, "import", folder)
    assert (status, "1 new message" in out) == (1, True)
    assert err.startswith(f"error: {folder / name}: ")
    assert cause in err


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (TLE[:60], "TLE"),
        (TLE[70:], "TLE"),
        ("CCSDS_OCM_VERS\n", "CCSDS OCM"),
        ('"MEAN_MOTION": 14.5, "ECC', "OMM"),
        ("BEGIN Ephemeris\n", "STK"),
    ],
)
def test_a_damaged_file_of_a_format_that_is_read_is_called_damaged(text, name):
    cause = why_unsupported("a.txt", text.encode())
    assert name in cause
    assert "damaged" in cause


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("notes.txt", b"The TCA: 12:00, and MISS_DISTANCE = 20 m. Call the flight director."),
        ("README.md", b"A file begins:\n\n    CCSDS_CDM_VERS = 1.0\n    TCA = 2024\n    CN_N = 1"),
        ("prices.csv", b"7000.0,1.0,2.0,3000.0,4.0,5.0\n" * 9),
        ("lunch.eml", mail("menu.pdf", b"%PDF-1.4")),
    ],
)
def test_other_files_are_skipped(name, data):
    [source] = unpack(name, data)
    assert sniff(source) == "unknown"


def kinds_and_peak_bytes(path):
    tracemalloc.start()
    try:
        kinds = [read_source(source).kind for source in walk([path])]
        return kinds, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_foreign_file_of_any_size_is_not_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10**8)
    with (write(tmp_path, cdm()) / "launch.mp4").open("wb") as file:
        file.write(VIDEO)
        file.truncate(3 * 10**8)
    kinds, peak = kinds_and_peak_bytes(tmp_path)
    assert kinds == ["cdm", "unknown"]
    assert peak < 5e6


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_nor_is_one_in_an_archive(tmp_path, monkeypatch, method):
    monkeypatch.setattr(limits, "ARCHIVE_FREE_BYTES", 10**6)
    video = VIDEO + bytes(2 * 10**7)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", method) as archive:
        archive.writestr("a.cdm", cdm())
        archive.writestr("launch.mp4", video)
    (tmp_path / "b.mp4.gz").write_bytes(gzip.compress(video))
    kinds, peak = kinds_and_peak_bytes(tmp_path)
    assert kinds == ["cdm", "unknown", "unknown"]
    assert peak < 5e6


@pytest.mark.parametrize("shift", range(3))
def test_a_long_file_is_read_whole_wherever_its_head_cuts_a_character(shift):
    text = "\ufeff" + cdm() + " " * shift + f"COMMENT {'軌' * 10**5}\n" + cdm(30)
    [source] = unpack("long", text.encode())
    assert len(read_source(source).messages) == 2
