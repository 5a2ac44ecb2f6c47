import csv
import json
from dataclasses import replace

import pytest

import pcdesk
from pcdesk.desk.assess.json_and_csv import event_record
from pcdesk.desk.assess.triage import triage
from pcdesk.desk.pc.consequence import message_collision
from pcdesk.desk.policy.conditions import Conditions, GivenMasses
from pcdesk.desk.policy.settings import ObjectSettings, Settings, save_settings
from pcdesk.desk.simulated.demo import set_up_demo
from pcdesk.engine.consequence import mass
from pcdesk.formats.ocm.write import write_ocm
from pcdesk.formats.read import read_message
from tests.made import GREEN, PAST, RED, YELLOW, assessed, cdm, run, run_json, write, write_oems
from tests.reference import DATA, needs_data

RADAR = {"AREA_PC": "0.01", "CD_AREA_OVER_MASS": "0.1"}


def weighed(text, given=(1200, None), speed_mps=14e3):
    message = read_message(text.encode())
    return message_collision(message, speed_mps, Settings(), GivenMasses(*given)).consequence()


def test_a_small_object_gets_the_calibrated_mass_and_says_what_is_unconfirmed():
    got = weighed(cdm(second=RADAR))
    numbers = got.secondary_mass_kg, got.catastrophic_share, got.fragments
    assert numbers == pytest.approx((0.148, 0.183, 785), rel=0.01)
    assert got.secondary_mass_source == "Hall and Baars, by drag"
    assert [each.code for each in got.caveats] == ["mass-estimated", "mass-calibration-unconfirmed"]
    assert "physical area" in got.warnings[0]
    assert not got.uncertain
    assert "18% likely to be catastrophic" in got.text
    assert "could still end the mission" in got.text


def test_radiation_pressure_is_preferred_in_a_high_orbit():
    got = weighed(cdm(second=RADAR | {"CR_AREA_OVER_MASS": "0.05"}))
    assert got.secondary_mass_source == "Hall and Baars, by radiation pressure"


@needs_data
def test_cosmos_1602(capsys):
    [record] = run_json(capsys, "pc", DATA / "providers/cspoc_yam2_update1.kvn", "--mass", 80)
    assert record["consequence"]["secondary_mass_kg"] == pytest.approx(1790, rel=0.005)
    assert "9,900 kg" in record["consequence"]["warnings"][1]


@pytest.mark.parametrize(
    "odd",
    [
        {"AREA_PC": "0"},
        {"AREA_PC": "1e300"},
        {"AREA_PC": "100 [cm**2]"},
        {"CD_AREA_OVER_MASS": "0"},
        {"CD_AREA_OVER_MASS": "-0.1"},
        {"CD_AREA_OVER_MASS": "NaN"},
        {"CD_AREA_OVER_MASS": "1e-20"},
    ],
)
def test_odd_radar_data_gives_no_estimate(odd):
    assert weighed(stating(cdm(second=RADAR), **odd)) is None


def stating(text, **values):
    """The text with the last line of each keyword written anew, past the writer's checks."""
    for keyword, value in values.items():
        before, _, rest = text.rpartition(f"\n{keyword} ")
        text = f"{before}\n{keyword} = {value}\n" + rest.partition("\n")[2]
    return text


@pytest.mark.parametrize("stated", ["2 [t]", "2000 [g]", "0", "-5", "1e12"])
def test_a_mass_that_is_not_a_plain_number_of_kilograms_is_not_used(stated):
    got = weighed(stating(cdm(second=RADAR | {"MASS": "7"}), MASS=stated))
    assert got.secondary_mass_source == "Hall and Baars, by drag"


def test_objects_at_rest_do_not_break_and_an_unknown_speed_gives_nothing():
    got = weighed(cdm(), (1200, 500), speed_mps=0.0)
    assert (got.catastrophic_share, got.fragments) == (0, 0)
    assert weighed(cdm(), (1200, 500), speed_mps=None) is None


def test_a_flag_overrules_the_setting_and_that_the_message(capsys, database):
    assessed(database, cdm(first={"MASS": "100"}, second=RADAR | {"MASS": "1"}))

    def masses(*flags):
        got = run_json(capsys, "assess", "--db", database.path, *flags)[0]["consequence"]
        return got["mass_kg"], got["secondary_mass_kg"], got["secondary_mass_source"]

    assert masses() == (100, 1, "file")
    own = {"100": ObjectSettings(mass_kg=200), "200": ObjectSettings(mass_kg=2)}
    save_settings(database, Settings(objects=own))
    assert masses() == (200, 2, "setting")
    assert masses("--mass", 300, "--secondary-mass", 3) == (300, 3, "given")


def test_a_message_with_the_objects_swapped_keeps_each_mass_with_its_object(database):
    both = {"first": {"MASS": "900"}, "second": RADAR}
    earlier = [cdm(before_h=hours) for hours in (40, 30)]
    [event] = assessed(database, *earlier, cdm(swapped=True, **both))
    got = event.collision.consequence()
    assert (event.satellite, got.mass_kg) == ("100", 900)
    assert got.secondary_mass_kg == pytest.approx(0.148, rel=0.01)
    assert triage(database, Conditions())[0].collision.consequence() == got  # from the cache


def test_an_ephemeris_pair_goes_by_the_masses_in_its_files(tmp_path):
    for path, kg in zip(write_oems(tmp_path / "oem"), (2000.0, 1000.0), strict=True):
        ephemeris = replace(pcdesk.read_oem(path), mass_kg=kg)
        (tmp_path / f"{path.stem}.ocm").write_text(write_ocm(ephemeris))
    [got] = pcdesk.assess(*tmp_path.glob("*.ocm"), hbr_m=10)["consequence"]
    assert (got["catastrophic_share"], round(got["fragments"])) == (1, 6801)
    assert pcdesk.assess(tmp_path / "oem", hbr_m=10, mass_kg=5)["consequence"][0] is None


@pytest.mark.parametrize("masses", [(2000, 1e-6), (2000, 2000), (2000, None)])
def test_it_changes_no_level_no_action_and_no_rank(database, masses):
    misses = enumerate((RED, YELLOW, GREEN))
    texts = [cdm(miss, pair=("100", f"20{n}"), second=RADAR) for n, miss in misses]
    plain = [event_record(each) for each in assessed(database, *texts, as_of=PAST - 6e4)]
    conditions = Conditions(as_of=PAST - 6e4, given_masses=GivenMasses(*masses))
    records = [event_record(each) for each in triage(database, conditions)]
    assert [each["level"] for each in plain] == ["red", "yellow", "green"]
    assert all(each["consequence"] for each in records)
    assert [each | {"consequence": None} for each in records] == plain


def test_nothing_is_estimated_in_triage_or_without_the_satellites_mass(database, monkeypatch):
    monkeypatch.delattr(mass, "likely_diameters_m")
    texts = cdm(second=RADAR), cdm(pair=("101", "201"), first={"MASS": "5"}, second=RADAR)
    events = {each.satellite: each for each in assessed(database, *texts)}
    assert not events["101"].results.failed
    assert event_record(events["100"])["consequence"] is None


def test_every_output_gives_the_same_consequence(capsys, tmp_path):
    folder, table = write(tmp_path / "in", cdm(second=RADAR)), tmp_path / "table.csv"
    expected = run_json(capsys, "pc", folder, "--mass", 1200)[0]["consequence"]
    [event] = run_json(capsys, "assess", folder, "--mass", 1200, "--csv", table)
    [row] = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    assert event["consequence"] == json.loads(row["consequence"]) == expected
    assert pcdesk.assess(folder, mass_kg=1200)["consequence"][0] == expected
    for command in ("pc", "assess"):
        _, out, err = run(capsys, command, folder, "--mass", 1200)
        assert "likely to be catastrophic" in out
        assert "not confirmed" in err
        assert (
            "satellite's mass is not known"
            in run(capsys, command, folder, "--secondary-mass", 1)[2]
        )


def test_the_demo_shows_stated_and_estimated_masses(database, tmp_path):
    set_up_demo(database, tmp_path / "demo")
    known = filter(None, (each.collision.consequence() for each in triage(database, Conditions())))
    sources = {each.secondary_mass_source for each in known}
    assert sources == {"file", "Hall and Baars, by drag", "Lechtenberg, by drag"}
