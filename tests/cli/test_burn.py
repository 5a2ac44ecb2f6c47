"""A burn's life on the command line, from the options to its execution."""

from dataclasses import replace

import numpy as np
import pytest

from pcdesk.desk.policy.settings import Settings, save_settings
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.orbit.time import parse_time
from pcdesk.formats.read import read_oem
from tests.made import FAR, RED, ahead, cdm, conjunction, disc_pc, run, run_json, write, write_oems

OTHER = ("100", "201")


class Desk:
    """One satellite, with a red event in 30 hours and a green one in 40."""

    def __init__(self, capsys, database):
        self.capsys, self.database, self.tca = capsys, database, ahead(30)
        self.folder = database.path.parent
        self.receive(
            cdm(RED, tca=self.tca, before_h=36),
            cdm(FAR, tca=self.tca + 36_000, before_h=46, pair=OTHER),
        )
        self.id = self.event()["event"]

    def run(self, *arguments):
        return run(self.capsys, *arguments, "--db", self.database.path)

    def json(self, *arguments):
        return run_json(self.capsys, *arguments, "--db", self.database.path)

    def receive(self, *texts):
        assert self.run("import", write(self.folder / "in", *texts))[0] == 0

    def event(self, other="200"):
        [event] = self.json("assess", "--event", other)
        return event

    def maneuver(self, *flags):
        return self.json("maneuver", "--event", self.id, *flags)

    def burn(self, *flags):
        return self.json("burn", "--event", self.id, *flags)

    def adopt_and_send(self):
        self.maneuver("--adopt", "--who", "night shift")
        self.burn("--oem", self.folder / "path-7.oem", "--state", "sent")

    def screening(self, radial_m, pair=("100", "200"), later_s=0.0, name="PATH-7"):
        named = {"EPHEMERIS_NAME": name}
        self.receive(cdm(radial_m, tca=self.tca + later_s, before_h=31, pair=pair, first=named))


@pytest.fixture
def desk(capsys, database):
    return Desk(capsys, database)


def test_options_keep_the_lead_reach_the_target_and_store_nothing(desk):
    record = desk.maneuver()
    options = {option["name"]: option for option in record["options"]}
    assert {"cheapest", "last chance", "all events"} <= set(options)
    for option in options.values():
        ignition = parse_time(option["burn"]["time"])
        assert ignition >= ahead(4)
        assert parse_time(option["deadline"]) <= ignition - 4 * 3600 + 1
        assert option["pc_after"] <= 1.01e-6
        assert (option["clears"], option["worsens"]) == ([desk.id], [])
    assert options["cheapest"]["burn"]["dv_mps"] <= options["last chance"]["burn"]["dv_mps"]
    assert (record["adopted"], desk.burn(), desk.event()["burn"]) == (None, None, None)


def test_an_adopted_burn_belongs_to_the_satellite_and_brings_the_deadline_forward(desk):
    adopted = desk.maneuver("--adopt")
    for event in (desk.event(), desk.event("201")):
        assert (event["burn"]["id"], event["burn"]["state"]) == (adopted["adopted"], "adopted")
        assert event["burn"]["dv_rtn_mps"] == adopted["burn"]["dv_rtn_mps"]
    event = desk.event()
    assert event["burn"]["pc_after"] == pytest.approx(adopted["pc_after"], rel=1e-6, abs=0)
    assert parse_time(event["deadline"]) <= parse_time(event["burn"]["time"]) - 4 * 3600 + 1
    assert "send the burn for screening by" in event["verdict"]


def test_a_burn_that_misses_the_target_is_adopted_only_with_a_reason(desk):
    feeble = ("maneuver", "--event", desk.id, "--lead", 3000, "--dv", 0, 1e-5, 0, "--adopt")
    status, _, err = desk.run(*feeble)
    assert (status != 0, "give a reason" in err, desk.burn()) == (True, True, None)
    assert desk.run(*feeble, "--reason", "All the fuel that is left")[0] == 0
    assert "misses the target" in desk.event("201")["burn"]["flags"][0]


def test_steps_go_forward_only_and_are_logged(desk):
    desk.adopt_and_send()
    desk.burn("--state", "approved", "--who", "director")
    assert desk.run("burn", "--event", desk.id, "--state", "sent")[0] != 0
    steps = desk.burn()["steps"]
    assert [step["state"] for step in steps] == ["adopted", "sent", "approved"]
    assert (steps[0]["who"], steps[2]["who"]) == ("night shift", "director")
    assert len(desk.json("log")["decisions"]) == 3
    assert desk.burn("--state", "cancelled")["state"] == "cancelled"
    assert (desk.event()["burn"], desk.event()["action"]) == (None, "manoeuvre")


def test_a_second_burn_cancels_the_first(desk):
    first = desk.maneuver("--adopt")["adopted"]
    second = desk.maneuver("--adopt", "--option", "last-chance")["adopted"]
    assert desk.burn()["id"] == second != first
    assert any(f"Cancelled burn {first}" in e["decision"] for e in desk.json("log")["decisions"])


def test_a_screening_result_is_not_the_real_risk_until_the_burn_is_executed(desk):
    desk.adopt_and_send()
    before = desk.event()
    assert before["burn"]["screening"] is None
    desk.screening(FAR)
    screened = desk.event()
    assert (screened["pc"], screened["action"]) == (before["pc"], "manoeuvre")
    assert screened["burn"]["screening"] == {"red": 0, "unknown": 0, "yellow": 0, "green": 1}
    desk.burn("--state", "executed")
    flown = desk.event()
    assert (flown["level"], flown["open"]) == ("green", False)


def test_a_red_in_the_screening_calls_for_a_reason_to_approve(desk):
    desk.adopt_and_send()
    desk.screening(RED, pair=("100", "300"), later_s=5000)
    found = desk.event("300")
    assert (found["open"], found["burn"]["standing"]) == (False, "screened-red")
    assert "change the burn" in desk.event()["verdict"]
    status, _, err = desk.run("burn", "--event", desk.id, "--state", "approved")
    assert (status != 0, "found SAT 100 × SAT 300 red" in err) == (True, True)
    desk.burn("--state", "executed")
    assert (desk.event("300")["open"], desk.event("300")["action"]) == (True, "manoeuvre")


def test_messages_under_another_name_can_be_assigned_to_the_screening(desk):
    desk.adopt_and_send()
    desk.screening(RED, pair=("100", "300"), later_s=5000, name="renamed.txt")
    assert desk.event("300")["open"]
    assert desk.burn("--assign", "renamed.txt")["standing"] == "screened-red"
    assert not desk.event("300")["open"]


def test_a_new_message_is_tested_against_the_burn(desk):
    moved = desk.maneuver("--adopt")["displacement_rtn_m"]
    desk.receive(cdm(RED + 2, tca=desk.tca, before_h=33))
    assert desk.burn()["standing"] == "clears"
    both = conjunction(0.0, desk.tca)
    primary = both.primary.state
    axes = np.array([primary[:3], primary[3:], np.cross(primary[:3], primary[3:])])
    shift = np.array(moved) @ (axes / np.linalg.norm(axes, axis=1)[:, None])
    in_the_way = replace(both.secondary, state=both.secondary.state + np.r_[shift, 0, 0, 0])
    desk.receive(cdm(both=replace(both, secondary=in_the_way), tca=desk.tca, before_h=31))
    burn = desk.burn()
    assert (burn["standing"], burn["pc_after"] > 1e-4) == ("no-longer-clears", True)


def test_the_export_is_a_week_with_covariance_under_the_name_of_19_sds(desk):
    desk.maneuver("--adopt")
    [name] = desk.burn("--sds", desk.folder)["files"]
    assert name.startswith("MEME_")
    assert "_special_" in name.lower()
    path = read_oem(desk.folder / name)
    assert path.segments[-1].usable_stop - path.segments[0].usable_start >= 7 * 86400 - 60
    assert "COVARIANCE_START" in (desk.folder / name).read_text()


def test_the_command_takes_the_stored_thruster(desk):
    burn = ("--lead", 20_000, "--dv", 0, 0.01, 0)
    flags = desk.maneuver(*burn, "--acceleration", 1e-4, "--magnitude-error", 0.3)
    assert flags["pc_after"] != desk.maneuver(*burn)["pc_after"]
    thruster = BurnModel(acceleration_mps2=1e-4, magnitude_error=0.3)
    save_settings(desk.database, Settings(thruster=thruster))
    assert desk.maneuver(*burn)["pc_after"] == flags["pc_after"]


def test_the_pc_before_a_burn_is_that_of_eph(capsys, tmp_path):
    ours, other = write_oems(tmp_path)
    burn = ("--lead", 1500, "--dv", 0, 0.05, 0)
    planned = run_json(capsys, "maneuver", other, "--primary", ours, "--hbr", 10, *burn)
    assert planned["pc_before"] == run_json(capsys, "eph", ours, other, "--hbr", 10)[0]["pc_max"]
    # By Clohessy and Wiltshire the satellite rises by 96 m, which is 76 m above the other.
    assert planned["pc_after"] == pytest.approx(disc_pc(76.0), rel=0.1, abs=0)


def test_a_cancelled_burn_does_not_hide_later_messages_under_its_name(desk):
    desk.adopt_and_send()
    desk.screening(RED, pair=("100", "300"), later_s=1000)
    desk.burn("--state", "cancelled")
    named = {"EPHEMERIS_NAME": "path-7"}
    desk.receive(cdm(RED, tca=desk.tca + 9000, before_h=30, pair=("100", "301"), first=named))
    assert (desk.event("300")["open"], desk.event("301")["open"]) == (False, True)


@pytest.mark.parametrize("flag", ["--sds", "--oem"])
def test_the_screening_of_a_trial_is_not_the_real_risk(desk, flag):
    out = write(desk.folder / "out")
    desk.maneuver(flag, out if flag == "--sds" else out / f"{desk.id}-trial.oem")
    [name] = (path.name for path in out.iterdir())
    desk.screening(RED, pair=("100", "300"), later_s=5000, name=name)
    assert not desk.event("300")["open"]


def test_a_second_burn_comes_on_top_of_the_one_that_was_executed(desk):
    first = desk.maneuver("--adopt")["burn"]
    desk.burn("--state", "executed")
    back = ("--lead", first["lead_s"] - 1, "--dv", *(-each for each in first["dv_rtn_mps"]))
    trial = desk.maneuver(*back, "--adopt", "--reason", "To undo it")
    assert trial["pc_after"] > 1e-4
    assert desk.burn()["pc_after"] == pytest.approx(trial["pc_after"], rel=1e-3, abs=0)
    assert desk.maneuver(*back)["pc_after"] == trial["pc_after"]


def test_a_burn_leaves_the_deadline_of_a_harmless_event_alone(desk):
    before = desk.event("201")["deadline"]
    desk.maneuver("--adopt")
    assert desk.event("201")["deadline"] == before


def test_an_alarm_that_was_known_at_the_approval_no_longer_holds_up_the_burn(desk):
    desk.adopt_and_send()
    desk.screening(RED, pair=("100", "300"), later_s=5000)
    desk.burn("--state", "approved", "--reason", "The other one moves")
    assert "execute the burn at" in desk.event()["verdict"]
    desk.screening(RED, pair=("100", "301"), later_s=9000)
    assert "change the burn" in desk.event()["verdict"]


def test_an_early_execution_is_warned_of_and_logged(desk):
    desk.maneuver("--adopt")
    assert "ignition is still" in desk.run("burn", "--event", desk.id, "--state", "executed")[2]
    assert any("ignition is still" in entry["decision"] for entry in desk.json("log")["decisions"])


def test_a_burn_that_leaves_its_event_red_is_flagged_whatever_the_target(desk):
    [flag] = desk.maneuver("--target", 0.5, "--lead", 3000, "--dv", 0, 1e-5, 0)["flags"]
    assert "red" in flag


def test_a_burn_for_every_message_is_still_judged_by_them_all(desk):
    desk.receive(cdm(FAR, tca=desk.tca, before_h=33))
    assert desk.maneuver("--every-message", "--adopt")["clears"] == [desk.id]
    assert "clears 1 of 1 red" in desk.run("burn", "--event", desk.id)[1]
