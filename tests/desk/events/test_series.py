from pcdesk.desk.assess.wording import grounds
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
    assert "you chose another" in grounds(event)


def test_a_dated_ephemeris_file_updates_the_one_before(database):
    names = ("SAT_oper_0701200.txt", "SAT_oper_0702000.txt")
    texts = [
        cdm(miss, before_h=hours, first={"EPHEMERIS_NAME": name})
        for miss, hours, name in zip((RED, GREEN), (30, 22), names, strict=True)
    ]
    [event] = assessed(database, *texts)
    assert (event.level, len(event.results.series)) == ("green", 1)


def test_a_stale_series_is_shown_and_does_not_set_the_level(database):
    old = cdm(RED, before_h=60, header={"ORIGINATOR": "OTHER"})
    [event] = assessed(database, old, cdm(GREEN, before_h=20))
    assert event.level == "green"
    assert [one.current for one in event.results.series] == [False, True]
    assert "over a day old" in grounds(event)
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
