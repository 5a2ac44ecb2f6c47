from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.desk.pc.radius import ephemeris_pair_radius
from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.ephemeris.interpolation.interpolator import body_at
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.time import format_time, parse_time
from pcdesk.formats import limits
from pcdesk.formats.errors import Refusal
from pcdesk.formats.ocm.read import parse
from pcdesk.formats.read import read_oem
from pcdesk.formats.text import decode
from tests.made import RED, disc_pc, run, run_json, write_oems
from tests.reference import DATA, needs_data

from .ocm_samples import BURN, as_kvn, as_xml, block, cov, data_lines, samples, traj
from .robustness import check_any_input
from .samples import TCA, codes, covariance, ephemeris, oem_kvn, read
from .test_read import PIECES

[SEGMENT] = ephemeris(12).segments
TRAJ, PLAIN = traj(SEGMENT), samples()[0].decode()
MATRIX = covariance(5)
RATE = np.sqrt(MU_M3_S2 / 7e6**3)
FOLDER = DATA / "more-ephemerides"


def of(*blocks, **meta):
    contents = read(as_kvn(*blocks, **meta))
    assert not contents.errors
    return contents.ephemeris


def doubts(result):
    return [caveat.code for caveat in result.caveats if caveat.doubt]


def first_matrix(numbers, **keywords):
    """At the first state, R, T and N are the X, Y and Z of EME2000."""
    lines = data_lines([TCA], [np.ravel(numbers)])
    return of(TRAJ, block("COV", lines, **keywords)).segments[0].covs[0] / 1e6


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("write", [as_kvn, as_xml])
def test_both_syntaxes_give_the_numbers_back(write, relative):
    extras = block("PHYS", WET_MASS=250), BURN, block("USER", USER_DEFINED_HBR=2.5)
    text = write(traj(SEGMENT, relative=relative), cov(SEGMENT, relative=relative), *extras)
    got = read(text, "download.dat").ephemeris
    [segment] = got.segments
    assert (got.name, got.designator, got.mass_kg, got.radius_m) == ("ALPHA", "123", 250, 2.5)
    assert segment.times == pytest.approx(SEGMENT.times, rel=0, abs=1e-6)
    assert segment.states == pytest.approx(SEGMENT.states, rel=1e-14)  # the burn is not applied
    assert segment.covs == pytest.approx(SEGMENT.covs, rel=1e-14)
    assert codes(got) == ["burns-listed"]
    assert "0.5 m/s over 10 s" in got.warnings[0]


def test_relative_times_count_a_leap_second():
    got = of(traj(SEGMENT, relative=True, USEABLE_START_TIME=60), EPOCH_TZERO="2016-12-31T23:59:30")
    assert format_time(got.segments[0].usable_start) == "2017-01-01T00:00:29.000"


def test_an_earth_fixed_ocm_is_read_as_the_same_oem_is():
    blocks = traj(SEGMENT, TRAJ_REF_FRAME="ITRF2000"), cov(SEGMENT, COV_REF_FRAME="FIXED_EARTH")
    got, oem = of(*blocks), read(oem_kvn(12).replace("EME2000", "ITRF2000")).ephemeris
    assert got.earth_fixed == oem.earth_fixed
    assert got.segments[0].states == pytest.approx(oem.segments[0].states, rel=1e-12)
    assert got.segments[0].covs == pytest.approx(oem.segments[0].covs, rel=1e-9)


def test_an_earth_fixed_position_covariance_gains_no_velocity_terms():
    got = first_matrix([1, 0, 4, 0, 0, 9], COV_TYPE="CARTP", COV_REF_FRAME="EFG")
    assert np.linalg.eigvalsh(got[:3, :3]) == pytest.approx([1, 4, 9])
    assert not got[3:].any()


@pytest.mark.parametrize(
    ("ordering", "numbers"),
    [
        ("LTM", lambda m: m[np.tril_indices(len(m))]),
        ("UTM", lambda m: m[np.triu_indices(len(m))]),
        ("FULL", lambda m: m),
        ("LTMWCC", lambda m: np.tril(m) + np.triu(m * 0 + 0.5, 1)),
        ("UTMWCC", lambda m: np.triu(m) + np.tril(m * 0 + 0.5, -1)),
    ],
)
@pytest.mark.parametrize(("name", "size"), [("CARTP", 3), ("CARTPV", 6), ("CARTPVA", 9)])
def test_every_ordering_of_every_size(ordering, numbers, name, size):
    whole = np.eye(9)
    whole[:6, :6] = MATRIX
    keywords = {"COV_TYPE": name, "COV_ORDERING": ordering, "COV_REF_FRAME": "J2000"}
    got = first_matrix(numbers(whole[:size, :size]), **keywords)
    assert got[:size, :size] == pytest.approx(MATRIX[:size, :size])


def test_sigmas_with_eigenvectors():
    variances, axes = np.linalg.eigh(MATRIX[:3, :3])
    numbers = [*np.sqrt(variances), *axes.T.ravel()]
    got = first_matrix(numbers, COV_TYPE="SIG3EIGVEC3", COV_REF_FRAME="J2000")
    assert got[:3, :3] == pytest.approx(MATRIX[:3, :3])


@pytest.mark.parametrize(
    ("frame", "axes", "rate"),
    [
        (None, [[0, 1, 0], [-1, 0, 0], [0, 0, 1]], 0),
        ("NTW_INERTIAL", np.eye(3), 0),
        ("RSW_INERTIAL", np.eye(3), 0),
        ("RSW_ROTATING", np.eye(3), RATE),
    ],
)
def test_the_frames_of_the_orbit(frame, axes, rate):
    to_local = np.kron(np.eye(2), axes)
    to_local[3:, :3] = -np.cross([0, 0, rate], np.eye(3)).T  # v - ω × r
    local = (to_local @ MATRIX @ to_local.T)[np.tril_indices(6)]
    got = first_matrix(local, **({"COV_REF_FRAME": frame} if frame else {}))
    assert got == pytest.approx(MATRIX, rel=1e-9)


def test_velocities_come_from_positions():
    lines = data_lines(SEGMENT.times, SEGMENT.states[:, :3] / 1e3)
    got = of(block("TRAJ", lines, TRAJ_TYPE="CARTP", TRAJ_REF_FRAME="J2000"))
    assert got.segments[0].states == pytest.approx(SEGMENT.states, rel=0, abs=1e-5)
    assert codes(got) == ["velocities-derived"]


@pytest.mark.parametrize(
    ("name", "anomaly"), [("KEPLERIAN", 120.0), ("KEPLERIANMEAN", 90 - np.degrees(0.5))]
)
def test_keplerian_elements_at_the_end_of_the_minor_axis(name, anomaly):
    lines = [f"{t} 20000 0.5 90 90 0 {anomaly + t / 100}" for t in (0, 1)]
    state = of(block("TRAJ", lines, TRAJ_TYPE=name, TRAJ_REF_FRAME="J2000")).segments[0].states[0]
    expected = [0, -1e7, 2e7 * np.sqrt(0.75), 0, -np.sqrt(MU_M3_S2 / 2e7), 0]
    assert state == pytest.approx(expected, abs=1e-6)


def test_each_side_of_an_impulse_has_its_own_covariance():
    def part(rows, scale):
        times, covs = SEGMENT.times[rows], SEGMENT.covs[rows] * scale
        return replace(
            SEGMENT, times=times, states=SEGMENT.states[rows], cov_times=times, covs=covs
        )

    before, after, burn = part(slice(0, 9), 1), part(slice(3, 12), 4), format_time(TCA + 360)
    blocks = traj(before, USEABLE_STOP_TIME=burn), traj(after, USEABLE_START_TIME=burn)
    got = of(*blocks, cov(before), cov(after), STOP_TIME=format_time(SEGMENT.times[-1]))
    assert not got.caveats
    for segment, expected in zip(got.segments, (before, after), strict=True):
        assert segment.covs == pytest.approx(expected.covs)


@pytest.mark.parametrize(("basis", "used"), [("PREDICTED", 0), ("CANDIDATE", 1)])
def test_the_first_block_holds_unless_it_is_a_trial(basis, used):
    both = SEGMENT, replace(SEGMENT, states=SEGMENT.states * 1.001, covs=SEGMENT.covs * 4)
    paths = traj(both[0], TRAJ_BASIS=basis), traj(both[1])
    got = of(*paths, cov(both[0], COV_BASIS=basis), cov(both[1]))
    [segment] = got.segments
    assert segment.states == pytest.approx(both[used].states)
    assert segment.covs == pytest.approx(both[used].covs)
    assert "segments-overlap" in doubts(got)


@pytest.mark.parametrize(
    ("blocks", "meta", "code"),
    [
        ([traj(SEGMENT, TRAJ_BASIS="CANDIDATE")], {}, "trajectory-trial"),
        ([TRAJ], {"STOP_TIME": 9000}, "states-end-early"),
        ([block("TRAJ", TRAJ[2], REF_FRAME="ITRF")], {}, "keyword-unknown"),
        (
            [traj(SEGMENT, TRAJ_REF_FRAME="TOD_EARTH", TRAJ_FRAME_EPOCH="2020-01-01T00:00:00")],
            {},
            "frame-epoch-unclear",
        ),
    ],
)
def test_doubts(blocks, meta, code):
    assert doubts(of(*blocks, **meta)) == [code]


def test_what_tracss_writes_and_a_title_are_accepted():
    text = as_kvn(traj(SEGMENT, **{"CENTER NAME": "EARTH"}), OPERATOR="<OPERATOR>")
    got = read("Our orbit\n" + text.replace("= 3.0", "= 502.0-B-3").rstrip()).ephemeris
    assert codes(got) == ["text-left-out"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (as_kvn(block("PHYS", WET_MASS=1)), "no trajectory"),
        (as_xml(block("PHYS", WET_MASS=1)), "no trajectory"),
        (as_kvn(traj(SEGMENT, TRAJ_TYPE="ADBARV")), "ADBARV"),
        (as_kvn(traj(SEGMENT, TRAJ_TYPE="KEPLERIAN", ORB_AVERAGING="BROUWER")), "BROUWER"),
        (as_kvn(traj(SEGMENT, TRAJ_TYPE="CARTPVA")), "9 numbers"),
        (as_kvn(traj(SEGMENT, CENTER_NAME="MOON")), "MOON"),
        (as_kvn(traj(SEGMENT, TRAJ_REF_FRAME="RSW")), "RSW"),
        (as_kvn(traj(SEGMENT, TRAJ_REF_FRAME="")), "TRAJ_REF_FRAME is missing"),
        (as_kvn(traj(SEGMENT, TRAJ_UNITS="[m,m,m,m/s,m/s,m/s]")), "TRAJ_UNITS has 'm'"),
        (as_xml(TRAJ, cov(SEGMENT, COV_UNITS="[m,m,m,m/s,m/s,m/s]")), "COV_UNITS has 'm'"),
        (as_kvn(TRAJ, TIME_SYSTEM="SCLK"), "SCLK"),
        (as_kvn(TRAJ)[:-15], "cut short"),
        (PLAIN + PLAIN, "second message"),
        (as_xml(TRAJ) * 2, "second OCM"),
        (PLAIN + "COMMENT " + "x" * limits.LINE_CHARS, "longer than"),
        (as_xml(TRAJ, OWNER="<a>" * 100 + "</a>" * 100), "nested deeper"),
    ],
    ids=lambda value: value[-12:].strip(),
)
def test_refusals_name_the_cause(text, cause):
    [error] = read(text).errors
    assert cause in error.cause
    assert error.line


BOX = {"OEB_MAX": 6, "OEB_INT": 3, "OEB_MIN": 2}


@pytest.mark.parametrize(
    ("stated", "phys", "metres", "source", "doubted"),
    [
        (2, BOX, 2, "USER_DEFINED_HBR", []),
        (0, {**BOX, "AREA_MAX_FOR_PC": 9}, 3.5, "box", []),
        ("0.02 [km]", BOX, 3.5, "box", ["radius-unreadable"]),
        (0.007, BOX, 3.5, "box", ["radius-unreadable"]),
        ("", {"AREA_MAX_FOR_PC": 9 * np.pi}, 3, "AREA_MAX_FOR_PC", ["radius-from-area"]),
    ],
)
def test_the_radius_and_its_source(stated, phys, metres, source, doubted):
    got = of(TRAJ, block("PHYS", **phys), block("USER", USER_DEFINED_HBR=stated))
    radius = ephemeris_pair_radius(("1", "2"), Settings(), None, None, (got, got))
    assert (radius.metres, doubts(radius)) == (pytest.approx(2 * metres), doubted)
    assert source in radius.source


def test_the_users_radii_come_before_the_files():
    sized, bare = of(TRAJ, block("USER", USER_DEFINED_HBR=2)), of(TRAJ)
    own = Settings().with_object("1", ObjectSettings(radius_m=7))
    assert ephemeris_pair_radius(("1", "2"), own, 30, None, (sized, sized)).metres == 30
    assert ephemeris_pair_radius(("1", "2"), own, None, None, (sized, sized)).metres == 9
    partly = ephemeris_pair_radius(("1", "2"), Settings(), None, None, (sized, bare))
    assert (partly.metres, doubts(partly)) == (12, ["radius-partly-known"])


@pytest.mark.parametrize(
    ("columns", "line", "keywords", "dv_mps"),
    [
        ("DV_X, ACC_X, THR_X", "0.002 0.001 5", {}, 2),
        ("ACC_X, THR_X", "1e-5 5", {}, 0.5),
        ("THR_X, THR_EFFIC, THR_INTERP", "4 0.9 OFF", {}, 1.8),
        ("THR_X", "4", {"DC_TYPE": "TIME"}, None),
    ],
)
def test_the_size_of_a_burn(columns, line, keywords, dv_mps):
    composition = f"TIME_ABSOLUTE, MAN_DURA, {columns}"
    burns = block("MAN", [f"{format_time(TCA)} 50 {line}"], MAN_COMPOSITION=composition, **keywords)
    [burn] = of(TRAJ, block("PHYS", WET_MASS=100), burns).burns
    assert (burn.start, burn.duration_s) == (pytest.approx(TCA, rel=0, abs=1e-3), 50)
    assert burn.dv_mps is None if dv_mps is None else burn.dv_mps == pytest.approx([dv_mps, 0, 0])


def test_the_commands_take_ocms(tmp_path, capsys):
    paths = []
    for oem, write, metres in zip(write_oems(tmp_path), (as_kvn, as_xml), (7, 3), strict=True):
        [segment] = read_oem(oem).segments
        blocks = traj(segment), cov(segment), block("USER", USER_DEFINED_HBR=metres)
        paths.append(tmp_path / f"{metres}.ocm")
        paths[-1].write_text(write(*blocks, OBJECT_DESIGNATOR=metres))
    [record] = run_json(capsys, "eph", *paths)
    [event] = run_json(capsys, "assess", paths[1], "--primary", paths[0])
    for pc in record["pc_max"], event["pc"]:
        assert pc == pytest.approx(disc_pc(RED), rel=0.01, abs=0)
    assert (record["hbr_m"], event["hbr_m"]) == (10, 10)
    assert run(capsys, "import", *paths)[0] == 0
    assert run(capsys, "convert", paths[1], "--out", tmp_path / "out.oem")[0] == 0
    assert read_oem(tmp_path / "out.oem").segments[0].states == pytest.approx(segment.states)


def check_scanner_agrees(text):
    def outcome(scan_from_chars):
        try:
            got = parse(text, "", scan_from_chars)
        except Refusal as refusal:
            return refusal.args, []
        return got.caveats, [(s.times, s.cov_times, s.states, s.covs) for s in got.segments]

    slow, fast = outcome(len(text) + 1), outcome(0)
    assert slow[0] == fast[0]
    for expected, scanned in zip(slow[1], fast[1], strict=True):
        for a, b in zip(expected, scanned, strict=True):
            assert np.abs(a - b).max(initial=0) <= 1e-13 * np.abs(a).max(initial=0)


def test_the_scanner_reads_mixed_times():
    dated, relative = TRAJ[2], traj(SEGMENT, relative=True)[2]
    mixed = [*dated[:3], *relative[3:6], "", "COMMENT x", *dated[6:9], *relative[9:]]
    check_scanner_agrees(as_kvn(block("TRAJ", mixed), cov(SEGMENT)))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("index", range(len(samples())))
@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.randoms(), st.integers(0, 8), PIECES), min_size=1, max_size=2))
def test_damaged_input_is_read_or_refused(index, edits):
    data = samples()[index]
    assert read(data).ephemeris
    for random, length, piece in edits:
        at = random.randrange(len(data))
        data = data[:at] + piece + data[at + length :]
    check_any_input(data)
    check_scanner_agrees(decode(data)[0])


@needs_data
@pytest.mark.parametrize(
    ("file", "utc", "state_km", "sigmas"),
    [
        (
            "made_28485_tracss.ocm",
            "2022-04-07T23:11:15.880",
            [-5914.292037, 2740.399663, 2315.434260, -2.891095068, -6.975676919, 0.848167340],
            [354.248, 879.549, 103.369],
        ),
        (
            "made_44777_rotating.xml",
            "2022-04-07T23:11:31.880",
            [-5829.178557, 2785.290695, 2471.425353, 2.893994040, -0.211893031, 7.016046561],
            [388.051, 33.299, 913.692, 0.92036, 0.43914, 0.38373],
        ),
    ],
)
def test_orekits_check_values(file, utc, state_km, sigmas):
    body = body_at(read_oem(FOLDER / file), parse_time(utc))
    assert body.state == pytest.approx(1e3 * np.array(state_km), rel=0, abs=1e-3)
    assert np.sqrt(np.diag(body.cov))[: len(sigmas)] == pytest.approx(sigmas, rel=2e-5)


# The reference turned this with the TOD of IAU 2006, which lies 1.9 m from that of IAU 1976/80.
OF_DATE = [2827.789876, -2930.811038, -5366.884409, 5.925763870, 4.829957437, 0.506787235]
KEPLERIAN = [382.182365, 6084.145010, 1964.437802, -7.432914358, -0.439164741, 2.938287888]


@needs_data
@pytest.mark.parametrize(
    ("number", "segment", "state_km", "within_m"),
    # The theories of precession and nutation differ by metres.
    [(18, 1, OF_DATE, 3.0), (19, 0, OF_DATE, 3.0), (18, 0, KEPLERIAN, 1e-3)],
)
def test_the_examples_of_the_standard(number, segment, state_km, within_m):
    state = read_oem(FOLDER / f"ocm_standard_g{number}.kvn").segments[segment].states[0]
    assert state == pytest.approx(1e3 * np.array(state_km), rel=0, abs=within_m)


@needs_data
def test_the_reference_pair_needs_no_radius(capsys):
    files = FOLDER / "made_28485_tracss.ocm", FOLDER / "made_44777_rotating.xml"
    [record] = run_json(capsys, "eph", *files)
    assert (record["hbr_m"], record["uncertain"]) == (pytest.approx(8.7), False)
    assert record["pc_max"] == pytest.approx(2.3255e-3, rel=1e-3, abs=0)
    [event] = run_json(capsys, "assess", files[1], "--primary", files[0])
    assert event["tca"].startswith("2022-04-07T23:11:08.88")
