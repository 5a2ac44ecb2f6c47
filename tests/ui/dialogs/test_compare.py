import pytest

from pcdesk.ui.dialogs.compare import CompareDialog
from tests.made import RED, ahead, small_disc_pc, write_oems


def test_a_folder_of_ephemerides_becomes_an_event(operator, tmp_path):
    write_oems(tmp_path / "oems", tca=ahead(20))
    window = operator.start(tmp_path / "oems")
    dialog = operator.dialog(CompareDialog)
    dialog.radius.setText("10")
    dialog.accept()
    operator.settle()
    assert window.selected.assessment.pc_result.pc == pytest.approx(
        small_disc_pc(RED), rel=0.02, abs=0
    )
    operator.menu("Methods")
    rate = window.selected.detail.curves.rate
    start, stop = window.tabs.figures["Collision rate"].canvas.zoom(500.0)
    assert stop - start < 0.5
    assert ((rate.t_s > start) & (rate.t_s < stop)).sum() > 15  # the pass has a shape
