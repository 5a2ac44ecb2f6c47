import pytest

from pcdesk.cli.main import main
from pcdesk.plots import axes, margins
from tests.made import RED, ahead, cdm, write


@pytest.mark.parametrize(
    ("owner", "name"), [(axes.PlainAxis, "tickStrings"), (margins._Margin, "_place")]
)
def test_no_report_is_written_with_a_part_of_a_plot_missing(tmp_path, monkeypatch, owner, name):
    folder = write(tmp_path / "in", cdm(RED, tca=ahead(20), before_h=21))
    monkeypatch.setattr(owner, name, lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        main(["report", str(folder), "--out", str(tmp_path / "report.pdf")])
    assert not (tmp_path / "report.pdf").exists()
