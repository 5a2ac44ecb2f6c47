import pytest

from tests.bent import HBR_M, curved, slow
from tests.made import cdm, run, write
from tests.report.reading import text_of


@pytest.mark.parametrize(
    ("make", "notes"),
    [
        (curved, ["This is the effective plane", "curves rest on the effective plane"]),
        (slow, ["This is the collision rate", "each point is by its valid method", "own Pcs"]),
    ],
)
def test_the_pictures_say_what_they_rest_on(capsys, tmp_path, make, notes):
    folder, out = write(tmp_path / "in", cdm(both=make(), hbr_m=HBR_M)), tmp_path / "report.pdf"
    assert run(capsys, "report", folder, "--out", out)[0] == 0
    text = text_of(out)
    assert [note for note in notes if note not in text] == []
    assert "do not support" not in text
