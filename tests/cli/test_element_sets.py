"""Element sets give times and distances in every command, and never a Pc."""

from dataclasses import replace

import numpy as np
import pytest

import pcdesk
from pcdesk.engine.orbit.time import parse_time
from tests.formats.elements_samples import RECORD, csv
from tests.made import run, run_json

# Both are at their common node at the epoch.
OURS = RECORD | {"ARG_OF_PERICENTER": "0", "MEAN_ANOMALY": "0"}
THEIRS = OURS | {"NORAD_CAT_ID": "90002", "INCLINATION": "82.5679"}
AS_OF = "--as-of", "2026-02-01T12:01"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "ours.csv").write_text(csv(OURS))
    (tmp_path / "theirs.csv").write_text(csv(THEIRS))
    (tmp_path / "all.csv").write_text(csv(OURS, THEIRS, THEIRS | {"NORAD_CAT_ID": "90003"}))
    flown = pcdesk.read_oem(tmp_path / "ours.csv")
    table = flown.fly((flown.created - 1800, flown.created + 900))
    (segment,) = table.segments
    covs = np.tile(np.diag([1e4] * 3 + [1e-2] * 3), (len(segment.times), 1, 1))
    segment = replace(segment, cov_times=segment.times, covs=covs)
    (tmp_path / "ours.oem").write_text(pcdesk.to_oem(replace(table, segments=(segment,))))
    return tmp_path


@pytest.mark.parametrize(
    "files", [("ours.oem", "theirs.csv"), ("theirs.csv", "ours.oem"), ("ours.csv", "theirs.csv")]
)
def test_eph_gives_geometry_alone(folder, capsys, files):
    paths = [folder / name for name in files]
    (record,) = run_json(capsys, "eph", *paths, "--hbr", "10")
    assert (record["nc"], record["pc_max"], record["level"]) == (None, None, "unknown")
    assert all(each["pc"] is each["pc_single"] is None for each in record["conjunctions"])
    doubts = {each["code"] for each in record["caveats"] if each["doubt"]}
    assert doubts == {"element-set", "covariance-missing"}
    span_s = parse_time(record["stop"]) - parse_time(record["start"])
    assert span_s == pytest.approx(2700 if "ours.oem" in files else 7 * 86400)
    tca = parse_time(record["conjunctions"][0]["tca"])
    assert tca == pytest.approx(parse_time(RECORD["EPOCH"]), abs=10)
    result = pcdesk.ephemeris_pc(*map(pcdesk.read_oem, paths), 10.0)
    assert result.encounters[0].pc_single is None
    assert result.encounters[0].tca == pytest.approx(tca, abs=1e-3)


def test_each_set_of_a_catalogue_is_a_secondary(folder, capsys):
    records = run_json(capsys, "eph", folder / "ours.csv", folder / "all.csv")
    assert [record["secondary"] for record in records] == ["90002", "90003"]


def test_assess_takes_one_object_and_passes_over_a_catalogue(folder, capsys):
    paths = folder / "theirs.csv", folder / "all.csv"
    (event,) = run_json(capsys, "assess", *paths, "--primary", folder / "ours.oem", *AS_OF)
    assert (event["pc"], event["level"]) == (None, "unknown")
    assert "pcdesk screen" in run(capsys, "import", paths[1], "--db", folder / "desk.db")[2]


def test_a_newer_set_does_not_displace_an_ephemeris(folder, capsys):
    db = "--db", folder / "desk.db"
    run(capsys, "eph", folder / "ours.oem", folder / "theirs.csv", *db)
    (folder / "new.csv").write_text(csv(OURS | {"EPOCH": "2026-02-01T12:05:00.5"}))
    run(capsys, "import", folder / "new.csv", *db)
    (event,) = run_json(capsys, "assess", *db, "--as-of", "2026-02-01T12:06")
    assert sum(each["code"] == "element-set" for each in event["caveats"]) == 1


def test_sample_refuses(folder, capsys):
    status, _, errors = run(capsys, "sample", folder / "ours.oem", folder / "theirs.csv")
    assert status == 1
    assert "no covariance" in errors
