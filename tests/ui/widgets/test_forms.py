from dataclasses import dataclass

import pytest

from pcdesk.desk.policy.settings import ObjectSettings
from pcdesk.ui.widgets.forms import Form
from pcdesk.ui.widgets.setting_labels import LABELS, Label


@pytest.mark.parametrize("kind", LABELS)
def test_the_defaults_read_back_and_leave_nothing_to_restore(qtbot, kind):
    form = Form(kind())
    assert form.applied(kind()) == kind()
    assert not any(button.isEnabled() for button in form.default_buttons.values())


def test_a_new_setting_needs_only_a_label(qtbot, monkeypatch):
    @dataclass
    class General:
        lead_h: float = 4.0

    @dataclass
    class Own:
        lead_h: float | None = None

    for kind in (General, Own):
        monkeypatch.setitem(LABELS, kind, {"lead_h": Label("Lead (h)", "How long it takes.")})
    assert Form(General(9.0)).help.text() == "Lead (h)\nHow long it takes. Default: 4."
    form = Form(Own(2.0), general=General(9.0))
    assert "Default: the general setting, 9." in form.editors["lead_h"].toolTip()
    form.default_buttons["lead_h"].click()
    assert form.entries() == {"lead_h": None}


@pytest.mark.parametrize(
    ("value", "words"), [(None, "as the messages say"), (True, "yes"), (False, "no")]
)
def test_whether_an_object_can_manoeuvre_has_three_answers(qtbot, value, words):
    form = Form(ObjectSettings(can_manoeuvre=value))
    assert form.editors["can_manoeuvre"].currentText() == words
    assert form.entries()["can_manoeuvre"] is value
