from PySide6.QtWidgets import QMessageBox

from pcdesk.ui.dialogs.burn_export import RECIPIENTS, BurnExportDialog
from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import SettingsDialog
from tests.formats.standards import CONTACT, fields
from tests.made import ahead, cdm, write
from tests.report.test_names import UNDRAWABLE


def export(operator, recipient):
    operator.press("Export…")
    dialog = operator.dialog(BurnExportDialog)
    dialog.frames.setCurrentText("ITRF")
    dialog.recipient.setCurrentText(next(name for name in RECIPIENTS if recipient in name))
    dialog.accept()
    operator.settle()
    return dialog


def test_export_in_a_frame_and_for_tracss(operator, tmp_path):
    text = cdm(tca=ahead(3), before_h=5, first={"OBJECT_NAME": UNDRAWABLE})
    operator.start(write(tmp_path / "in", text))
    assert operator.column("Satellite") == ["100"]
    operator.menu("Settings of the satellite")
    dialog = operator.dialog(SatelliteDialog)
    dialog.form.editors["mass_kg"].setText("42")
    dialog.accept()
    operator.settle()
    operator.menu("Plan a burn")
    assert "100 × SAT 200" in operator.text("Burn")
    assert "needs your originator, phone" in export(operator, "TraCSS").error.text()
    operator.dialog(BurnExportDialog).reject()
    operator.menu("Settings")
    dialog = operator.dialog(SettingsDialog)
    for name in CONTACT:
        dialog.forms["contact"].editors[name].setText(f"our {name}")
    dialog.accept()
    operator.settle()
    for recipient, wanted in (
        ("Flight dynamics", {("REF_FRAME", "ITRF"), ("MASS", "42.0")}),
        ("TraCSS", {("TRAJ_REF_FRAME", "EME2000"), ("OWNER", "our owner")}),
    ):
        operator.answer(tmp_path / recipient)
        export(operator, recipient)
        assert wanted <= set(fields((tmp_path / recipient).read_text()))
        operator.dialog(QMessageBox).accept()
