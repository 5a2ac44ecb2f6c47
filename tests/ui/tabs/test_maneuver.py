from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import SettingsDialog
from tests.formats.standards import CONTACT, fields
from tests.made import ahead, cdm, write
from tests.report.test_names import UNDRAWABLE


def test_export_in_a_frame_and_for_tracss(operator, tmp_path):
    text = cdm(tca=ahead(3), before_h=5, first={"OBJECT_NAME": UNDRAWABLE})
    window = operator.start(write(tmp_path / "in", text))
    assert operator.column("Satellite") == ["100"]
    operator.menu("Settings of the satellite")
    dialog = operator.dialog(SatelliteDialog)
    dialog.form.editors["mass_kg"].setText("42")
    dialog.accept()
    operator.settle()
    operator.menu("Plan a burn")
    assert "100 × SAT 200" in operator.text("Burn")
    panel = window.tabs.panels["Burn"]
    panel.ask_to_export("ocm", tracss=True)
    assert "needs your originator, phone" in panel.error.text()
    operator.menu("Settings")
    dialog = operator.dialog(SettingsDialog)
    for name in CONTACT:
        dialog.forms["contact"].editors[name].setText(f"our {name}")
    dialog.accept()
    operator.settle()
    panel.frames.actions()[2].trigger()
    for kind, wanted in (
        ("opm", {("REF_FRAME", "ITRF"), ("MASS", "42.0")}),
        ("ocm", {("TRAJ_REF_FRAME", "EME2000"), ("OWNER", "our owner")}),
    ):
        operator.answer(tmp_path / f"burn.{kind}")
        panel.ask_to_export(kind, tracss=kind == "ocm")
        operator.settle()
        assert wanted <= set(fields((tmp_path / f"burn.{kind}").read_text()))
