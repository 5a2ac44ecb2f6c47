"""The truth is the Pc of the message before its numbers were rounded."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from pcdesk.desk.pc.message_pc import message_risk
from pcdesk.desk.policy.levels import Thresholds
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes
from pcdesk.formats.cdm.keywords import COV_KEYS
from pcdesk.formats.conventions import STATE_KEYS
from pcdesk.formats.read import read_cdm, read_message
from tests.formats.samples import cdm_csv, cdm_json, cdm_xml
from tests.made import GREEN, PAST, RED, cdm
from tests.reference import DATA, needs_data

CODES = ("numbers-rounded", "digits-lost")


def crossing(rng, along_m, radial_m=5.0):
    """Two circular orbits that cross somewhere. The secondary's long error is a delay."""
    axes = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    rate = math.sqrt(MU_M3_S2 / 7e6**3)

    def body(height_m, heading, delay_m):
        forward = math.cos(heading) * axes[1] + math.sin(heading) * axes[2]
        state = np.concatenate([(7e6 + height_m) * axes[0], 7e6 * rate * forward])
        root = rng.normal(size=(6, 6)) * np.repeat([6, 0.006], 3)[:, None]
        delay = delay_m * np.array([rng.normal() * 1e-3, 1, 0, -rate, 0, 0])
        cov = root @ root.T + np.outer(delay, delay)
        return Body(state=state, cov=rotate_covariance(rtn_axes(state).T, cov))

    secondary = body(radial_m, rng.uniform(0.5, 3.0), along_m)
    return Conjunction(tca=PAST, primary=body(0, 0, 100), secondary=secondary)


def rounded(text, keys, write):
    pattern = rf"(?m)^((?:{'|'.join(keys)}) *= )(\S+)"
    return re.sub(pattern, lambda match: match[1] + write(float(match[2])), text)


def risk(text):
    result = message_risk(read_message(text.encode()))
    return result, [caveat for caveat in result.caveats if caveat.code in CODES]


def some_rounding(rng):
    keys = [STATE_KEYS, STATE_KEYS[:3], COV_KEYS, COV_KEYS[:6], STATE_KEYS + COV_KEYS]
    digits = int(rng.integers(2, 9))
    writers = [
        lambda x: f"{x:.{digits - 2}f}",
        lambda x: repr(round(x, digits - 2)),
        lambda x: f"{x:.{digits - 1}E}",
        lambda x: repr(float(f"{x:.{digits}g}")),
        lambda x: f"{float(f'{x:.{digits}g}'):.12e}",
    ]
    return keys[rng.integers(len(keys))], writers[rng.integers(len(writers))]


def test_the_range_holds_the_unrounded_pc_and_a_red_is_never_lost():
    rng, thresholds, outcomes = np.random.default_rng(1), Thresholds(), []
    for _ in range(40):
        text = cdm(both=crossing(rng, 10 ** rng.uniform(2, 5.3)), hbr_m=20)
        truth, caveats = risk(text)
        assert not caveats
        for _ in range(6):
            result, caveats = risk(rounded(text, *some_rounding(rng)))
            outcomes.append(caveats[0].code if caveats else None)
            if truth.pc >= thresholds.red and result.level(thresholds) != "red":
                assert any(caveat.doubt for caveat in result.caveats_at(thresholds))
            if outcomes[-1] == "numbers-rounded":
                low = float(re.search(r"between (\S+) and", caveats[0].text)[1])
                assert low <= truth.pc <= caveats[0].pc_bound
            elif not caveats and not result.uncertain:
                assert result.pc == pytest.approx(truth.pc, rel=0.05, abs=0)
    assert min(map(outcomes.count, (None, *CODES))) > 30


@pytest.mark.parametrize("syntax", [str, cdm_xml, cdm_json, cdm_csv])
def test_lost_digits_are_named_in_every_syntax(syntax):
    text = cdm(both=crossing(np.random.default_rng(2), 300))
    _, [caveat] = risk(syntax(rounded(text, STATE_KEYS, "{:.2E}".format)))
    assert (caveat.code, caveat.doubt) == ("digits-lost", True)
    assert "to the nearest 10 km" in caveat.text


def test_a_long_sigma_needs_its_digits():
    both = crossing(np.random.default_rng(3), 123_456.0)
    late = both.secondary.state + 100e3 * np.concatenate(
        [rtn_axes(both.secondary.state)[1], [0] * 3]
    )
    text = cdm(both=replace(both, secondary=replace(both.secondary, state=late)), hbr_m=20)
    assert not risk(text)[1]
    _, [caveat] = risk(rounded(text, ["CT_T"], "{:.2E}".format))
    assert caveat.doubt
    assert "CT_T of SAT 200" in caveat.text


def test_round_figures_and_clear_misses_raise_nothing():
    typed = rounded(cdm(RED), COV_KEYS, lambda x: f"{round(x, 6):g}")
    far = cdm(both=crossing(np.random.default_rng(4), 300, radial_m=5000))
    for text in (cdm(RED), typed, rounded(far, STATE_KEYS, "{:.2f}".format)):
        assert not risk(text)[1]


@pytest.mark.parametrize(
    ("radial_m", "stated_m", "doubt"), [(GREEN, 20, True), (RED, 400, True), (RED, 25, False)]
)
def test_a_stated_miss_that_disagrees_is_bounded_unless_it_is_far_off(radial_m, stated_m, doubt):
    result, _ = risk(rounded(cdm(radial_m), ["MISS_DISTANCE"], lambda _: str(stated_m)))
    [caveat] = (c for c in result.caveats_at(Thresholds()) if c.code != "scaled-pc-worse")
    assert (caveat.code, caveat.doubt) == ("miss-distance-disagrees", doubt)
    assert "could reach" in caveat.text


@needs_data
@pytest.mark.parametrize("folder", ["cara/cdm", "sequences"])
def test_ordinary_messages_raise_nothing(folder):
    for message in read_cdm(DATA / folder):
        assert not [caveat for caveat in message_risk(message).caveats if caveat.code in CODES]
