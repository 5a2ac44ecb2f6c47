"""The commands on real files."""

from pathlib import Path

import pytest

from tests.made import run_json
from tests.reference import DATA, needs_data, rows

pytestmark = needs_data


def test_caras_conjunctions(capsys):
    found = run_json(capsys, "pc", DATA / "cara/cdm", "--method", "all")
    by_name = {Path(record["file"]).stem: record for record in found}
    for row in rows("cara/expected.csv"):
        record = by_name[row["Conjunction_ID"]]
        assert record["pc_2d"] == pytest.approx(float(row["Pc2D"]), rel=1e-6, abs=0)
        assert record["nc_3d"] == pytest.approx(float(row["Nc3D"]), rel=5e-3, abs=0)
        assert record["pc"] == pytest.approx(float(row["Nc3D"]), rel=0.03, abs=0)


def test_worldview_is_red_and_says_why(capsys):
    [event] = run_json(capsys, "assess", DATA / "cara/cdm", "--event", "30648")
    assert (event["level"], event["method"]) == ("red", "2d-nc")
    assert event["dst_class"] not in (4, 5)
    assert "straight pass" in event["verdict"]


def test_no_red_of_caras_is_implausible(capsys):
    reds = [e for e in run_json(capsys, "assess", DATA / "cara/cdm") if e["level"] == "red"]
    assert len(reds) == 13
    assert all(event["plausibility"] > 0 for event in reds)


def test_the_sequences_classes(capsys):
    found = {e["secondary"]: e["dst_class"] for e in run_json(capsys, "assess", DATA / "sequences")}
    assert found == {r["secondary"]: int(r["dst_class"]) for r in rows("sequences/expected.csv")}


def test_updates_that_share_a_message_id(capsys):
    files = [DATA / f"cara/samples/SingleCovTestCase1-{n}.cdm" for n in (9, 7, 8, 7)]
    [event] = run_json(capsys, "assess", *files)
    assert (event["cdm_count"], len(event["series"])) == (3, 1)


def test_the_formations_minima_stay_apart(capsys):
    events = run_json(capsys, "assess", *DATA.glob("providers/privateer_*"))
    assert sorted(len(event["series"]) for event in events) == [1, 2]


@pytest.mark.parametrize(
    "name",
    [
        "orekit/cdm/ION_SCV8_vs_STARLINK_1233.txt",
        "providers/cspoc_yam2_update1.kvn",
        "providers/spacetrack_yam2_update2.json",
    ],
)
def test_cspocs_higher_number_is_explained(capsys, name):
    [event] = run_json(capsys, "assess", DATA / name)
    assert "integrates over the square" in event["verdict"]


def test_a_public_row_shows_the_providers_pc(capsys):
    events = run_json(capsys, "assess", DATA / "providers/spacetrack_cdm_public.json")
    assert (events[0]["pc"], events[0]["method"]) == (0.05263985, "provider")
    assert {event["level"] for event in events if event["pc"] is None} == {"unknown"}


def test_every_file_gives_a_result_or_a_cause(capsys):
    found = run_json(capsys, "pc", DATA, status=1)
    failed = [record for record in found if "error" in record]
    folders = {Path(record["file"]).parent.name for record in failed}
    assert folders == {"broken"}
    assert all(record["line"] for record in failed if "broken" in record["file"])
    assert all(record["pc"] is not None or record["warnings"] for record in found if "pc" in record)


@pytest.mark.parametrize("row", rows("ephemerides/expected.csv"), ids=lambda row: row["primary"])
def test_the_ephemeris_pairs(capsys, row):
    files = (DATA / "ephemerides" / row[role] for role in ("primary", "secondary"))
    [record] = run_json(capsys, "eph", *files, "--hbr", row["hbr_m"])
    assert record["nc"] == pytest.approx(float(row["pc"]), rel=0.01, abs=0)


def test_a_forced_2d_pc_outside_its_range_is_not_green(capsys):
    [record] = run_json(capsys, "pc", *DATA.glob("cara/cdm/000035946*"), "--method", "2d")
    assert (record["method"], record["pc"], record["level"]) == ("2d", record["pc_2d"], "unknown")
    assert any("2D-Nc gives 1.5e-4" in warning for warning in record["warnings"])
