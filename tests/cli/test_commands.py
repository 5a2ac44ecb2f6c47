"""The public contract: commands, exit statuses and JSON keys."""

import subprocess
import sys

import pytest

import pcdesk
from tests.formats.orbit_messages import read_opm
from tests.made import GREEN, RED, ahead, cdm, run, run_json, small_disc_pc, write, write_oems

KEYS = {
    "pc": "file message_id tca hbr_m hbr_source miss_distance_m relative_speed_mps pc method "
    "pc_reported pc_2d pc_2d_lower pc_2d_upper pc_2d_valid nc_2d nc_3d warnings",
    "assess": "event primary secondary tca cdm_count pc method level dst_class plausibility "
    "belief area scaled_pc warnings",
    "eph": "nc pc_min pc_max accuracy warnings conjunctions",
    "instant": "t_s p peak peak_t_s warnings",
    "sample": "pc ci95 samples warnings",
    "maneuver": "pc_before pc_after miss_distance_m warnings",
}
EXPECTED = pytest.approx(small_disc_pc(RED), rel=0.02, abs=0)


@pytest.fixture
def message(tmp_path):
    return write(tmp_path / "in", cdm()) / "000.cdm"


@pytest.fixture
def oems(tmp_path):
    return write_oems(tmp_path / "oems")


def has_keys(record, command):
    return set(KEYS[command].split()) <= record.keys()


def test_pc_by_every_method(capsys, message):
    [record] = run_json(capsys, "pc", message, "--method", "all")
    assert has_keys(record, "pc")
    assert [record[key] for key in ("pc", "pc_2d", "nc_2d", "nc_3d")] == [EXPECTED] * 4
    assert record["pc_2d_lower"] < record["pc_2d"] < record["pc_2d_upper"]
    assert (record["method"], record["tca"]) == ("2d", "2024-03-10T12:00:00.000Z")
    [wider] = run_json(capsys, "pc", message, "--hbr", 12)
    assert (wider["hbr_m"], wider["hbr_source"]) == (12, "user")
    assert pcdesk.message_risk(pcdesk.read_cdm(message)[0], 12).pc == wider["pc"]


def test_a_failed_file_is_named_and_the_others_go_on(capsys, message):
    write(message.parent, cdm().replace("TCA ", "TCB ", 1))
    good, bad = run_json(capsys, "pc", message.parent, status=1)
    assert good["pc"] == EXPECTED
    assert bad["file"].endswith("001.cdm")
    assert "001.cdm:1: TCA is missing" in bad["error"]
    assert len(run_json(capsys, "assess", message.parent, status=1)) == 1


@pytest.mark.parametrize(
    "call",
    [
        "pc",
        "pc x --hbr 0",
        "pc x --hbr nan",
        "pc x --method 4d",
        "asess x",
        "assess --as-of yesterday",
        "report",
        "maneuver x --lead 60",
        "instant x --steps 1",
        "sample x --rel-error 2",
        "eph x y --box 1 1 1",
    ],
)
def test_a_wrong_call_exits_with_2(capsys, call):
    status, out, err = run(capsys, *call.split())
    assert (status, out) == (2, "")
    assert "error" in err


def test_import_then_assess_the_database(capsys, message, tmp_path):
    database = tmp_path / "a.sqlite"
    assert run(capsys, "assess", "--db", database)[0] == 1
    from_files = run_json(capsys, "assess", message, "--db", database)
    assert not database.exists()
    assert run_json(capsys, "import", message, "--db", database)["added"] == 1
    assert run_json(capsys, "import", message, "--db", database)["duplicates"] == 1
    assert run_json(capsys, "assess", "--db", database) == from_files
    assert has_keys(from_files[0], "assess")
    assert pcdesk.assess(message).to_dict("records") == from_files


def test_a_decision_is_logged_with_its_numbers(capsys, message):
    run(capsys, "import", message)
    entry = ("--event", "200", "--status", "planning", "--decision", "Burn", "--who", "day shift")
    [logged] = run_json(capsys, "log", *entry)["decisions"]
    assert (logged["who"], logged["standing"]["pc"]) == ("day shift", EXPECTED)
    assert run_json(capsys, "assess")[0]["status"] == "planning"


def test_backup_and_restore(capsys, message, tmp_path):
    run(capsys, "import", message)
    assert run(capsys, "backup", "--out", tmp_path / "copy.sqlite")[0] == 0
    run(capsys, "import", write(tmp_path / "later", cdm(pair=("100", "201"))))
    assert "kept as" in run(capsys, "backup", "--restore", tmp_path / "copy.sqlite")[1]
    assert len(run_json(capsys, "assess")) == 1


def test_instant(capsys, message):
    record = run_json(capsys, "instant", message, "--span", 0.05, "--steps", 11)
    assert has_keys(record, "instant")
    assert record["t_s"] == pytest.approx([step / 100 for step in range(-5, 6)])
    assert max(record["p"]) <= record["peak"] * (1 + 1e-9) < small_disc_pc(RED)


def test_sample_is_repeatable_and_agrees(capsys, message):
    record = run_json(capsys, "sample", message, "--seed", 3, "--rel-error", 0.02)
    assert has_keys(record, "sample")
    assert record["pc"] == pytest.approx(small_disc_pc(RED), rel=0.1, abs=0)
    assert record["ci95"][0] < record["pc"] < record["ci95"][1]
    assert run_json(capsys, "sample", message, "--seed", 3) == record


def test_sample_from_a_line_of_each_ephemeris(capsys, oems):
    record = run_json(capsys, "sample", *oems, "--hbr", 10, "--dynamics", "two-body")
    assert record["pc"] == pytest.approx(small_disc_pc(RED), rel=0.1, abs=0)


def test_eph_and_its_stored_event(capsys, oems, tmp_path):
    database = tmp_path / "a.sqlite"
    [record] = run_json(capsys, "eph", oems[0], oems[0].parent, "--hbr", 10, "--db", database)
    assert has_keys(record, "eph")
    [encounter] = record["conjunctions"]
    assert [record["nc"], encounter["pc"], encounter["pc_single"]] == [EXPECTED] * 3
    assert encounter["miss_distance_m"] == pytest.approx(RED, abs=0.05)
    [event] = run_json(capsys, "assess", "--db", database)
    assert (event["pc"], event["method"], event["level"]) == (record["pc_max"], "eph-pc", "red")
    assert pcdesk.ephemeris_pc(*map(pcdesk.read_oem, oems), 10).nc == record["nc"]


def test_eph_with_a_point_for_a_box_is_the_secondarys_sphere(capsys, oems):
    [record] = run_json(capsys, "eph", *oems, "--box", 0.01, 0.01, 0.01, "--secondary-radius", 10)
    assert record["nc"] == pytest.approx(small_disc_pc(RED), rel=0.03, abs=0)


def test_one_burn(capsys, message, tmp_path):
    files = ("--opm", tmp_path / "burn.opm", "--oem", tmp_path / "path.oem")
    half_orbit_s, dv_mps = 2963, -1e-1
    record = run_json(
        capsys, "maneuver", message, "--lead", half_orbit_s, "--dv", 0, "-1e-1", 0, *files
    )
    assert has_keys(record, "maneuver")
    assert record["pc_before"] == EXPECTED
    assert record["pc_after"] < 1e-12
    # Half an orbit after a burn along the track, the height has changed by 4 Δv / n.
    assert record["displacement_rtn_m"][0] == pytest.approx(4 * dv_mps / 1.0602e-3, rel=0.01)
    assert any("not screened" in warning for warning in record["warnings"])
    assert read_opm(files[1]).maneuvers[0].dv_mps.tolist() == pytest.approx([0, dv_mps, 0])
    assert len(pcdesk.read_oem(files[3]).segments) == 2


def test_the_trade_space_keeps_out_of_a_blackout(capsys, message):
    free = run_json(capsys, "maneuver", message)
    assert free["pc_after"] <= free["target_pc"] == 1e-6
    blackout = ("--blackout", "2024-03-09T00:00", "2024-03-10T06:00")
    held = run_json(capsys, "maneuver", message, *blackout)
    assert held["burn"]["lead_s"] <= 6 * 3600 < free["burn"]["lead_s"]
    assert held["burn"]["dv_mps"] > free["burn"]["dv_mps"]


def test_a_message_dated_at_its_tca_still_has_a_trade_space(capsys, tmp_path):
    record = run_json(capsys, "maneuver", write(tmp_path / "in", cdm(before_h=0)))
    assert 0 < record["burn"]["lead_s"] <= 86400


def test_a_burn_is_judged_on_the_satellites_other_events_too(capsys, tmp_path):
    other = cdm(GREEN, tca=ahead(30), before_h=40, pair=("100", "201"), swapped=True)
    folder = write(tmp_path / "in", cdm(tca=ahead(20), before_h=30), other)
    record = run_json(capsys, "maneuver", folder, "--lead", 7200, "--dv", 0, 0.02, 0)
    [effect] = record["other_events"]
    assert effect["miss_distance_m"] > 2 * GREEN


def test_convert_keeps_the_message(capsys, message, tmp_path):
    assert run(capsys, "convert", message, "--out", tmp_path / "out.kvn")[0] == 0
    before, after = (run_json(capsys, "pc", path)[0] for path in (message, tmp_path / "out.kvn"))
    assert after["pc"] == pytest.approx(before["pc"], rel=1e-9, abs=0)
    assert (after["hbr_m"], after["caveats"]) == (before["hbr_m"], before["caveats"])
    # Once a message follows the standard, converting it changes nothing.
    assert run(capsys, "convert", tmp_path / "out.kvn", "--out", tmp_path / "again.kvn")[0] == 0
    assert (tmp_path / "again.kvn").read_text() == (tmp_path / "out.kvn").read_text()


def test_evaluate(capsys):
    record = run_json(capsys, "evaluate", "--events", 5)
    assert sum(record["classes_of_collisions"]) + sum(record["classes_of_others"]) == 5


def test_commands_that_draw_nothing_import_no_qt(message):
    script = (
        "import sys, importlib; from pcdesk.cli.main import COMMANDS, main\n"
        "for name, _ in COMMANDS.values(): importlib.import_module('pcdesk.cli.commands.' + name)\n"
        "main(['assess', sys.argv[1]]); assert 'PySide6' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, message], check=True, capture_output=True)


def test_every_public_name_loads():
    assert {"pc2d", "instantaneous_pc"} <= set(pcdesk.__all__)
    assert all(callable(getattr(pcdesk, name)) for name in pcdesk.__all__)


@pytest.mark.parametrize("flags", [[], ["--frame", "ITRF"]])
def test_an_ephemeris_converted_to_an_ocm_gives_the_same_pc(capsys, tmp_path, flags):
    paths = write_oems(tmp_path)
    converted = [path.with_suffix(".ocm") for path in paths]
    for path, ocm in zip(paths, converted, strict=True):
        assert run(capsys, "convert", path, "--out", ocm, *flags)[0] == 0
    [before], [after] = (run_json(capsys, "eph", *pair, "--hbr", 10) for pair in (paths, converted))
    assert after["nc"] == pytest.approx(before["nc"], rel=1e-5, abs=0)


def test_a_trial_stays_a_trial_and_never_replaces_the_operational_path(capsys, tmp_path):
    tca, flags = ahead(20), ("--db", tmp_path / "desk.sqlite")
    primary, secondary = write_oems(tmp_path, RED, tca)
    run(capsys, "eph", primary, secondary, "--hbr", 10, *flags)
    trial, again = tmp_path / "trial.ocm", tmp_path / "again.ocm"
    message = write(tmp_path / "in", cdm(RED, tca=tca))
    run(capsys, "maneuver", message, "--lead", 3600, "--dv", 0, 0.1, 0, "--ocm", trial)
    run(capsys, "convert", trial, "--out", again)
    run(capsys, "convert", trial, "--out", tmp_path / "again.oem")
    assert pcdesk.read_oem(again).burns[0].dv_mps == pytest.approx([0, 0.1, 0])
    assert all(pcdesk.read_oem(tmp_path / f"again.{end}").uncertain for end in ("ocm", "oem"))
    assert run(capsys, "convert", trial, "--format", "oem", "--out", trial)[0] != 0
    run(capsys, "import", trial, *flags)
    [event] = run_json(capsys, "assess", *flags)
    assert (event["level"], event["uncertain"]) == ("red", False)
