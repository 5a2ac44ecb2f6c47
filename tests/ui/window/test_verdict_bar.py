from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.window.verdict_bar import VerdictBar
from tests.made import ahead, cdm, write


def test_the_hint_leads_to_the_consequence(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(tca=ahead(20))))
    operator.click_row(0)
    line = window.findChild(VerdictBar).consequence
    for whose, kg in (("satellite", "2000"), ("other object", "1000")):
        assert line.text().endswith(f"Event ▸ Settings of the {whose}.")
        operator.menu(next(name for name in window.menus.actions if f"of the {whose}" in name))
        dialog = operator.dialog(SatelliteDialog)
        operator.type(dialog.form.editors["mass_kg"], kg, enter=False)
        dialog.accept()
        operator.settle()
    assert line.text().startswith("A collision would be catastrophic, with about 6,800 fragments")
