import hashlib
import uuid

import pytest

from pcdesk.desk.assess.wording import reason
from pcdesk.desk.events.ephemeris_names import without_dates
from pcdesk.desk.events.overrides import Override, save_overrides
from pcdesk.store import records
from tests.made import GREEN, PAST, RED, YELLOW, assessed, cdm, codes


def test_an_update_replaces_a_message(database):
    [event] = assessed(database, cdm(RED, before_h=30), cdm(GREEN, before_h=22))
    assert (event.level, len(event.results.series)) == ("green", 1)


def test_minima_issued_together_do_not_hide_each_other(database):
    first = cdm(RED, before_h=30), cdm(GREEN, tca=PAST + 190, before_h=30)
    [event] = assessed(database, *first)
    assert (event.level, len(event.results.series)) == ("red", 2)
    [event] = assessed(database, cdm(GREEN + 1, tca=PAST + 185, before_h=22))
    assert event.level == "red"  # only the green minimum was updated
    [event] = assessed(database, cdm(YELLOW, tca=PAST + 4, before_h=22))
    assert (event.level, [one.message_count for one in event.results.series]) == ("yellow", [2, 2])


def test_a_trial_burn_does_not_hide_the_tracked_orbit(database):
    trial = cdm(GREEN, before_h=20, first={"EPHEMERIS_NAME": "SAT_special_0701200.txt"})
    [event] = assessed(database, cdm(RED, before_h=24), trial)
    assert event.level == "red"
    trial_id = next(one.id for one in event.results.series if "special" in one.label)
    save_overrides(database, [(event.event.anchor, Override(series_id=trial_id))])
    [event] = assessed(database)
    assert event.level == "green"
    assert "you chose another" in reason(event)


def test_a_dated_ephemeris_file_updates_the_one_before(database):
    names = ("SAT_oper_0701200.txt", "SAT_oper_0702000.txt")
    texts = [
        cdm(miss, before_h=hours, first={"EPHEMERIS_NAME": name})
        for miss, hours, name in zip((RED, GREEN), (30, 22), names, strict=True)
    ]
    [event] = assessed(database, *texts)
    assert (event.level, len(event.results.series)) == ("green", 1)


def digest(number):
    return hashlib.sha256(bytes([number])).hexdigest()


def random_name(number):
    return str(uuid.UUID(digest(number)[:32]))


def named(name, miss, hours):
    return cdm(miss, before_h=hours, first={"EPHEMERIS_NAME": name})


@pytest.mark.parametrize(
    "names",
    [
        [random_name(number) for number in range(3)],
        [f"SAT_{digest(number)[:8]}.oem" for number in range(3)],
        ["sat_v9.oem", "sat_v10.oem", "sat_v11.oem"],
        ["SAT 28Feb2024 11pm", "SAT 1Mar2024 7am", "SAT 1Mar2024 3pm"],
        ["2024.068.2300Z", "2024.069.0700Z", "2024.069.1500Z"],
        ["01HR8ZQ4K7M2X9T3VB6WNC5DPE", "01HR9G2J5N8Q1S4V7XAY3BK6MF", "01HRA7C9E2H5K8PQ3TW6ZD1GJN"],
    ],
    ids=["uuid", "hash", "counter", "month", "day of year", "ulid"],
)
def test_a_name_that_changes_with_every_update_makes_one_series(database, names):
    [event] = assessed(database, *map(named, names, (RED, YELLOW, GREEN), (38, 30, 22)))
    assert (event.level, [one.message_count for one in event.results.series]) == ("green", [3])


def test_a_trial_beside_the_nominal_file_never_replaces_it(database):
    together = named(random_name(0), RED, 40), named(random_name(1), GREEN, 39.9)
    [event] = assessed(database, *together)
    assert (event.level, len(event.results.series)) == ("red", 2)
    assert event.series.label == f"TEST, {without_dates(random_name(0))} × tracking"
    [event] = assessed(database, named(random_name(2), GREEN, 32))  # it could follow either
    assert event.level == "red"
    [event] = assessed(database, named(random_name(3), GREEN, 10))
    assert [one.message_count for one in event.results.series if one.current] == [2]
    assert (event.level, codes(event)["other-series-worse"]) == ("green", True)


@pytest.mark.parametrize(
    "names", [("burn_1", "burn_2", "burn_3"), ("oper_1", "special_2", "special_2"), "787"]
)
def test_other_options_and_files_still_in_use_stay_apart(database, names):
    misses = [RED if name == names[0] else GREEN for name in names]
    [event] = assessed(database, *map(named, names, misses, (30, 26, 22)))
    assert (event.level, len(event.results.series)) == ("red", len(set(names)))


def test_a_stale_series_is_shown_and_does_not_set_the_level(database):
    old = cdm(RED, before_h=60, header={"ORIGINATOR": "OTHER"})
    [event] = assessed(database, old, cdm(GREEN, before_h=20))
    assert event.level == "green"
    assert [one.current for one in event.results.series] == [False, True]
    assert "over a day old" in reason(event)
    assert codes(event).items() >= {("other-series-worse", True), ("evidence-pooled", False)}


def test_the_chosen_series_stays_chosen_when_its_label_and_its_first_message_change(database):
    trial = {"EPHEMERIS_NAME": "trial.oem"}
    [event] = assessed(database, cdm(RED, before_h=24), cdm(GREEN, before_h=22, first=trial))
    [before] = (series for series in event.results.series if series is not event.series)
    choice = Override(series_id=before.id, series_label=before.label)
    save_overrides(database, [(event.event.anchor, choice)])
    second_minimum = cdm(YELLOW, tca=PAST + 200, before_h=22, first=trial)
    [event] = assessed(database, second_minimum, cdm(GREEN + 1, before_h=30, first=trial))
    assert (event.level, event.series.chosen, event.series.message_count) == ("green", True, 2)
    assert before.label != event.series.label
    assert before.id != event.series.id


def test_a_choice_stored_by_its_label_alone_still_holds(database):
    trial = cdm(GREEN, before_h=22, first={"EPHEMERIS_NAME": "trial.oem"})
    [event] = assessed(database, cdm(RED, before_h=24), trial)
    stored = '{"hbr_m": null, "series": "TEST, trial.oem × tracking", "archived_with": null}'
    records.put_on_events(database, "event", [("100|200", PAST, stored)])
    assert (event.level, assessed(database)[0].level) == ("red", "green")
