from dataclasses import replace

import pytest

from pcdesk.desk.pc.data_quality import checks
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.orbit.twobody import propagate
from pcdesk.formats.read import read_message
from tests.made import PAST, cdm, conjunction

SOUND = {
    "OBJECT_TYPE": "PAYLOAD",
    "SEDR": "0.002",
    "ACTUAL_OD_SPAN": "4",
    "RESIDUALS_ACCEPTED": "99",
    "WEIGHTED_RMS": "1.1",
    "TIME_LASTOB_END": format_time(PAST - 2 * 86400),
}


def failed(text, previous=None):
    found = checks(read_message(text.encode()), 1, previous and read_message(previous.encode()))
    return [check.name for check in found if check.passed is False]


@pytest.mark.parametrize(
    ("change", "names"),
    [
        ({}, []),
        ({"TIME_LASTOB_END": format_time(PAST - 7 * 86400)}, ["Age of last observation"]),
        ({"ACTUAL_OD_SPAN": "1"}, ["Fit span"]),
        ({"ACTUAL_OD_SPAN": "15"}, ["Fit span"]),
        ({"RESIDUALS_ACCEPTED": "79"}, ["Residual acceptance"]),
        ({"WEIGHTED_RMS": "1.6"}, ["Weighted RMS"]),
        ({"WEIGHTED_RMS": "1.6", "OBJECT_TYPE": "DEBRIS"}, []),
        ({"COVARIANCE_METHOD": "DEFAULT"}, ["Position uncertainty"]),
    ],
)
def test_each_limit(change, names):
    assert failed(cdm(second=SOUND | change)) == names


def test_what_is_not_given_is_neither_passed_nor_failed():
    found = checks(read_message(cdm().encode()), 1, None)
    assert [check.passed for check in found] == [None] * 4 + [True, None]


def test_a_jump_is_measured_in_the_previous_covariance():
    assert failed(cdm(20 + 3 * 30), cdm(20)) == []
    assert failed(cdm(20 + 5 * 30), cdm(20, swapped=True)) == ["Jump since last message"]


def test_a_later_tca_on_the_same_orbit_is_no_jump():
    both = conjunction()
    later = replace(both.secondary, state=propagate(both.secondary.state, 60.0)[0])
    moved = replace(both, tca=PAST + 60, secondary=later)
    assert failed(cdm(both=moved), cdm()) == []
