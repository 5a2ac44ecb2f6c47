from contextlib import closing

import pytest

from pcdesk.desk.detail.handover import handover_of, save_handover
from pcdesk.desk.events import history_cut
from pcdesk.store.database import Database
from pcdesk.ui.window.exports import Exports
from tests.made import PAST, ahead, assessed, cdm, write

DAYS_AGO = [cdm(tca=PAST - 86400 * day, pair=("100", str(300 + day))) for day in range(6)]


@pytest.fixture(autouse=True)
def _short_history(monkeypatch):
    monkeypatch.setattr(history_cut, "LONG_HISTORY", 5)
    monkeypatch.setattr(history_cut, "_LEAST_SHOWN", 2)


def start_on(operator, *texts):
    with closing(Database(operator.database)) as database:
        assessed(database, *texts)
    return operator.start()


def test_a_long_history_is_loaded_only_when_it_is_opened(operator):
    ours = [cdm(tca=ahead(hours), before_h=40, pair=("100", "300")) for hours in (30, -3)]
    window = start_on(operator, *DAYS_AGO, *ours)
    assert len(window.session.assessed.events) == 2
    assert window.event_list.views.tabText(2) == "Past  1+"
    operator.menu("Past")
    assert (len(operator.column("Action")), window.event_list.views.tabText(2)) == (7, "Past  7")
    operator.quit()
    assert len(operator.start().session.assessed.events) == 2


def test_a_desk_with_nothing_ahead_does_not_look_empty(operator):
    assert start_on(operator, *DAYS_AGO).workspace.isVisible()
    assert operator.column("Other object")


def test_an_old_message_that_is_opened_is_shown(operator, tmp_path):
    window = start_on(operator, *DAYS_AGO, cdm(tca=ahead(30), before_h=40))
    old = cdm(tca=PAST - 9e6, pair=("100", "999"))
    operator.menu("Open folder", write(tmp_path / "old", old))
    assert window.selected.assessment.event.designators[1] == "999"


def test_a_history_that_was_opened_stays_open_after_a_restore(operator):
    window = start_on(operator, *DAYS_AGO, cdm(tca=ahead(30), before_h=40))
    operator.menu("Past")
    window.session.open()
    operator.menu("Past")
    assert window.event_list.views.tabText(2) == "Past  6"


def test_a_handover_tells_of_events_that_have_passed_behind_the_cut(
    operator, tmp_path, monkeypatch
):
    with closing(Database(operator.database)) as database:
        then = assessed(database, DAYS_AGO[0], as_of=PAST - 3600)
        save_handover(database, handover_of(then, PAST - 3600))
    start_on(operator, *DAYS_AGO, *(cdm(tca=ahead(hours), before_h=40) for hours in (20, 30)))
    drawn = []
    monkeypatch.setattr(Exports, "_ask_path", lambda *_: tmp_path / "out.pdf")
    monkeypatch.setattr(Exports, "_draw", lambda _, report_data, path: drawn.append(report_data))
    operator.menu("Export the handover alone")
    words = [change.words.partition(":")[0] for change in drawn[0].news.changes]
    assert sorted(words) == ["Newly open", "Newly open", "No longer open"]


def test_the_filter_and_the_csv_say_what_they_leave_out(operator, tmp_path, monkeypatch):
    window = start_on(operator, *DAYS_AGO, *(cdm(tca=ahead(h), before_h=40) for h in (20, 30)))
    monkeypatch.setattr(Exports, "_ask_path", lambda *_: tmp_path / "out.csv")
    window.event_list.filter.setText("SAT 305")
    assert "left out until you open Past" in window.event_list.table.if_empty
    window.event_list.filter.clear()
    operator.menu("Export list as CSV")
    assert "left out until you open Past" in window.status.currentMessage()
    operator.menu("Past")
    operator.menu("Export list as CSV")
    assert window.status.currentMessage() == f"Wrote {tmp_path / 'out.csv'}"
