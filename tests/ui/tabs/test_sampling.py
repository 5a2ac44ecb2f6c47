import pytest

from tests.made import RED, cdm, small_disc_pc, write
from tests.report.reading import text_of


def test_a_sampled_pc_is_stored_and_reported(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm()))
    operator.menu("Verify by sampling")
    assert window.selected.detail.estimate.pc == pytest.approx(small_disc_pc(RED), rel=0.1, abs=0)
    assert all(window.tabs.figures[name].canvas for name in ("Convergence", "Colliding samples"))
    operator.quit()
    operator.start()
    operator.menu("Export PDF", tmp_path / "report.pdf")
    assert "Sampling agrees with the analytic" in text_of(tmp_path / "report.pdf")
