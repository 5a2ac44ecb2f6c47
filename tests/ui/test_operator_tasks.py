import pytest

from pcdesk.ui.dialogs.overrides import RadiusDialog
from tests.report.reading import text_of


def test_open_select_enter_a_radius_export_and_reopen(operator, folder, tmp_path):
    window = operator.start()
    assert "Open a folder" in window.welcome.text.text()
    assert window.welcome.isVisible()
    operator.menu("Open folder", folder)
    assert operator.column("Other object") == ["SAT 202", "SAT 201", "SAT 200"]
    assert operator.column("Action") == ["Past (manoeuvre)", "Past (monitor)", "Past (monitor)"]
    operator.click_row(1)
    operator.menu("Enter the radius")
    operator.type(operator.dialog(RadiusDialog).radius, "12")
    operator.menu("Data")
    assert "12 m, from: user" in operator.text("Caveats and numbers")
    verdict = f"{window.verdict.headline.text()} {window.verdict.reason.text()}"
    operator.menu("Export PDF", tmp_path / "report.pdf")
    assert verdict in text_of(tmp_path / "report.pdf")
    window.workspace.setSizes([150, 500])
    sizes = window.workspace.sizes()

    operator.quit()
    window = operator.start()
    assert window.session.settings.recent_folders == (str(folder),)
    assert f"{window.verdict.headline.text()} {window.verdict.reason.text()}" == verdict
    assert window.tabs.current == "Data"
    assert window.workspace.sizes() == pytest.approx(sizes, abs=3)
