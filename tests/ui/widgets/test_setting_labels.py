from dataclasses import fields

import pytest

from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.ui.widgets.setting_labels import LABELS


@pytest.mark.parametrize("kind", [EvidenceParameters, Criteria, BurnModel, ForceModel])
def test_every_setting_of_the_engine_has_a_label_and_help(kind):
    assert list(LABELS[kind]) == [field.name for field in fields(kind)]
    assert all(label.text and label.help for label in LABELS[kind].values())
