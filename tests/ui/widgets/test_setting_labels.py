from dataclasses import fields, is_dataclass

import pytest

from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.ui.widgets.setting_labels import LABELS

PARTS = {field.name: field.type for field in fields(Settings) if is_dataclass(field.type)}
EDITED_OTHERWISE = {
    Settings: {
        *PARTS,
        "objects",
        "watched_folders",
        "recent_folders",
        "operator",
        "theme",
        "paper",
        "catalogue",
    },
    ObjectSettings: {"blackouts"},
}


@pytest.mark.parametrize("kind", [Settings, ObjectSettings, *PARTS.values()])
def test_every_setting_has_a_label_and_help(kind):
    names = {field.name for field in fields(kind)} - EDITED_OTHERWISE.get(kind, set())
    assert set(LABELS[kind]) == names
    assert [name for name, label in LABELS[kind].items() if not label.text] == []
    assert [name for name, label in LABELS[kind].items() if not label.help.endswith(".")] == []
