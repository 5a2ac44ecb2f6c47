import dataclasses
import math
import subprocess
import sys

import numpy as np
import pytest

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.evidence.classify import RECOMMENDATIONS, classify
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.evidence.results import Evidence
from pcdesk.engine.orbit.constants import DAY_S
from tests.engine.evidence.samples import codes


def evidence(least, greatest, provisional=False):
    return Evidence(
        least=np.array(least, ndmin=1),
        greatest=np.array(greatest, ndmin=1),
        mass=np.full(np.size(least), 1.0 / np.size(least)),
        element_count=243,
        weights=np.ones(1),
        message_greatest=np.ones(1),
        sample_count=1,
        provisional=provisional,
    )


HIGH, UNCERTAIN, LOW = evidence(2e-4, 1e-3), evidence(1e-9, 1e-3), evidence(0.0, 9e-5)


@pytest.mark.parametrize(
    ("days", "classes"), [(0.1, [1, 0, 5]), (3.0, [1, 0, 5]), (5.0, [2, 3, 4]), (5.1, [3, 3, 3])]
)
def test_the_papers_table(days, classes):
    classified = [classify(case, days * DAY_S, Criteria()) for case in (HIGH, UNCERTAIN, LOW)]
    assert [case.dst_class for case in classified] == classes
    assert [case.recommendation for case in classified] == [RECOMMENDATIONS[c] for c in classes]


def test_one_element_of_243_is_support_unless_pl0_asks_for_more():
    barely = evidence([1e-6] * 243, [1e-5] * 242 + [1e-4])
    assert classify(barely, DAY_S, Criteria()).dst_class == 1
    assert classify(barely, DAY_S, Criteria(pl0=0.01)).dst_class == 5


@pytest.mark.parametrize(("days", "raised"), [(1.0, 0), (4.0, 3)])
def test_a_red_valid_pc_is_never_told_to_do_nothing(days, raised):
    classified = classify(LOW, days * DAY_S, Criteria(), valid_pc=1e-4)
    assert classified.dst_class == raised
    assert codes(classified) == ["class-raised"]
    assert not classified.uncertain
    assert "own Pc is 1e-4" in classified.explanation


@pytest.mark.parametrize("days", [1.0, 4.0])
@pytest.mark.parametrize(
    ("own_pcs", "jumped", "disagree"),
    [((3e-4, 1e-3), False, False), ((1e-9, 1e-3), False, True), ((3e-4, 1e-3), True, True)],
)
def test_a_wide_area_alone_is_no_disagreement(days, own_pcs, jumped, disagree):
    caveats = (Caveat("miss-shifted", ""),) if jumped else ()
    wide = dataclasses.replace(UNCERTAIN, own_pc_range=own_pcs, caveats=caveats)
    classified = classify(wide, days * DAY_S, Criteria())
    assert classified.messages_disagree == ("disagree" in classified.explanation) == disagree


def test_few_messages_are_not_said_to_agree():
    explanation = classify(evidence(2e-4, 2e-4, provisional=True), DAY_S, Criteria()).explanation
    assert "provisional" in explanation
    assert "agree" not in explanation


@pytest.mark.parametrize("kind", [EvidenceParameters, Criteria])
def test_every_setting_is_checked(kind):
    for field in dataclasses.fields(kind):
        for bad in {float: [-1.0, math.nan], int: [0, 8, 2.5], str: ["?"], bool: []}[field.type]:
            with pytest.raises(ValueError, match="must"):
                kind(**{field.name: bad})


def test_the_verdicts_need_no_compiler():
    code = "import sys, pcdesk.engine.evidence.other_practices; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
