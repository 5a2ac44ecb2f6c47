from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from pcdesk.desk.assess.results import ObjectName
from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.ui.dialogs.satellite import SatelliteDialog
from pcdesk.ui.dialogs.settings import SettingsDialog, ThrusterDialog
from pcdesk.ui.widgets.forms import Form

SATELLITE = ObjectName(designator="100", name="SAT 100")


@pytest.fixture
def session(operator):
    return operator.start().session


@pytest.fixture
def opened(operator, session):
    def opened(kind):
        more = [SATELLITE] if kind is SatelliteDialog else []
        dialog = kind(operator.window, session, *more)
        dialog.show()
        dialog.activateWindow()
        operator.qtbot.waitUntil(dialog.isActiveWindow)
        return dialog

    return opened


@pytest.fixture
def press(qtbot):
    return lambda key: qtbot.keyClick(QApplication.focusWidget(), key)


def restore_page(dialog):
    dialog.buttons.button(QDialogButtonBox.StandardButton.RestoreDefaults).click()


@pytest.mark.parametrize("kind", [SettingsDialog, ThrusterDialog, SatelliteDialog])
def test_tab_reaches_every_field_and_shows_its_whole_help(opened, press, qtbot, kind):
    dialog = opened(kind)
    for form in dialog.findChildren(Form):
        if kind is SettingsDialog:
            dialog.tabs.setCurrentWidget(form)
        next(iter(form.editors.values())).setFocus()
        for editor in form.editors.values():
            qtbot.wait(1)
            assert editor.hasFocus()
            assert form.help.text().startswith(f"{editor.accessibleName()}\n")
            assert "Default: " in form.help.text()
            assert "Default: " in editor.toolTip()
            assert form.help.heightForWidth(form.help.width()) <= form.help.height()
            press(Qt.Key.Key_Tab)
    assert dialog.width() <= 1366
    assert dialog.height() <= 690  # leaves room for a title bar and a task bar


def test_one_default_is_restored_from_the_keyboard(session, opened, press):
    session.change_settings(red=3e-4, deadline_h=6.0)
    dialog = opened(SettingsDialog)
    assert dialog.general.help.text().endswith("Default: 1e-4.")
    press(Qt.Key.Key_Tab)
    press(Qt.Key.Key_Space)
    assert dialog.general.editors["red"].hasFocus()
    assert session.settings.red == 3e-4
    press(Qt.Key.Key_Return)
    assert (session.settings.red, session.settings.deadline_h) == (Settings().red, 6.0)


def test_restoring_a_page_leaves_the_others_and_waits_for_ok(session, opened, tmp_path):
    thruster = BurnModel(magnitude_error=0.1)
    session.change_settings(red=3e-4, thruster=thruster, watched_folders=(str(tmp_path),))
    before = session.settings
    dialog = opened(SettingsDialog)
    restore_page(dialog)
    dialog.reject()
    assert session.settings == before
    dialog = opened(SettingsDialog)
    restore_page(dialog)
    dialog.accept()
    assert session.settings == replace(before, red=Settings().red)
    dialog = opened(ThrusterDialog)
    restore_page(dialog)
    dialog.accept()
    assert session.settings.thruster == BurnModel()


def test_the_two_settings_of_the_action_are_stored(session, opened):
    dialog = opened(SettingsDialog)
    dialog.general.editors["class_orders_burn"].click()
    dialog.accept()
    dialog = opened(SatelliteDialog)
    dialog.form.editors["can_manoeuvre"].setCurrentText("no")
    dialog.accept()
    assert session.settings.class_orders_burn is True
    assert session.settings.of("100").can_manoeuvre is False


def test_an_objects_defaults_are_the_general_settings(session, opened):
    own = ObjectSettings(red=1e-5, can_manoeuvre=False, blackouts=((0.0, 60.0),))
    session.change_settings(red=3e-4, objects={"100": own})
    dialog = opened(SatelliteDialog)
    restore_page(dialog)
    assert dialog.form.editors["red"].placeholderText() == "the general setting, 3e-4"
    assert session.settings.of("100") == own
    dialog.accept()
    assert session.settings.of("100") == ObjectSettings()


def test_a_mistyped_number_on_another_page_gets_the_focus(opened):
    dialog = opened(SettingsDialog)
    form = dialog.forms["forces"]
    form.editors["ap"].setText("high")
    dialog.accept()
    assert dialog.tabs.currentWidget() is form
    assert form.editors["ap"].hasFocus()
    assert form.default_buttons["ap"].isEnabled()
    assert "Ap: type a number" in dialog.error.text()
