"""An ephemeris pair's age, coverage and radius, as the commands report them."""

from dataclasses import replace

import pytest

from pcdesk.desk.assess import from_ephemerides
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.synthetic.ephemerides import ephemeris_from
from pcdesk.formats.oem.write import write_oem
from tests import made

TCA = made.PAST
AS_OF = format_time(TCA - 600.0)


def files(folder, radial_m=made.RED, span_s=(-2000.0, 2000.0), age_s=HOUR_S, covariance=True):
    """The primary covers 2,000 s on either side of TCA. The arguments describe the secondary."""
    both, paths = made.conjunction(radial_m, TCA), [folder / "a.oem", folder / "b.oem"]
    secondary = both.secondary if covariance else replace(both.secondary, cov=None)
    given = (both.primary, (-2000.0, 2000.0), HOUR_S), (secondary, span_s, age_s)
    for path, (body, (start_s, stop_s), own_age_s) in zip(paths, given, strict=True):
        table = ephemeris_from(body, TCA, TCA + start_s, TCA + stop_s, 60.0, path.stem, path.stem)
        path.write_text(write_oem(replace(table, created=TCA - own_age_s)))
    return paths


def assessed(capsys, paths, status=0):
    arguments = "--primary", paths[0], "--hbr", 10, "--as-of", AS_OF
    (event,) = made.run_json(capsys, "assess", paths[1], *arguments, status=status)
    return event


def doubts(record):
    return {caveat["code"]: caveat["text"] for caveat in record["caveats"] if caveat["doubt"]}


def test_an_ordinary_pair_has_no_doubt(capsys, tmp_path):
    assert not assessed(capsys, files(tmp_path, 5e3))["uncertain"]


def test_the_older_file_counts(capsys, tmp_path):
    assert "data-old" in doubts(assessed(capsys, files(tmp_path, 5e3, age_s=20 * DAY_S)))


def test_a_secondary_that_ends_early_leaves_the_event_open(capsys, tmp_path):
    event = assessed(capsys, files(tmp_path, span_s=(-2000.0, -900.0)))
    assert not event["past"]
    assert format_time(TCA + 2000.0, 0) in doubts(event)["time-not-covered"]


def test_no_shared_time_is_open_and_unknown(capsys, tmp_path):
    event = assessed(capsys, files(tmp_path, span_s=(-5000.0, -2500.0)))
    assert (event["past"], event["level"]) == (False, "unknown")


def test_a_failed_comparison_is_dated_from_its_files(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(from_ephemerides, "ephemeris_pc", lambda *_, **__: 1 / 0)
    event = assessed(capsys, files(tmp_path), status=1)
    assert (event["past"], event["level"]) == (False, "unknown")
    assert event["tca"].startswith(format_time(TCA - 2000.0, 0))


@pytest.mark.parametrize(("radial_m", "doubt"), [(made.RED, False), (5e3, False), (None, True)])
def test_an_assumed_radius_is_a_doubt_only_if_twice_it_is_worse(capsys, tmp_path, radial_m, doubt):
    if radial_m is None:
        radial_m = next(m for m in range(10, 2000) if made.small_disc_pc(m, 20.0) < 5e-5)
    paths = files(tmp_path, radial_m)
    (record,) = made.run_json(capsys, "eph", *paths)
    (wider,) = made.run_json(capsys, "eph", *paths, "--hbr", 2 * record["hbr_m"])
    assert record["uncertain"] == doubt == (wider["level"] != record["level"])
    assert f"radius of {wider['hbr_m']:g} m, Pc would be" in record["warnings"][-1]


def test_the_caveats_of_an_encounter_alone_are_shown(capsys, tmp_path):
    paths = files(tmp_path, covariance=False)
    (record,) = made.run_json(capsys, "eph", *paths, "--hbr", 10)
    (conjunction,) = record["conjunctions"]
    assert conjunction["uncertain"]
    assert "covariance-missing" in doubts(conjunction)
    printed = str(made.run(capsys, "eph", *paths, "--hbr", 10))
    assert "unknown*" in printed
    assert "[1] Alone: " in printed
