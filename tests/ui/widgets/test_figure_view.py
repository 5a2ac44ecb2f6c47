import pytest
from PySide6.QtGui import QImage


def test_time_axes_move_together_and_a_plot_is_saved(operator, folder, tmp_path):
    window = operator.start(folder)
    operator.menu("Encounter")
    rate, instant = (window.tabs.figures[name] for name in ("Collision rate", "Instantaneous Pc"))
    box = rate.canvas.timed[0]
    box.setXRange(-0.01, 0.02, padding=0)
    box.sigRangeChangedManually.emit([True, False])
    assert instant.canvas.timed[0].viewRange()[0] == pytest.approx([-0.01, 0.02])
    assert "distance 20 m" in rate.canvas.readout(0.0, 0.0)
    for name in ("rate.png", "rate.svg"):
        operator.answer(tmp_path / name)
        rate.ask_to_save()
    operator.settle()
    assert QImage(str(tmp_path / "rate.png")).width() >= 1400
    assert "Rate (1/s)" in (tmp_path / "rate.svg").read_text(encoding="utf-8")


def test_the_zoom_outlasts_a_new_threshold_and_is_reset_from_the_menu(operator, folder):
    window = operator.start(folder)
    operator.menu("Encounter")
    rate = window.tabs.figures["Collision rate"]
    rate.show_span(-0.01, 0.02)
    window.session.try_settings(red=2e-4)
    operator.settle()
    assert rate.canvas.timed[0].viewRange()[0] == pytest.approx([-0.01, 0.02])
    next(action for action in rate.actions() if action.text() == "Reset the zoom").trigger()
    assert rate.canvas.timed[0].viewRange()[0] != pytest.approx([-0.01, 0.02])
