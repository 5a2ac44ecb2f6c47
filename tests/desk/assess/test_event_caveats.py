import csv

import pytest

import pcdesk
from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.event_caveats import event_caveats, is_uncertain
from pcdesk.desk.assess.recommendation import recommendation
from pcdesk.desk.assess.wording import reason
from tests.made import (
    FAR,
    GREEN,
    PAST,
    RED,
    ahead,
    assessed,
    cdm,
    codes,
    disc_pc,
    run,
    run_json,
    write,
    write_oems,
)


def test_dilution_and_a_provider_at_another_level_are_warned_of(database):
    [event] = assessed(database, cdm(RED, scale=30, header={"COLLISION_PROBABILITY": "1e-3"}))
    assert event.level == "yellow"
    assert codes(event).items() >= {("dilution", True), ("provider-differs", True)}


def test_a_stale_red_series_is_not_left_out_of_the_verdict(database):
    trial = cdm(GREEN, before_h=24, first={"EPHEMERIS_NAME": "trial.oem"})
    [event] = assessed(database, cdm(RED, before_h=50), trial)
    assert (event.level, recommendation(event)) == ("green", "Check the red series")
    assert (is_uncertain(event), verdict_on(event).action) == (True, "review")
    assert "is red" in reason(event)


@pytest.mark.parametrize(
    ("update", "words"),
    [
        ({"radial_m": RED, "hbr_m": 0.01}, "radius has shrunk"),
        ({"radial_m": GREEN, "tca": PAST + 400}, "moves TCA by 6 min"),
        ({"radial_m": GREEN, "second": {"OBJECT_NAME": "OTHER"}}, "names another object"),
    ],
)
def test_an_odd_update_that_clears_a_red_is_marked(database, update, words):
    [event] = assessed(database, cdm(RED, before_h=130), cdm(before_h=125, **update))
    assert (event.level, is_uncertain(event)) == ("green", True)
    assert any(words in caveat.text for caveat in event_caveats(event))


def bound(event, code):
    return next(caveat.pc_bound for caveat in event_caveats(event) if caveat.code == code)


@pytest.mark.parametrize(
    ("radial_m", "age_h", "doubt"),
    [(FAR, 72, False), (GREEN, 72, True), (FAR, 170, True), (RED, 72, False), (RED, 170, True)],
)
def test_old_data_is_bounded_by_the_scaled_pc_until_it_is_a_week_old(
    database, radial_m, age_h, doubt
):
    [event] = assessed(database, cdm(radial_m, tca=ahead(20), before_h=20 + age_h))
    assert codes(event)["data-old"] is doubt


@pytest.mark.parametrize(("radial_m", "doubt"), [(230.0, True), (FAR, False), (RED, False)])
def test_an_assumed_radius_is_bounded_at_twice_its_size(database, radial_m, doubt):
    [event] = assessed(database, cdm(radial_m, hbr_m=None))
    assert codes(event)["radius-default"] is doubt
    assert bound(event, "radius-default") == pytest.approx(disc_pc(radial_m, 40), rel=1e-3, abs=0)


def test_a_radius_that_shrank_two_messages_ago_is_bounded_at_the_earlier_one(database):
    radii = {60: 25.0, 50: 25.0, 40: 0.5, 30: 0.5}
    [event] = assessed(database, *(cdm(90, hbr_m=m, before_h=h) for h, m in radii.items()))
    assert (event.level, codes(event)["radius-shrank"]) == ("yellow", True)
    assert bound(event, "radius-shrank") == pytest.approx(disc_pc(90, 25), rel=1e-3, abs=0)


@pytest.mark.parametrize("hours_ahead", [20, 84, 140])
def test_a_green_after_reds_is_in_doubt_however_early(database, hours_ahead):
    misses = {20: RED, 15: RED + 1, 10: RED + 2, 5: FAR, 1: FAR + 1}
    tca = ahead(hours_ahead)
    texts = (cdm(miss, tca=tca, before_h=hours_ahead + ago) for ago, miss in misses.items())
    [event] = assessed(database, *texts)
    assert (event.level, codes(event)["earlier-message-worse"]) == ("green", True)
    assert bound(event, "earlier-message-worse") == pytest.approx(disc_pc(RED), rel=1e-3, abs=0)
    assert recommendation(event) != "No action"


def test_a_yellow_that_fades_with_better_tracking_is_no_doubt(database):
    steps = {70: 8.0, 50: 3.0, 30: 1.0}
    [event] = assessed(database, *(cdm(FAR, before_h=h, scale=k) for h, k in steps.items()))
    assert event.series.earlier[0].pc > 1e-7
    assert "earlier-message-worse" not in codes(event)


def test_a_green_that_rests_on_a_small_covariance_is_in_doubt(database):
    [event] = assessed(database, cdm(60, scale=0.2))
    assert (event.level, codes(event)["scaled-pc-worse"]) == ("green", True)
    assert bound(event, "scaled-pc-worse") >= disc_pc(60, scale=0.8) * 0.999


def test_a_plain_green_and_a_plain_red_carry_no_doubt(database):
    texts = [cdm(FAR + h / 10, before_h=h) for h in (50, 40, 30)]
    texts += [cdm(RED + h / 10, before_h=h, pair=("100", "300")) for h in (50, 40, 30)]
    assert [is_uncertain(event) for event in assessed(database, *texts)] == [False, False]


def test_the_passes_of_a_pair_add_up(database):
    first = ahead(20)
    events = assessed(database, *(cdm(130, tca=first + k * 2970, before_h=22) for k in range(4)))
    assert disc_pc(130) < 1e-4 < 4 * disc_pc(130)
    for event in events:
        assert (event.level, codes(event)["passes-add-up"]) == ("yellow", True)
        assert event.pair_pc == pytest.approx(4 * disc_pc(130), rel=1e-3, abs=0)
    later = assessed(database, as_of=first + 3 * 2970 - 60)
    assert [event.other_passes for event in later if not event.past] == [()]


def test_a_doubt_of_a_series_that_does_not_set_the_level_counts(database):
    other = cdm(FAR, header={"ORIGINATOR": "OTHER", "COLLISION_PROBABILITY": "2e-3"})
    [event] = assessed(database, cdm(FAR - 50), other)
    assert (event.level, event.pc_result.originator) == ("green", "TEST")
    assert codes(event)["provider-differs"]


def test_every_output_has_the_one_flag(capsys, tmp_path):
    folder = write(tmp_path / "in", cdm(FAR, header={"COLLISION_PROBABILITY": "1e-3"}))
    [of_message], [of_event] = run_json(capsys, "pc", folder), run_json(capsys, "assess", folder)
    assert "green*" in run(capsys, "pc", folder)[1]
    assert "< 1e-10*" in run(capsys, "assess", folder, "--csv", tmp_path / "table.csv")[1]
    [row] = csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines())
    result = pcdesk.message_risk(pcdesk.read_cdm(folder / "000.cdm")[0])
    flags = of_message["uncertain"], of_event["uncertain"], row["uncertain"] == "True"
    assert all((*flags, result.uncertain, pcdesk.assess(folder).uncertain[0]))


def test_the_earlier_reds_of_a_stale_series_still_count(database):
    own = cdm(FAR, before_h=20, first={"EPHEMERIS_NAME": "own.oem"})
    [event] = assessed(database, cdm(RED, before_h=70), cdm(FAR, before_h=60), own)
    assert (event.level, codes(event)["earlier-message-worse"]) == ("green", True)


@pytest.mark.parametrize(("later", "doubt"), [({}, True), ({"COLLISION_PROBABILITY": "0"}, False)])
def test_a_providers_red_stands_until_it_is_taken_back(database, later, doubt):
    first = cdm(FAR, before_h=30, header={"COLLISION_PROBABILITY": "1e-2"})
    [event] = assessed(database, first, cdm(FAR + 5, before_h=22, header=later))
    assert is_uncertain(event) is doubt


def test_importing_a_newer_ephemeris_compares_it(capsys, tmp_path):
    tca, flags = ahead(20), ("--db", tmp_path / "desk.sqlite")
    run(
        capsys, "eph", *write_oems(tmp_path, FAR, tca, created=tca - 30 * 3600), "--hbr", 10, *flags
    )
    newer = write_oems(tmp_path, RED, tca, created=tca - 21 * 3600)[1]
    run(capsys, "import", newer, *flags)
    new, old = run_json(capsys, "assess", *flags)
    assert (new["level"], old["level"]) == ("red", "green")
    assert "newer-ephemeris-stored" in {caveat["code"] for caveat in old["caveats"]}


def test_eph_doubts_a_file_that_is_far_older_than_its_partner(capsys, tmp_path):
    primary = write_oems(tmp_path / "new", FAR)[0]
    secondary = write_oems(tmp_path / "old", FAR, created=PAST - 20 * 86400)[1]
    [record] = run_json(capsys, "eph", primary, secondary, "--hbr", 10)
    assert [c["code"] for c in record["caveats"] if c["doubt"]] == ["data-old"]
