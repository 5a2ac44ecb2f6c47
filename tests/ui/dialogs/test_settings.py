import pytest

from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import SettingsDialog
from tests.made import YELLOW, ahead, cdm, write


def test_settings_of_a_satellite_and_of_the_desk(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(YELLOW, tca=ahead(20), before_h=30)))
    operator.menu("Settings of the satellite")
    dialog = operator.dialog(SatelliteDialog)
    dialog.form.editors["red"].setText("2")
    dialog.accept()
    assert "between 0 and 1" in dialog.error.text()
    dialog.form.editors["red"].setText("1e-6")
    dialog.add_blackout()
    dialog.accept()
    operator.settle()
    assert operator.column("Action") == ["▲ Manoeuvre"]
    assert len(window.session.settings.of("100").blackouts) == 1
    operator.menu("Settings")
    dialog = operator.dialog(SettingsDialog)
    dialog.forms["evidence"].editors["cuts"].setText("1")
    dialog.accept()
    operator.settle()
    assert window.selected.assessment.evidence_series.evidence.element_count == 32
    operator.menu("Plan a burn")
    operator.menu("Settings of the satellite")
    dialog = operator.dialog(SatelliteDialog)
    dialog.stop.show_time(ahead(10))
    dialog.add_blackout()
    dialog.accept()
    operator.settle()
    assert window.selected.detail.burn_study.space.best.start > ahead(9.9)  # mapped again at once
    operator.menu("Timeline")
    operator.until(lambda: "SAT 100" in window.event_list.fleet.table.browser.toPlainText())


def test_a_bug_in_a_dialog_is_not_shown_as_the_operators_mistake(operator, monkeypatch):
    operator.start()
    operator.menu("Settings")
    dialog = operator.dialog(SettingsDialog)
    monkeypatch.setattr(dialog, "apply", lambda: int("a bug"))
    with pytest.raises(ValueError, match="a bug"):
        dialog.accept()
    assert dialog.error.text() == ""
