"""STK, the US operator formats, and the text around any ephemeris."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.engine.ephemeris.interpolation.interpolator import body_at
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.read import read_oem
from tests.made import run_json
from tests.reference import DATA, needs_data

from . import stk_samples, us_operator_samples
from .robustness import check_any_input, check_scanner_agrees
from .samples import TCA, circular_states, codes, covariance, itc, oem_kvn, oem_xml, read
from .stk_samples import boundaries, covariances, stk
from .test_oem import ephemeris
from .test_read import PIECES
from .us_operator_samples import NASA, REPORT, UTC

MEME = "in/MEME_00123_ALPHA_0601200_Operational.txt"
TIMES = 60.0 * np.arange(5)
STATES = circular_states(TIMES)
WITH_COVARIANCE = stk_samples.samples()[0].decode()
OEM_HEAD = oem_kvn().partition("META_STOP")[0] + "META_STOP\n"
OEM_STATES = OEM_HEAD + UTC.partition("km/s\n")[2].replace("/", "-").replace("-01 ", "-01T")
SIGNATURE = "\n-- \nRegards,\nFlight dynamics\n+44 20 7946 0000\n"


def refusal(text, name=MEME):
    (error,) = read(text, name).errors
    return error


@pytest.mark.parametrize(
    "text",
    [
        stk(),
        stk().lower().replace(" ", "\t"),
        stk(states=np.hstack([STATES, STATES[:, 3:]])),
        stk(states=STATES / 1e3, keywords="CoordinateSystem J2000\nDistanceUnit Kilometers\n"),
        stk(TIMES[::-1]),
        stk(below="END EphemerisTimePosVel\n").replace("\nEphemerisT", "\nBEGIN EphemerisT"),
        NASA,
        REPORT,
        UTC,
        NASA.rstrip(),
    ],
    ids=range(10),
)
def test_the_states_are_read(text):
    table = ephemeris(text, MEME)
    assert (table.designator, table.name, table.warnings) == ("123", "ALPHA", ())
    (segment,) = table.segments
    assert segment.times[:4] - TCA == pytest.approx(TIMES[:4], abs=1e-6)
    assert segment.states[:4] == pytest.approx(STATES[:4], abs=1e-5)


@pytest.mark.parametrize(
    ("system", "frame"),
    [
        ("", "ITRF"),
        ("Fixed", "ITRF"),
        ("ICRF", "GCRF"),
        ("Inertial", "GCRF"),
        ("TrueOfDate", "TOD"),
        ("MeanOfDate", "MOD"),
        ("TEMEOfDate", "TEME"),
    ],
)
def test_stk_frames_are_those_of_an_oem(system, frame):
    table = ephemeris(stk(keywords=system and f"CoordinateSystem {system}\n"), MEME)
    (expected,) = ephemeris(oem_kvn(5).replace("EME2000", frame)).segments
    assert table.segments[0].states == pytest.approx(expected.states, abs=1e-5)
    assert codes(table) == (["frame-assumed"] if system in ("", "Inertial") else [])


def test_stk_counts_a_leap_second():
    text = stk().replace(stk_samples.EPOCH, "31 Dec 2016 23:59:00")
    assert ephemeris(text).segments[0].times[2] == parse_time("2017-01-01T00:00:59")


@pytest.mark.parametrize("order", ["Lower", "Upper"])
@pytest.mark.parametrize("size", [3, 6])
def test_stk_covariances_wrap_over_lines(order, size):
    matrices = [covariance(seed)[:size, :size] for seed in (1, 2)]
    (segment,) = ephemeris(stk(below=covariances([0, 90], matrices, order))).segments
    assert segment.cov_times - TCA == pytest.approx([0, 90])
    assert segment.covs[:, :size, :size] == pytest.approx(np.array(matrices), rel=1e-12)
    assert not segment.covs[:, size:].any()


def test_of_an_stk_covariance_in_ric_the_position_is_used():
    below = "CovarianceCoordinateSystem RIC\n" + covariances([240], [np.diag([4.0, 9, 1, 1, 1, 1])])
    table = ephemeris(stk(below=below), MEME)
    (cov,), radial = table.segments[0].covs, STATES[4, :3] / 7e6
    assert cov[:3, :3] @ radial == pytest.approx(4 * radial)
    assert codes(table) == ["covariance-assumed", "velocity-covariance-missing"]


@pytest.mark.parametrize(("variance", "doubt"), [(25e-6, False), (25.0, True)])
def test_a_covariance_beside_kilometres_is_a_doubt_if_it_could_be_in_metres(variance, doubt):
    keywords = "CoordinateSystem J2000\nDistanceUnit Kilometers\n"
    table = ephemeris(stk(TIMES, STATES / 1e3, keywords, covariances([0], [variance * np.eye(6)])))
    assert table.segments[0].covs[0, 0, 0] == pytest.approx(1e6 * variance)
    assert ("covariance-assumed" in codes(table), table.uncertain) == (True, doubt)


@pytest.mark.parametrize(
    ("times", "spans"),
    [
        ([0, 60, 120, 120, 180], [(0, 120), (120, 180)]),
        ([0, 60, 120, 180], [(0, 120), (120, 180)]),
        ([0, 60, 150, 180], [(0, 60), (150, 180)]),
    ],
)
def test_nothing_is_interpolated_across_an_stk_boundary(times, spans):
    table = ephemeris(stk(times, keywords=boundaries(0, 120.0001, 180)), MEME)
    assert [(s.usable_start - TCA, s.usable_stop - TCA) for s in table.segments] == spans
    assert table.caveats == ()


def test_each_side_of_an_stk_boundary_has_its_own_covariance():
    times = [0, 60, 60, 120]
    below = covariances(times, [k * np.eye(6) for k in (1, 2, 3, 4)])
    table = ephemeris(stk(times, keywords=boundaries(60), below=below), MEME)
    assert np.array([s.covs[:, 0, 0] for s in table.segments]).ravel() == pytest.approx(
        [1, 2, 3, 4]
    )
    assert table.caveats == ()


def test_velocities_come_from_the_positions_on_their_own_side_of_a_burn():
    times = np.r_[0:601:60, 600, 637, 700:1100:50].astype(float)
    states = circular_states(times)
    states[11:, 2], states[11:, 5] = 2.0 * (times[11:] - 600), 2.0
    table = ephemeris(stk(times, states[:, :3], boundaries(600)), MEME)
    assert np.vstack([s.states for s in table.segments]) == pytest.approx(states, abs=1e-4)
    assert (codes(table), table.uncertain) == (["velocities-derived"], False)


@pytest.mark.parametrize(("step_s", "burn_mps"), [(600.0, 0.0), (60.0, 1.0)])
def test_positions_far_apart_or_around_an_unmarked_burn_are_a_doubt(step_s, burn_mps):
    times = step_s * np.arange(24)
    positions = circular_states(times)[:, :3]
    positions[:, 2] = burn_mps * (times - 11.4 * step_s).clip(0)
    assert ephemeris(stk(times, positions)).uncertain


@pytest.mark.parametrize(("count", "lines", "doubt"), [(3, 3, True), (6, 5, False)])
def test_a_wrong_count_of_points_is_told(count, lines, doubt):
    table = ephemeris(stk().replace("Points 5", f"Points {count}"), MEME)
    assert (len(table.segments[0].times), table.uncertain) == (lines, doubt)
    assert codes(table) == ["points-miscounted"]


def test_a_misspelt_stk_keyword_is_a_doubt():
    assert ephemeris(stk(keywords="CoordinateSystm J2000\n"), MEME).uncertain


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Earth", "Moon", "CentralBody"),
        ("J2000", "TrueOfEpoch", "CoordinateSystem"),
        ("CentralBody Earth", "TimeFormat UTCG", "EpSec"),
        ("CentralBody Earth", "DistanceUnit Feet", "Meters"),
        ("EphemerisTimePosVel", "EphemerisLLATimePos", "EphemerisLLATimePos"),
        ("1 Mar 2026", "01/03/2026", "ScenarioEpoch"),
        ("60.000000 ", "", "7 numbers"),
        ("60.000000 ", "NaN ", "not a number"),
        ("120.000000 ", "30 ", "earlier"),
        ("120.000000 ", "1e30 ", "century"),
    ],
)
def test_a_bad_stk_line_is_refused_with_its_number(old, new, cause):
    error = refusal(stk().replace(old, new, 1))
    assert error.line == stk().partition(old)[0].count("\n") + 1
    assert cause in error.cause


def test_stk_files_that_would_be_misread_are_refused():
    lines = WITH_COVARIANCE.splitlines(keepends=True)
    assert "22 numbers" in refusal("".join(lines[:-5] + lines[-4:])).cause
    assert "cut short" in refusal("".join(lines[:-4])).cause
    assert "its own file" in refusal(stk() + stk()).cause
    assert "Kilometers" in refusal(stk(states=STATES / 1e3)).cause
    assert "ScenarioEpoch" in refusal(stk().replace("Scenario", "# ")).cause


@pytest.mark.parametrize("text", [stk(), NASA, REPORT.replace("ALPHA", "UNKNOWN")], ids=range(3))
def test_files_that_name_no_object_never_pass_for_one_another(text):
    moved = text.replace("7.00000000000000e+06", "7.001e6").replace("7000.0", "7001.0")
    first, second = ephemeris(text, "a/25544.e"), ephemeris(moved, "b/25544.e")
    assert first.name == second.name == "25544"
    assert len({first.designator, second.designator, "25544"}) == 3
    assert "object-unnamed" in codes(first)
    assert ephemeris("\n" + text, "c/25544.e").designator == first.designator


def test_a_report_names_its_object_in_its_header():
    assert ephemeris(REPORT).designator == "ALPHA"
    assert ephemeris(REPORT.replace("ALPHA", "00123")).designator == "123"
    assert refusal(REPORT.replace("ALPHA", "456")).line == 3


def test_a_two_digit_year_may_be_of_the_last_century():
    (segment,) = ephemeris(NASA.replace("2606012", "9806012")).segments
    assert segment.times[0] == parse_time("1998-03-01T12:00:00.25")


def test_modified_itc_may_have_any_header():
    table = ephemeris("Predicted orbit\nALPHA\nUnits km\nUVW" + itc().partition("UVW")[2], MEME)
    assert table.caveats == ()
    assert np.array_equal(table.segments[0].covs, ephemeris(itc()).segments[0].covs)
    assert "different frames" in refusal(itc().replace("UVW", "J2000\nCovariance in UVW")).cause


@pytest.mark.parametrize("text", [NASA, itc()], ids=range(2))
def test_a_header_that_contradicts_its_format_is_heeded(text):
    assert ephemeris("Frame ITRF2014\n" + text, MEME).uncertain
    assert ephemeris("True of date\n" + text, MEME).uncertain
    assert "GPS" in refusal("Time system: GPS\n" + text).cause
    assert not ephemeris("Source: GPS fit, J2000\n" + text, MEME).uncertain


@pytest.mark.parametrize("text", [NASA, itc()], ids=range(2))
def test_a_damaged_first_state_is_no_header(text):
    assert "header line or a state" in refusal(text.replace("06012000", "O6012000", 1)).cause


@pytest.mark.parametrize(
    "text", [oem_kvn().replace("= 2.0", "= 4.0"), oem_xml().replace('"3.0', '"4.0')], ids=range(2)
)
def test_an_oem_of_an_unknown_version_is_read(text):
    assert codes(ephemeris(text)) == ["version-unknown"]


@pytest.mark.parametrize("text", [OEM_STATES, NASA, UTC], ids=range(3))
def test_a_last_line_needs_no_end_if_it_is_whole(text):
    assert len(ephemeris(text.rstrip()).segments[0].times) == 4
    assert len(ephemeris(text.rsplit("\n", 2)[0]).segments[0].times) == 3
    for cut in (text[:-2], text[:-2] + SIGNATURE):
        assert "middle of a number" in refusal(cut).cause


@pytest.mark.parametrize("text", [oem_kvn(), OEM_STATES, stk(), NASA, itc()], ids=range(5))
def test_a_title_and_a_signature_are_left_out(text):
    text, plain = "Dear all,\n=======\nRevision = 2\n\n" + text + SIGNATURE, ephemeris(text)
    table = ephemeris(text, MEME)
    assert np.array_equal(table.segments[0].states, plain.segments[0].states)
    assert (set(codes(table)), table.uncertain) == ({"text-left-out"}, False)
    check_scanner_agrees(text)


@pytest.mark.parametrize(
    "below", ["META_ST", "COV", "2026-03", "Update:\n" + NASA, "See\nMETA_STOP"], ids=range(5)
)
def test_data_is_never_taken_for_a_signature(below):
    assert refusal(OEM_STATES + below).line == OEM_STATES.count("\n") + 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "data", stk_samples.samples() + us_operator_samples.samples(), ids=range(5)
)
@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.randoms(), st.integers(0, 40), PIECES), min_size=1, max_size=3))
def test_damaged_input_is_read_or_refused(data, edits):
    for random, length, piece in edits:
        at = random.randrange(len(data))
        data = data[:at] + piece + data[at + length :]
    check_any_input(data)


# The check states of SOURCES.md, which allows 1 m, and 0.2 m/s for velocities from differences.
CHECK_STATES = """\
made_44777_covariance 2022-04-07T23:11:31.880
    -5829.178557 2785.290695 2471.425353 2.893994040 -0.211893031 7.016046561
stk_j2000 2007-01-12T00:04:30.000883
    -2586.358009 -5002.962094 -4703.108448 6.404408725 -3.411905293 0.190233937
stk_positions_only 2007-01-12T00:04:30.000883
    -2586.357985 -5002.962153 -4703.108773 6.404312 -3.411851 0.190224
stk_impulse 2007-01-12T00:06:40.000883
    6358.221396 2636.815320 1431.551476 -3.160099604 6.212810290 3.372385532
stk_icrf_km 2020-06-01T12:16:30
    3014.281471 -19581.152833 18223.696583 2.733957712 2.041074858 1.722505936
""".replace("\n ", " ").splitlines()


@needs_data
@pytest.mark.parametrize("row", CHECK_STATES, ids=lambda row: row.split()[0])
def test_stk_files_give_orekits_states(row):
    name, time, *state_km = row.split()
    table = read_oem(DATA / "more-ephemerides" / f"{name}.e")
    body = body_at(table, parse_time(time))
    error = body.state - 1e3 * np.array(state_km, float)
    assert np.linalg.norm(error[:3]) < 1.0
    # The velocities of stk_j2000 are 0.16 m/s off the slope of its positions. pcdesk keeps to them,
    # while halfway between lines Orekit's Hermite curve errs the other way by over half as much.
    assert np.linalg.norm(error[3:]) < (2 * 0.16 if name == "stk_j2000" else 0.2)
    assert not table.uncertain
    if name.startswith("made"):
        sigmas = np.sqrt(body.cov.diagonal())
        assert sigmas[:3] == pytest.approx([388.051, 33.299, 913.692], abs=1e-3)
        assert sigmas[3:] == pytest.approx([0.92036, 0.43914, 0.38373], abs=1e-5)


@needs_data
def test_an_stk_secondary_gives_the_pc_of_its_oem(capsys):
    primary = DATA / "ephemerides/28485-44777-primary.oem"
    secondary = DATA / "more-ephemerides/made_44777_covariance.e"
    (result,) = run_json(capsys, "eph", primary, secondary, "--hbr", "8.7")
    (encounter,) = result["conjunctions"]
    assert encounter["tca"].startswith("2022-04-07T23:11:08.88")
    assert encounter["pc"] == pytest.approx(2.3255e-3, rel=1e-3, abs=0)


@needs_data
@pytest.mark.parametrize(
    ("name", "pc", "code"),
    [
        ("MEME_90002_OTHER_free-header.txt", 2.367e-3, None),
        ("oem-version.oem", 2.367e-3, "version-unknown"),
        ("stk.e", None, "object-unnamed"),
        ("sds-format.txt", None, "object-unnamed"),
    ],
)
def test_one_pass_is_found_in_every_format(capsys, name, pc, code):
    folder = DATA.parent / "faults/files"
    (result,) = run_json(capsys, "eph", folder / "partner.oem", folder / name, "--hbr", "10")
    (encounter,) = result["conjunctions"]
    assert parse_time(encounter["tca"]) == pytest.approx(
        parse_time("2026-09-13T04:10:00"), abs=1e-3
    )
    assert encounter["miss_distance_m"] == pytest.approx(50, abs=0.1)
    assert encounter["pc"] == (pc and pytest.approx(pc, rel=1e-3, abs=0))
    assert code is None or code in [caveat["code"] for caveat in result["caveats"]]
