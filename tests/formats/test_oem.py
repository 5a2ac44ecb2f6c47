import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.constants import EARTH_RATE_RAD_S
from pcdesk.engine.orbit.orientation import ut1_and_pole
from pcdesk.engine.orbit.time import format_time, parse_time

from . import samples
from .robustness import check_scanner_agrees
from .samples import TCA, codes, oem_kvn, read

KVN = oem_kvn()
DIAGONAL = "1\n0 4\n0 0 9\n0 0 0 1e-6\n0 0 0 0 1e-6\n0 0 0 0 0 1e-6\n"


def ephemeris(text, name="sample"):
    contents = read(text, name)
    assert contents.errors == ()
    return contents.ephemeris


def with_covariance(elapsed_s, frame):
    start = KVN.partition("COVARIANCE_START")[0] + "COVARIANCE_START\n"
    keywords = f"EPOCH = {format_time(TCA + elapsed_s)}\nCOV_REF_FRAME = {frame}\n"
    return f"{start}{keywords}{DIAGONAL}COVARIANCE_STOP\n"


def second_segment(start):
    return "META_START" + oem_kvn(start=start).partition("META_START")[2]


@pytest.mark.parametrize("text", [KVN, samples.oem_xml(), KVN.lower().replace("\n", "\r\n")])
def test_what_is_written_is_read_back(text):
    table, (written,) = ephemeris(text), samples.ephemeris().segments
    assert (table.name.upper(), table.earth_fixed, table.warnings) == ("ALPHA", False, ())
    for field in ("times", "states", "cov_times", "covs"):
        array = getattr(table.segments[0], field)
        np.testing.assert_allclose(array, getattr(written, field), rtol=1e-15)
        assert array.flags.c_contiguous
        assert array.flags.writeable


@pytest.mark.parametrize(("system", "ahead_s"), [("TAI", 37), ("GPS", 18), ("TT", 69.184)])
def test_time_systems_are_converted(system, ahead_s):
    (segment,) = ephemeris(KVN.replace("UTC", system)).segments
    assert segment.times[0] == segment.usable_start == pytest.approx(TCA - ahead_s, abs=1e-6)


@pytest.mark.parametrize("frame", ["RTN", "RSW", "TNW"])
def test_a_local_covariance_between_states_turns_with_the_orbit(frame):
    (segment,) = ephemeris(with_covariance(100.0, frame)).segments
    state = samples.circular_states(np.array([100.0]))[0]
    radial = state[:3] / 7e6
    expected = 4e6 if frame == "TNW" else 1e6
    # A cubic turns the velocity by up to (rate × step)³ / 125, 2 µrad, of a 3e6 m² difference.
    assert segment.covs[0, :3, :3] @ radial == pytest.approx(expected * radial, abs=7.0)


def test_an_earth_fixed_file_is_converted_and_marked():
    table = ephemeris(with_covariance(0.0, "ITRF").replace("EME2000", "ITRF-97"))
    (segment,) = table.segments
    assert table.earth_fixed
    to_fixed = frames.both_blocks(frames.rotation_to_inertial("ITRF", TCA).T)
    speed = samples.circular_states(np.zeros(1))[0, 4] + EARTH_RATE_RAD_S * 7e6
    tilt = 7.292115e-5 * 7e6 * ut1_and_pole(TCA)[2]  # the Earth turns about the true pole
    assert to_fixed @ segment.states[0] == pytest.approx([7e6, 0, 0, 0, speed, tilt], abs=1e-6)
    # An error along X is carried round with the Earth: it gains a velocity along Y.
    assert (to_fixed @ segment.covs[0] @ to_fixed.T)[4, 0] == pytest.approx(EARTH_RATE_RAD_S * 1e6)


def test_a_frame_of_date_may_be_frozen():
    text = KVN.replace("REF_FRAME  ", "REF_FRAME_EPOCH = 2000-01-01T12:00:00\nREF_FRAME  ")
    frozen, moving = (ephemeris(t.replace("EME2000", "MOD")).segments[0] for t in (text, KVN))
    assert frozen.states[0, :3] == pytest.approx([7e6, 0, 0], abs=0.1)
    # 26 years of precession at 50.3 arcseconds a year.
    assert np.linalg.norm(moving.states[0, :3] - [7e6, 0, 0]) == pytest.approx(44.7e3, rel=0.01)


def test_usable_times_are_kept():
    text = re.sub("USEABLE_START_TIME.*", f"USEABLE_START_TIME = {format_time(TCA + 30)}", KVN)
    (segment,) = ephemeris(text).segments
    assert (segment.times[0], segment.usable_start) == (TCA, TCA + 30)


def test_segments_are_sorted_and_no_time_counts_twice():
    table = ephemeris(KVN + second_segment(TCA - 600) + second_segment(TCA + 100))
    spans = [(s.usable_start - TCA, s.usable_stop - TCA) for s in table.segments]
    assert spans == [(-600, -420), (0, 100), (100, 280)]
    assert (codes(table), table.uncertain) == (["segments-overlap"], True)


def test_segments_that_overlap_on_one_path_are_no_doubt():
    table = ephemeris(KVN + second_segment(TCA))
    assert (codes(table), table.uncertain) == (["segments-overlap"], False)


@pytest.mark.parametrize(("old", "new"), [("ALPHA", "ALPHA-2"), ("2026-001A", "2026-001B")])
def test_segments_of_two_objects_are_never_merged(old, new):
    xml = samples.oem_xml()
    segment = re.search("(?s)<segment>.*</segment>", xml)[0]
    for text in (
        KVN + second_segment(TCA).replace(old, new),
        xml.replace(segment, segment + segment.replace(old, new)),
    ):
        (error,) = read(text).errors
        assert "another object" in error.cause
        assert new in error.cause
    assert ephemeris(KVN + second_segment(TCA + 180).replace(old, old.lower())).name == "ALPHA"


def test_a_time_given_twice_is_a_repeat_or_an_impulse():
    line = re.search(r"(?m)^\S+T12:01.*\n", KVN)[0]
    assert len(ephemeris(KVN.replace(line, line * 2)).segments[0].times) == 4
    before, after = ephemeris(KVN.replace(line, line + line[:-4] + "0.001\n")).segments
    assert before.times[-1] == after.times[0] == before.cov_times[-1] == after.cov_times[0]
    assert (before.states[-1, 5], after.states[0, 5]) == (0, 1)


def test_a_covariance_that_says_nothing_is_left_out():
    table = ephemeris(with_covariance(0.0, "RTN").replace("1\n0 4\n0 0 9", "0\n0 0\n0 0 0"))
    assert table.segments[0].covs.shape == (0, 6, 6)
    assert codes(table) == ["covariance-missing"]


def test_states_that_stop_early_are_warned_of_or_refused():
    text = KVN[: KVN.index("\n2026-03-01T12:03") + 1]
    assert codes(ephemeris(text)) == ["states-end-early"]
    assert ephemeris(text).uncertain
    assert not ephemeris(text.replace("T12:03:00", "T12:02:30")).uncertain  # no state is missing
    assert "cut short" in read(text[:-2]).errors[0].cause


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("= EARTH", "= MARS", "only orbits about the Earth"),
        ("= UTC", "= MET", "time systems known"),
        ("= EME2000", "= MCI", "frames known"),
        ("= RTN", "= BODY", "covariance frame"),
        (" 7000.0 ", " 7000000.0 ", "in m, not km"),
        (" 7000.0 ", " NaN ", "not a number"),
        (" 7000.0 ", " ", "6 or 9 numbers"),
        ("\n2026-03-01T12:02", "\n2026-03-01T11:02", "earlier than"),
        ("\n0 0 9", "\n0 9", "row 3 of a covariance"),
        ("\n0 0 0 0 0 1e-6", "\nCOVARIANCE_STOP", "has 6 rows"),
        ("\nCOVARIANCE_STOP", "\n1 2", "EPOCH"),
    ],
)
def test_a_bad_line_is_refused_with_its_number(old, new, cause):
    text = with_covariance(0.0, "RTN")
    line = text[: text.index(old) + 1].count("\n") + 1
    text = text.replace(old, new, 1)
    (error,) = read(text).errors
    assert error.line == line
    assert cause in error.cause
    check_scanner_agrees(text)


@pytest.mark.parametrize(("old", "new"), [("UTC", "TAI"), ("2026-001A", "2026-002A")])
def test_segments_must_agree(old, new):
    (error,) = read(KVN + second_segment(TCA + 600).replace(old, new)).errors
    assert error.line > KVN.count("\n")


def test_the_scanner_agrees_on_a_long_file_over_a_leap_second():
    text = oem_kvn(4200, start=parse_time("2016-12-31T23:00:00.5"), step_s=1.0)
    assert "23:59:60.5" in text
    check_scanner_agrees(text.replace("\nEPOCH", "\n\nCOMMENT between\nEPOCH", 5))
    assert np.diff(ephemeris(text).segments[0].times) == pytest.approx(1.0)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.from_regex(r"[-+]?[0-9]{0,22}\.?[0-9]{0,25}([eED][-+]?[0-9]{0,4})?", fullmatch=True),
    st.datetimes(),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%Y-%jT%H:%M:%S.%fZ", "%Y-02-29T%H:%M:%S.%f"]),
)
def test_the_scanner_agrees_on_any_number_and_time(number, when, layout):
    check_scanner_agrees(with_covariance(0.0, "EME2000").replace("\n0 4", f"\n{number} 4"))
    start = when.replace(
        year=1890 + when.year % 220, month=min(when.month, 12), day=when.day % 28 + 1
    )
    text = KVN.partition("META_STOP")[0].replace("USEABLE", "COMMENT") + "META_STOP\n"
    check_scanner_agrees(f"{text}{start:{layout}} 7e3 0 0 0 7 0\n2200-001T00:00:00 7e3 0 0 0 7 0\n")


def test_modified_itc_takes_its_identity_from_the_file_name():
    table = ephemeris(samples.itc(), "in/MEME_044714_STARLINK-1008_0601200_Operational.txt")
    assert (table.designator, table.name, table.warnings) == ("44714", "STARLINK-1008", ())
    (segment,) = table.segments
    assert segment.times[1] == parse_time("2026-03-01T12:01:00")
    assert segment.covs[0].diagonal()[:3] == pytest.approx([1, 400, 9])
    assert segment.covs[2, 0, 1] < -40  # the long axis has turned with the orbit
    assert codes(ephemeris(samples.itc())) == ["frame-assumed"]
    assert [ephemeris(samples.itc(), f"{n}_1.txt").uncertain for n in ("A", "TEME")] == [0, 1]


@pytest.mark.parametrize("lost", [2, 5, 30, 119, 300])
def test_modified_itc_cut_short_is_refused(lost):
    text = samples.itc()[:-lost]
    (error,) = read(text).errors
    assert error.line == len(text.splitlines())
