from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

from pcdesk.desk.policy.actions import Remedy
from pcdesk.ui.dialogs.compare import CompareDialog
from pcdesk.ui.dialogs.overrides import RadiusDialog, SeriesDialog
from tests.made import FAR, RED, ahead, cdm, without_covariance, write, write_oems


@pytest.fixture
def jumped(operator, tmp_path):
    tca = ahead(20)
    texts = [cdm(RED + hours, tca=tca, before_h=hours) for hours in (50, 42, 34)]
    window = operator.start(write(tmp_path / "in", *texts, cdm(FAR, tca=tca, before_h=26)))
    assert operator.column("Why") == ["An earlier message was red"]
    return window


def test_leaving_out_messages_is_logged_and_reversible(operator, jumped):
    operator.press(Remedy.LEAVE_OUT)
    operator.sign("They confirm a burn")
    assert operator.column("Action") == ["● No action"]
    assert jumped.selected.assessment.event.decisions[-1].reason == "They confirm a burn"
    assert [each.left_out for each in jumped.selected.detail.contents.messages] == [1, 1, 1, 0]
    operator.menu("Bring back the messages that were left out")
    operator.sign()
    assert operator.column("Action") == ["◆ Review"]


def test_a_burn_clears_every_message(operator, jumped):
    operator.menu("Take the next step")
    effects = jumped.selected.outcome.effects
    assert sum(effect.pc_before > 1e-4 for effect in effects) == 3
    assert max(effect.pc_after for effect in effects) <= 1e-6


def test_an_assumed_radius_is_entered(operator, tmp_path):
    operator.start(write(tmp_path / "in", cdm(150, tca=ahead(20), hbr_m=None)))
    assert operator.column("Why") == ["The radius is assumed"]
    operator.press(Remedy.ENTER_RADIUS)
    operator.type(operator.dialog(RadiusDialog).radius, "3")
    assert operator.column("Action") == ["■ Monitor"]


def test_a_request_goes_to_the_clipboard(operator, tmp_path):
    blind = replace(without_covariance(RED, "secondary"), tca=ahead(20))
    operator.start(write(tmp_path / "in", cdm(both=blind, tca=blind.tca)))
    operator.press(Remedy.REQUEST_TRACKING)
    assert "SAT 100 (100) and SAT 200 (200)" in QApplication.clipboard().text()


def test_a_series_is_chosen(operator, tmp_path):
    tca = ahead(20)
    stale = cdm(RED, tca=tca, before_h=60, first={"EPHEMERIS_NAME": "own"})
    window = operator.start(write(tmp_path / "in", stale, cdm(FAR, tca=tca)))
    operator.press(Remedy.CHOOSE_SERIES)
    dialog = operator.dialog(SeriesDialog)
    dialog.list.setCurrentRow(1)
    dialog.accept()
    operator.settle()
    assert window.verdict.headline.text().startswith("▲ Manoeuvre")


def test_a_new_comparison_is_selected_and_can_be_removed(operator, tmp_path):
    window = operator.start(write(tmp_path / "in", cdm(tca=ahead(20), pair=("1", "2"))))
    write_oems(tmp_path / "oems")
    operator.menu("Open folder", tmp_path / "oems")
    operator.dialog(CompareDialog).accept()
    operator.settle()
    assert window.selected.assessment.event.ephemerides
    operator.menu("Remove this comparison")
    operator.click(next(b for b in operator.dialog(QMessageBox).buttons() if b.text() == "Remove"))
    assert len(window.session.assessed.all()) == 1
