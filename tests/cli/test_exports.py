import csv
import re

import pytest

from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.read import read_message
from tests import made
from tests.formats.standards import TRACSS_FLAGS, blocks, check_syntax, data_lines, fields
from tests.made import run, run_json

BURN = ("--lead", 3000, "--dv", 0, 0.1, 0)


@pytest.mark.parametrize(
    ("stated", "flags", "mass_kg"),
    [({}, (), 100), ({"MASS": "70"}, (), 70), ({"MASS": "70"}, ("--mass", 500), 500)],
)
def test_the_opm_has_a_mass_and_loses_some(capsys, tmp_path, stated, flags, mass_kg):
    folder, opm = made.write(tmp_path / "in", made.cdm(first=stated)), tmp_path / "burn.opm"
    record = run_json(capsys, "maneuver", folder, *BURN, "--opm", opm, *flags)
    values = dict(fields(opm.read_text()))
    assert float(values["MASS"]) == mass_kg
    assert float(values["MAN_DELTA_MASS"]) == pytest.approx(-mass_kg * 0.1 / 2157.5, rel=1e-3)
    assert ("mass-assumed" in [each["code"] for each in record["caveats"]]) == (not stated)


def test_every_file_of_a_burn_is_strict_and_carries_the_doubts(capsys, tmp_path):
    text = to_kvn(read_message(made.cdm().encode()), "ITRF").replace("SAT 100", "\x1b[1m風雲")
    folder = made.write(tmp_path / "in", text.replace("12:00:00.000000", "12:00"))
    paths = {kind: tmp_path / f"burn.{kind}" for kind in ("opm", "oem", "ocm")}
    flags = [part for kind, path in paths.items() for part in (f"--{kind}", path)]
    assert run(capsys, "maneuver", folder, *BURN, *flags, *TRACSS_FLAGS)[0] == 0
    for written in (path.read_text() for path in paths.values()):
        check_syntax(written)
        assert ("OBJECT_NAME", "100") in fields(written)
        assert "lost its seconds" in written
        assert "Earth-fixed" in written
    before, after = (dict(fields(block)) for block in blocks(written, "TRAJ"))
    assert before["USEABLE_STOP_TIME"] == after["USEABLE_START_TIME"]
    assert before["TRAJ_BASIS"] == "CANDIDATE"
    (burn,) = data_lines(*blocks(written, "MAN"))
    assert burn == [after["USEABLE_START_TIME"], "0.0", "0.0", "0.0001", "0.0"]


def test_convert_writes_an_ocm_and_names_what_tracss_lacks(capsys, tmp_path):
    oem, out = made.write_oems(tmp_path)[0], tmp_path / "path.ocm"
    status, _, err = run(capsys, "convert", oem, "--out", out, *TRACSS_FLAGS[:-4])
    assert status == 2
    assert "--owner --country" in err
    assert not out.exists()
    assert run(capsys, "convert", oem, "--out", out, "--frame", "gcrf")[0] == 0
    assert ("TRAJ_REF_FRAME", "GCRF") in fields(out.read_text())


def test_the_csv_has_no_control_characters(capsys, tmp_path):
    folder = made.write(tmp_path / "in", made.cdm(first={"OBJECT_NAME": "\x1b[1m=É\x07"}))
    run(capsys, "assess", folder, "--csv", tmp_path / "list.csv")
    (row,) = csv.DictReader((tmp_path / "list.csv").read_text("utf-8-sig").splitlines())
    assert row["primary_name"] == "'=É"
    assert all(map(str.isprintable, row.values()))


def test_another_frame_does_not_hide_lost_digits(capsys, tmp_path):
    def rounded(match):
        return f"{match[1]}{float(match[2]):.1f} [km]"

    text = to_kvn(read_message(made.cdm().encode()), "ITRF")
    folder = made.write(tmp_path / "in", re.sub(r"(= )(\S+) \[km\]", rounded, text))
    status, _, err = run(capsys, "convert", folder, "--out", tmp_path / "a.cdm", "--frame", "GCRF")
    assert status == 1
    assert "lost digits" in err
