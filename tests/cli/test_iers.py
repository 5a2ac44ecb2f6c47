import pytest

from pcdesk.engine.orbit import iers
from pcdesk.engine.orbit.constants import DAY_S
from pcdesk.engine.orbit.frames import orientation_caveat
from pcdesk.engine.orbit.orientation import error_rad, ut1_and_pole
from pcdesk.engine.orbit.time import J2000_MJD, format_day, format_time, parse_time, utc_clock
from pcdesk.store.database import data_folder
from pcdesk.store.results import key_of
from tests.iers_files import FAR_DAY, c04, finals, leap_seconds_with_one_on
from tests.made import run, run_json


def noon(mjd):
    return (mjd + 0.5 - J2000_MJD) * DAY_S


def ut1_minus_utc(mjd):
    return float(ut1_and_pole(noon(mjd))[0] - utc_clock(noon(mjd)))


@pytest.fixture
def load(tmp_path, capsys):
    def load(text):
        (tmp_path / "given").write_text(text, newline="")
        return run(capsys, "iers", tmp_path / "given")

    return load


def test_the_packaged_tables_are_described(capsys):
    told = run_json(capsys, "iers")
    assert told["orientation_from"] < "1974" < told["measured_until"] < told["predicted_until"]
    assert (told["loaded_files"], told["problems"]) == ([], [])
    assert not (data_folder() / "iers").exists()


@pytest.mark.parametrize(
    "text",
    [
        finals(FAR_DAY, 9),
        finals(FAR_DAY, 9).replace("\n", "\r\n"),
        c04(FAR_DAY, 9),
        c04(FAR_DAY, 9, hour=""),
    ],
    ids=["finals", "crlf", "c04", "c04-without-hours"],
)
def test_a_newer_file_is_kept_and_joins_the_packaged_table(load, capsys, text):
    before, key, t = ut1_minus_utc(58_000), key_of(1), noon(FAR_DAY + 3)
    assert orientation_caveat(t, t, 7e6)
    assert load(text)[0] == 0
    assert ut1_minus_utc(FAR_DAY + 3) == pytest.approx(0.25, abs=1e-6)
    assert ut1_minus_utc(58_000) == before
    assert orientation_caveat(t, t, 42e6) is None
    assert orientation_caveat(noon(FAR_DAY - 99), t, 7e6)  # the days between the two files
    assert key_of(1) != key
    assert run_json(capsys, "iers")["measured_until"] == format_day(FAR_DAY + 8)


def test_an_old_prediction_does_not_replace_a_measurement(load):
    before = ut1_minus_utc(58_020)
    assert load(finals(58_000, 5, 30))[0] == 0
    assert ut1_minus_utc(58_002) == pytest.approx(0.25, abs=1e-6)
    assert ut1_minus_utc(58_020) == before


def test_the_error_grows_through_the_predictions_and_beyond(load):
    load(finals(FAR_DAY, 5, 100))
    errors = [error_rad(noon(FAR_DAY), noon(FAR_DAY + days)) for days in (3, 10, 99, 120, 200)]
    assert errors[0] == 0.0
    assert errors == sorted(set(errors))
    assert error_rad(noon(FAR_DAY + 9000), noon(FAR_DAY + 9000)) < 1.2 * 7.3e-5


def test_a_new_leap_second_is_used_and_leaves_ut1_smooth(load):
    leap, key = FAR_DAY + 10, key_of(1)
    stepping = finals(FAR_DAY, 20, ut1_s=lambda mjd: -0.5 + (mjd >= leap))
    status, _, err = load(stepping)
    assert (status, ":11: " in err, "Leap_Second.dat first" in err) == (1, True, True)
    assert load(leap_seconds_with_one_on(leap))[0] == 0
    assert key_of(1) != key
    assert format_time(parse_time(format_day(leap)) - 0.5).endswith("23:59:60.500")
    for text in (stepping, finals(FAR_DAY, 5, 15, ut1_s=lambda _: -0.5)):
        assert load(text)[0] == 0
        found = [ut1_minus_utc(leap - 1), ut1_minus_utc(leap + 1)]
        assert found == pytest.approx([-0.5, 0.5], abs=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not the IERS's"),
        ("hello\n", "not the IERS's"),
        (finals(FAR_DAY, 5)[:-15], ":5: expected"),
        (finals(FAR_DAY, 5).replace("0.300000", "0.3OOOOO"), ":1: expected"),
        (finals(FAR_DAY, 5) + finals(FAR_DAY + 9, 5), ":6: this is not the day after"),
        (finals(FAR_DAY, 5, ut1_s=lambda mjd: mjd % 2 / 10), ":2: the values change"),
        (finals(FAR_DAY, 0, 5), "start with a measured"),
        (c04(FAR_DAY, 5)[:-14], ":6: expected"),
        (c04(FAR_DAY, 5).replace("0.300000", "nan"), ":2: the pole is beyond"),
        (leap_seconds_with_one_on(59_000), "disagrees with the known"),
        (leap_seconds_with_one_on(FAR_DAY).replace("expires", ""), "'File expires on'"),
        (leap_seconds_with_one_on(FAR_DAY)[:-2], "not one leap second after"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_and_not_kept(load, text, cause):
    status, _, err = load(text)
    assert (status, "given" in err) == (1, True)
    assert cause in err
    assert not (data_folder() / "iers").exists()


def test_a_kept_file_that_is_damaged_is_named_and_passed_over(load, capsys):
    key = key_of(1)
    load(finals(FAR_DAY, 9))
    load(leap_seconds_with_one_on(FAR_DAY + 50))
    for path in (data_folder() / "iers").iterdir():
        path.write_bytes(b"")
    iers.use(None)
    assert key_of(1) == key
    assert len(run_json(capsys, "iers", status=1)["problems"]) == 2
