from pathlib import Path

import pytest

from pcdesk.ui.dialogs.screen import ScreenDialog
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.launch import fill_with_demo
from pcdesk.ui.tabs.burn_options import BurnOptions
from tests.made import write_oems
from tests.report.reading import text_of


def test_a_folder_is_screened_and_its_close_pair_becomes_an_event(operator, tmp_path):
    write_oems(tmp_path / "in")
    operator.start()
    operator.menu("Screen a satellite", tmp_path / "in")
    dialog = operator.dialog(ScreenDialog)
    operator.press("Add a folder…")
    operator.type(dialog.satellite, "999")
    assert "999 is neither" in dialog.error.text()
    operator.type(dialog.satellite, "100")
    assert dialog.summary.text().startswith("1 close approach of SAT 100 within 5 km")
    operator.press("&Make events")
    assert operator.column("Other object") == ["SAT 200"]


def options_of_the_demos_red(operator, tmp_path):
    window = operator.start()
    fill_with_demo(window, tmp_path)
    operator.until(lambda: window.session.settings.catalogue)
    operator.click_row(operator.column("Other object").index("SIM-DEB 91001"))
    operator.menu("Plan a burn")
    return window.findChild(BurnOptions).table


def test_one_of_the_demos_options_runs_into_something(operator, tmp_path):
    table = options_of_the_demos_red(operator, tmp_path)
    rows = {row.text(0): row for row in map(table.topLevelItem, range(table.topLevelItemCount()))}
    assert rows["Cheapest"].text(5).endswith("no closer pass found")
    assert "⚠ 1 closer pass" in rows["Last chance"].text(5)
    table.setCurrentItem(rows["Last chance"])
    operator.settle()
    operator.press("Adopt…")
    assert "SIM-DEB 93000" in operator.dialog(SignedStepDialog).text.text()
    operator.sign()
    operator.menu("Export the sheet alone", tmp_path / "sheet.pdf")
    text = text_of(tmp_path / "sheet.pdf")
    assert "SIM-DEB 93000" in text
    assert "does not replace the provider's screening" in text


def test_the_options_are_prescreened_again_when_the_catalogue_changes(operator, tmp_path):
    table = options_of_the_demos_red(operator, tmp_path)
    Path(operator.window.session.settings.catalogue[0]).write_text("")
    table.setCurrentItem(table.topLevelItem(2))
    operator.settle()
    assert "not pre-screened" in table.topLevelItem(0).text(5)


@pytest.mark.parametrize("while_open", [False, True])
def test_an_all_clear_from_a_replaced_catalogue_cannot_be_signed(operator, tmp_path, while_open):
    table = options_of_the_demos_red(operator, tmp_path)
    catalogue = Path(operator.window.session.settings.catalogue[0])
    whole = catalogue.read_text()
    catalogue.write_text("".join(line for line in whole.splitlines(True) if "93000" not in line))
    table.setCurrentItem(table.topLevelItem(2))
    operator.settle()
    assert table.currentItem().text(0) == "Last chance"
    assert table.currentItem().text(5).endswith("no closer pass found")

    if not while_open:
        catalogue.write_text(whole)
    operator.press("Adopt…")
    dialog = operator.dialog(SignedStepDialog)
    assert ("none was found" in dialog.text.text()) == while_open
    if while_open:
        catalogue.write_text(whole)
        operator.sign()
    assert "not been pre-screened yet" in dialog.text.text()
    operator.sign()
    assert "SIM-DEB 93000" in dialog.text.text()
    assert "pre-screening has changed" in dialog.error.text()
    assert operator.window.selected.assessment.event.burn is None
    operator.sign()
    assert operator.window.selected.assessment.event.burn is not None
