import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec, jday

import pcdesk
from pcdesk.engine.ephemeris.interpolation.interpolator import body_at
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.elements.flight import NoEphemeris, fly, teme_states
from pcdesk.formats.files import Source
from pcdesk.formats.read import read_source
from tests import made
from tests.formats.elements_samples import LAYOUTS, RECORD, as_json, csv, kvn, samples, tle
from tests.formats.robustness import check_any_input
from tests.reference import DATA, needs_data

DAY_S = 86400.0


def read(text):
    contents = read_source(Source.of("sets.txt", text.encode()))
    assert contents.kind == "elements"
    return contents.element_sets, [e for e in contents.errors if not isinstance(e, NoEphemeris)]


def only(text):
    (elements,), errors = read(text)
    assert not errors
    return elements


@pytest.mark.parametrize("sample", samples())
def test_each_layout_flies_as_the_sgp4_package_flies_the_two_lines(sample):
    elements = only(sample.decode())
    assert (elements.name, elements.designator, elements.caveats) == ("MADE UP", "90001", ())
    peer = Satrec.twoline2rv(*tle(name="").splitlines())
    _, position_km, _ = peer.sgp4(*jday(2026, 2, 3, 0, 0, 0))
    states, _ = teme_states(elements, np.array([parse_time("2026-02-03T00:00:00")]))
    assert states[0, :3] == pytest.approx(np.array(position_km) * 1e3, abs=0.01)


@pytest.mark.parametrize(
    ("field", "number"),
    [("A0000", "100000"), ("T0449", "270449"), ("Z9999", "339999"), ("    5", "5")],
)
def test_alpha_5_and_padded_numbers(field, number):
    assert only(tle(field, name="")).name == number


def test_nine_digits_of_number_and_eight_of_eccentricity():
    assert fly(only(csv(RECORD | {"NORAD_CAT_ID": "799500001"}))).designator == "799500001"
    wide = only(tle(eccentricity="00123456"))
    assert wide == only(tle())._replace(eccentricity=0.00123456)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (tle().replace("97.4321", "97.4322"), "checksum"),
        (tle(kind="4"), "SGP4-XP"),
        (tle("I0000"), "catalogue number"),
        (tle()[:-9] + "\n", "columns"),
        (tle()[:-70], "no line 2"),
        (tle()[-70:], "no line 1"),
        (tle()[:-70] + tle("90009")[-70:], "line 2 is of object"),
    ],
)
def test_a_bad_tle_costs_only_itself(bad, cause):
    sets, (error,) = read(tle("90002") + bad + tle("90003"))
    assert [each.designator for each in sets] == ["90002", "90003"]
    assert cause in error.cause
    assert 4 <= error.line <= 6


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("change", "cause"),
    [({"EPHEMERIS_TYPE": "4"}, "SGP4-XP"), ({"BSTAR": ""}, "BSTAR"), ({"EPOCH": "x"}, "EPOCH")],
)
def test_a_bad_omm_costs_only_itself(layout, change, cause):
    sets, (error,) = read(layout(RECORD, RECORD | change, RECORD))
    assert len(sets) == 2
    assert cause in error.cause


@pytest.mark.parametrize("change", [{"MEAN_ELEMENT_THEORY": "DSST"}, {"REF_FRAME": "EME2000"}])
def test_elements_of_another_theory_are_refused(change):
    sets, (error,) = read(kvn(RECORD | change))
    assert not sets
    assert next(iter(change)) in error.cause


def test_json_that_is_cut_short_gives_what_it_has():
    sets, (error,) = read(as_json(RECORD, RECORD)[:-30])
    assert len(sets) == 1
    assert "cut short" in error.cause


@pytest.mark.parametrize("text", [tle(), kvn(RECORD), as_json(RECORD)])
def test_a_greeting_and_a_signature_change_nothing(text):
    passed_on = only(f"Hello,\n\n{text}\nRegards\n")
    assert passed_on._replace(line=0) == only(text)._replace(line=0)


def test_a_rounded_epoch_is_a_doubt():
    assert only(csv(RECORD | {"EPOCH": "2026-02-01 12:00"})).caveats[0].code == "digits-lost"


def test_a_message_that_quotes_an_element_set_stays_a_message():
    assert read_source(Source.of("mail.txt", (tle() + made.cdm()).encode())).kind == "cdm"


@pytest.mark.parametrize(("motion", "eccentricity"), [(15.1, 0.001), (1.0027, 1e-4), (2.0, 0.72)])
def test_the_table_interpolates_to_metres(motion, eccentricity):
    elements = only(tle())._replace(mean_motion_rev_day=motion, eccentricity=eccentricity)
    ephemeris = fly(elements, (elements.epoch, elements.epoch + DAY_S / 2))
    times = elements.epoch + np.arange(17.0, DAY_S / 2, 4111.0)
    exact = frames.states_to_inertial("TEME", times, teme_states(elements, times)[0])
    between = np.array([body_at(ephemeris, t).state for t in times])
    assert np.linalg.norm((between - exact)[:, :3], axis=1).max() < 1.0


def test_a_decayed_object_ends_and_never_comes_back():
    elements = only(tle())._replace(mean_motion_rev_day=16.2, bstar=0.005)
    ephemeris = fly(elements)
    assert ephemeris.segments[0].usable_stop < elements.epoch + 6 * DAY_S
    assert "decay" in ephemeris.caveats[1].text
    for days in (10, 100, 1000):
        start = elements.epoch + days * DAY_S
        with pytest.raises(UnusableValue, match="decay"):
            fly(elements, (start, start + DAY_S))


def test_read_oem_takes_the_newest_set_of_one_object(tmp_path):
    path, later = tmp_path / "sets.csv", "2026-02-05T00:00:00.5"
    path.write_text(csv(RECORD | {"EPOCH": later}, RECORD))
    (segment,) = pcdesk.read_oem(path).segments
    assert segment.times[[0, -1]] - parse_time(later) == pytest.approx([0, 7 * DAY_S])
    path.write_text(tle() + tle("90002"))
    with pytest.raises(pcdesk.InputError, match="Choose one"):
        pcdesk.read_oem(path)


@settings(max_examples=60, deadline=None)
@given(st.sampled_from(samples()), st.integers(0, 500), st.integers(0, 40), st.binary(max_size=4))
def test_any_damage_is_read_or_refused(sample, at, length, patch):
    check_any_input(sample[: at % len(sample)] + patch + sample[at % len(sample) + length :])


# Orekit 13.1's positions in EME2000 one day after the epoch, in km.
_NUSAT = "45018", (-2704.131104, -6297.040307, -331.650111)
_SARAMAGO = "100000", (-1727.424562, 1752.914808, 6424.289835)


@needs_data
@pytest.mark.parametrize(
    ("file", "number", "position_km"),
    [
        ("celestrak_iss.tle", "25544", (4078.668262, -5443.341735, -54.064061)),
        ("celestrak_iss.kvn", "25544", (4078.668276, -5443.341931, -54.063927)),
        ("celestrak_starlette.xml", "7646", (4081.245040, 3638.676620, -4819.854023)),
        ("spacetrack_gp.json", *_NUSAT),
        ("spacetrack_gp.xml", *_NUSAT),
        ("celestrak_gp.json", *_NUSAT),
        ("alpha5.tle", *_SARAMAGO),
        ("celestrak_layout.csv", *_SARAMAGO),
        ("celestrak_layout.csv", "25544", (903.007650, -4305.663347, 4856.563139)),
        ("celestrak_layout.csv", "100530", (-37788.930641, -18693.099817, -609.998995)),
        ("celestrak_layout.csv", "270354", (6790.550655, -137.554054, 5278.136892)),
    ],
)
def test_real_sets_agree_with_orekit(file, number, position_km):
    sets, errors = read((DATA / "more-ephemerides" / file).read_text())
    (elements,) = (each for each in sets if each.designator == number)
    state = body_at(fly(elements), elements.epoch + DAY_S).state
    assert not errors
    assert np.linalg.norm(state[:3] - np.array(position_km) * 1e3) < 1.0
