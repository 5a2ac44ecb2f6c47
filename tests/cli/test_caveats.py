"""Every JSON object that has `warnings` also has `caveats` and `uncertain`, and they agree."""

import csv

import pytest

import pcdesk
from tests.made import FAR, cdm, run, run_json, write, write_oems

_NEARLY_RED = 165.0  # yellow at the default radius, and red at twice that


@pytest.mark.parametrize(
    "call",
    ["pc", "assess", "instant --steps 3", "sample", "maneuver --lead 3600 --dv 0 0.02 0", "eph"],
)
@pytest.mark.parametrize("radius", [[], ["--hbr", 10]])
def test_an_assumed_radius_is_a_doubt_in_every_command(capsys, tmp_path, call, radius):
    command, *flags = call.split()
    paths = [write(tmp_path / "in", cdm(_NEARLY_RED, hbr_m=None))]
    if command == "eph":
        paths = write_oems(tmp_path, _NEARLY_RED)
    if command in ("instant", "sample"):
        paths = [paths[0] / "000.cdm"]
    printed = run_json(capsys, command, *paths, *flags, *radius)
    record = printed[0] if isinstance(printed, list) else printed
    assert record["warnings"] == [caveat["text"] for caveat in record["caveats"]]
    doubts = [caveat["code"] for caveat in record["caveats"] if caveat["doubt"]]
    assert ("radius-default" in doubts, record["uncertain"]) == (not radius, bool(doubts))


def test_the_star_the_csv_and_the_data_frame_agree(capsys, tmp_path):
    flagged = cdm(FAR, pair=("100", "300"), header={"COLLISION_PROBABILITY": "1e-3"})
    folder, table = write(tmp_path / "in", cdm(FAR), flagged), tmp_path / "table.csv"
    lines = run(capsys, "assess", folder, "--csv", table)[1].splitlines()[1:3]
    rows = list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))
    assert ["< 1e-10*" in line for line in lines] == [True, False]
    assert [row["uncertain"] for row in rows] == ["True", "False"]
    assert "provider-differs" in rows[0]["caveats"].split()
    assert pcdesk.assess(folder)["uncertain"].tolist() == [True, False]
