from pathlib import PurePosixPath, PureWindowsPath

import pytest

from pcdesk.engine.errors import UserFacingError
from pcdesk.formats.file_names import check_name, proposed_name


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("100-200-20270301T120000", "100-200-20270301T120000.pdf"),
        ("pl / bel: how sure?", "pl-bel-how-sure.pdf"),
        ('a\\b|c<d>"e*\x07', "a-b-c-d-e.pdf"),
        ("AUX.1-200", "_AUX.1-200.pdf"),
        ("com1", "_com1.pdf"),
        ("CONSAT", "CONSAT.pdf"),
        ("..", "file.pdf"),
        ("a" + "風" * 100, "a" + "風" * 39 + ".pdf"),
    ],
    ids=range(8),
)
def test_a_proposed_name_suits_every_system(stem, name):
    assert proposed_name(stem, ".pdf") == name


def test_a_name_that_windows_forbids_is_refused_there_alone():
    for allowed in (r"C:\a\b.pdf", r"C:b.pdf", r"\\server\share\b.pdf", r"\\?\C:\b.pdf", "b.pdf"):
        check_name(PureWindowsPath(allowed))
    for name in ("backup-12:00.sqlite", ":memory:", "why?/b.pdf"):
        check_name(PurePosixPath(name))
        with pytest.raises(UserFacingError, match="Windows does not allow"):
            check_name(PureWindowsPath(name))
